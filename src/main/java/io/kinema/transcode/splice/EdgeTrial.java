package io.kinema.transcode.splice;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.transcode.bitstream.Obus;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.splice.CutScan.Unfit;
import io.kinema.transcode.timing.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Encodes one key frame as an edge would be, and decodes it again, to see that it is described like
 * the original.
 */
public final class EdgeTrial {
  private EdgeTrial() {}

  /** Throws unless the edges would match the copied part that starts a span. */
  public static void check(
      Job job, SourceSpec source, StreamRef ref, Span copied, EncoderSpec edges) throws Unfit {
    DecoderSpec spec = ref.decoderSpec();
    Parameters stream = spec.stream();

    List<Parameters> header = new ArrayList<>();
    List<NativePacket> packets = new ArrayList<>();
    try (NativeFrame original = firstFrame(job, source.withPiece(copied), ref, spec);
        StreamEncoder encoder = new StreamEncoder(edges, header::add, packets::add)) {
      encoder.encode(original, stream.frameRate(), true);
      encoder.finish();
      if (CodecTrait.OBUS.appliesTo(stream) && !Obus.belongsTo(packets.get(0), stream)) {
        throw new CutScan.Mismatch("sequence header");
      }
      // Where the bitstream can say it all, the container must not fill in the encoder's gaps.
      Parameters bare = Parameters.BLANK.withType(stream.type()).withCodec(stream.codec());
      bare = bare.withContainerAspect(stream.containerAspect());
      Parameters known = CodecTrait.NAL_UNITS.appliesTo(stream) ? bare : stream;
      try (NativeFrame edge =
          decode(spec.withStream(known.withExtradata(header.get(0).extradata())), packets.get(0))) {
        Map<String, Object> found = description(edge);
        for (Map.Entry<String, Object> wanted : description(original).entrySet()) {
          if (!wanted.getValue().equals(found.get(wanted.getKey()))) {
            throw new CutScan.Mismatch(wanted.getKey());
          }
        }
      }
    } finally {
      Closing.all(packets);
    }
  }

  /** A range or a place that is not stated counts as the one that the codecs imply. */
  private static Map<String, Object> description(NativeFrame frame) {
    FrameParameters params = frame.params();
    List<?> colours =
        List.of(params.matrix(), params.primaries(), params.transfer(), params.effectiveRange());
    Map<String, Object> description = new TreeMap<>();
    description.put("colour tags", colours);
    description.put("chroma location", frame.chromaLocation());
    description.put("pixel aspect", Times.orElse(params.pixelAspect(), Rational.ONE));
    return description;
  }

  private static NativeFrame firstFrame(Job job, SourceSpec piece, StreamRef ref, DecoderSpec spec)
      throws Unfit {
    try (Timeline timeline = Timeline.open(job, piece)) {
      timeline.begin(Set.of(ref.stream()), Set.of());
      for (Item next; (next = timeline.next()) != null; ) {
        try (Item item = next) {
          if (item.packet().isKey() && !item.packet().isHidden()) {
            return decode(spec, item.packet());
          }
        }
      }
    }
    throw new Unfit("a seek does not find the same frames again");
  }

  private static NativeFrame decode(DecoderSpec spec, NativePacket key) throws Unfit {
    try (NativeDecoder decoder = new NativeDecoder(spec.withOption("threads", "1"), damage -> {})) {
      NativeFrame frame = decoder.decodeAlone(key);
      if (frame == null) {
        throw new Unfit("a key frame does not decode by itself");
      }
      return frame;
    }
  }
}
