package io.kinema.transcode.splice;

import io.kinema.internal.container.Damage;
import io.kinema.internal.io.InputSpec;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.PacketProducer;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.timing.Span;
import java.util.List;

/**
 * A video stream that is put together from parts, several of which are made at once.
 *
 * @param source where the parts are read, on whose clock their spans lie
 * @param encode how a part is encoded, and {@code decoding} how it is decoded for that
 * @param atOnce how many parts are made at the same time
 */
public record Splice(
    SourceSpec source,
    List<Part> parts,
    StreamAction.Encode encode,
    DecodePlan decoding,
    int atOnce)
    implements PacketProducer.Factory {
  @Override
  public PacketProducer open(
      Job job, JobPlan plan, OutputPlan output, StreamPlan stream, Damage damage) {
    return new Splicer(this, stream, new PartMaker(job, plan, output, stream, damage));
  }

  static List<Copied> copies(List<Part> parts) {
    return parts.stream().filter(Copied.class::isInstance).map(Copied.class::cast).toList();
  }

  /** The frames that start within a span. They are shown {@link #shift} stream ticks later. */
  public sealed interface Part {
    Span span();

    default long shift() {
      return 0;
    }
  }

  /** {@code messages} has the SEI units, if any, that each frame takes over from the source. */
  public record Encoded(Span span, long shift, List<List<byte[]>> messages) implements Part {
    public Encoded(Span span, long shift) {
      this(span, shift, List.of());
    }
  }

  /** It starts with a key frame. {@code times} are those of its frames, in ticks and ascending. */
  @SuppressWarnings("ArrayRecordComponent") // The array is never changed, nor the record compared.
  public record Copied(Span span, long shift, long[] times, int reorderDepth) implements Part {}

  /** A piece that another run has encoded into a file. */
  public record Stored(Span span, InputSpec file) implements Part {}
}
