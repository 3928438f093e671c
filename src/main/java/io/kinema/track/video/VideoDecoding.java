package io.kinema.track.video;

import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.ShownSize;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The decoders behind a video reader, opened when they are first needed, and what may be skipped in
 * their stream.
 */
final class VideoDecoding implements AutoCloseable {
  /**
   * When it is shrunk by this factor or more, an H.264 or HEVC key frame decoded without deblocking
   * stays above 45 dB, even at the coarsest quantiser.
   */
  private static final int SHRINKING_THAT_HIDES_BLOCKS = 4;

  /** Whether leaving out unreferenced frames leaves all others as they are. */
  final boolean maySkip;

  final boolean trustsDecodingTimes;
  private final DecoderSpec spec;
  private final boolean skipsDeblocking;
  private final Damage damage;
  private @Nullable NativeDecoder decoder;
  private @Nullable NativeDecoder single;
  private boolean begun;
  private boolean leading;

  VideoDecoding(MediaSource input, StreamInfo info, ShownSize wanted) {
    DecoderSpec full = Infos.decoding(info);
    double factor = wanted.factor(full.stream());
    spec = reduced(full, wanted.retries() ? factor : 1);
    skipsDeblocking =
        wanted.rough()
            && factor >= SHRINKING_THAT_HIDES_BLOCKS
            && CodecTrait.NAL_UNITS.appliesTo(full.stream());

    damage = input.damage();

    maySkip = input.packets().traits().indexed() && CodecTraits.maySkipUnreferenced(spec.stream());
    trustsDecodingTimes = !input.has(ContainerTrait.NO_DTS);
  }

  /** A JPEG can be decoded at a half, a quarter or an eighth of its size. */
  private static DecoderSpec reduced(DecoderSpec full, double factor) {
    boolean reducible = CodecTrait.REDUCIBLE.appliesTo(full.stream());
    int halvings = 0;
    // Half as many pixels again as are shown leave the scaler enough to work with.
    while (reducible && halvings < 3 && factor / (2 << halvings) >= 1.5) {
      halvings++;
    }
    return full.withOption("lowres", Integer.toString(halvings));
  }

  boolean hasBegun() {
    return begun;
  }

  /**
   * {@code isLeading} marks a packet whose references were skipped, so that failing is no damage.
   */
  List<NativeFrame> decode(NativePacket packet, boolean unwanted, boolean isLeading) {
    if (decoder == null) {
      decoder = new NativeDecoder(spec, this::report);
    }
    begun = true;
    leading = isLeading;
    if (maySkip) {
      decoder.skipUnreferenced(unwanted);
    }
    return decoder.decode(packet);
  }

  List<NativeFrame> finish() {
    return decoder == null ? List.of() : decoder.finish();
  }

  /** Decodes one key packet without frame threads, which would only add to its delay. */
  @Nullable NativeFrame alone(NativePacket key) {
    if (single == null) {
      DecoderSpec quick = spec.withOption("skip_loop_filter", skipsDeblocking ? "all" : "default");
      single = new NativeDecoder(quick.withOption("threads", "1"), this::report);
    }
    try (NativeFrame frame = single.decodeAlone(key)) {
      single.reset();
      // An interlaced picture's second field may be in the next packet.
      return frame == null || frame.isInterlaced() ? null : frame.retain();
    }
  }

  private void report(String what) {
    if (!leading) {
      damage.report(what);
    }
  }

  void reset() {
    if (decoder != null) {
      decoder.reset();
    }
    begun = false;
  }

  @Override
  public void close() {
    Closing.all(decoder, single);
  }
}
