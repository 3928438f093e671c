package io.kinema.track;

import io.kinema.codec.CodecParameters;
import io.kinema.codec.Decoder;
import io.kinema.codec.access.CodecAccess;
import io.kinema.format.StreamInfo;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Immutable;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.source.MediaSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The decoders behind a video reader, opened when they are first needed, and what may be skipped in
 * their stream.
 */
final class VideoDecoding implements AutoCloseable {
  private final CodecParameters stream;
  private final Damage damage;
  private final Map<String, String> options;
  private final boolean maySkip;
  private final boolean trustsDecodingTimes;
  private @Nullable Decoder<VideoFrame> decoder;
  private @Nullable Decoder<VideoFrame> single;
  private boolean begun;
  private boolean leading;

  VideoDecoding(MediaSource input, StreamInfo info, Map<String, String> options) {
    stream = info.parameters();
    damage = input.packets().damage();
    this.options = options;
    byte[] header = stream.extradata();
    // With temporal layers, HEVC's "unreferenced" pictures are referred to by the higher layers.
    boolean oneLayer = header.length > 21 && header[0] == 1 && (header[21] >> 3 & 7) == 1;
    maySkip =
        input.packets().traits().indexed()
            && (stream.codec().equals("h264") || (stream.codec().equals("hevc") && oneLayer));
    // Matroska stores none; FFmpeg guesses them.
    trustsDecodingTimes = !input.info().format().startsWith("matroska");
  }

  static Map<String, String> options(InputSpec input, StreamInfo stream) {
    Parameters facts = CodecAccess.facts(stream.parameters());
    int halvings = 0;
    // Half as many pixels again as are shown leave the scaler enough to work with.
    while (stream.codec().equals("mjpeg")
        && input.shownSide > 0
        && halvings < 3
        && Math.min(facts.width, facts.height) >> (halvings + 1) >= 1.5 * input.shownSide) {
      halvings++;
    }
    return Map.of("threads", Integer.toString(input.threads), "lowres", Integer.toString(halvings));
  }

  /** Tells whether leaving out unreferenced frames leaves all others as they are. */
  boolean maySkip() {
    return maySkip;
  }

  boolean trustsDecodingTimes() {
    return trustsDecodingTimes;
  }

  boolean hasBegun() {
    return begun;
  }

  /**
   * {@code isLeading} marks a packet whose references were skipped, so that failing is no damage.
   */
  List<NativeFrame> decode(NativePacket packet, boolean unwanted, boolean isLeading) {
    if (decoder == null) {
      decoder = open(options);
    }
    begun = true;
    leading = isLeading;
    if (maySkip) {
      decoder.skipUnreferenced(unwanted);
    }
    return inside(decoder.decode(FrameAccess.packet(packet)));
  }

  List<NativeFrame> finish() {
    return decoder == null ? List.of() : inside(decoder.finish());
  }

  /** Decodes one key packet without frame threads, which would only add to its delay. */
  @Nullable NativeFrame alone(NativePacket key) {
    if (single == null) {
      single = open(Immutable.with(options, "threads", "1"));
    }
    List<NativeFrame> frames = new ArrayList<>();
    try {
      frames.addAll(inside(single.decode(FrameAccess.packet(key))));
      frames.addAll(inside(single.finish()));
      single.reset();
      // An interlaced picture's second field may be in the next packet.
      return frames.isEmpty() || frames.get(0).isInterlaced() ? null : frames.get(0).retain();
    } finally {
      Closing.all(frames);
    }
  }

  private Decoder<VideoFrame> open(Map<String, String> settings) {
    Decoder.Builder<VideoFrame> builder =
        Decoder.video(stream)
            .skipDamage(
                report -> {
                  if (!leading) {
                    damage.report(report);
                  }
                });
    settings.forEach(builder::option);
    return builder.open();
  }

  private static List<NativeFrame> inside(List<VideoFrame> frames) {
    return frames.stream().map(FrameAccess::unwrap).toList();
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
