package io.kinema.transcode;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaException;
import io.kinema.core.Result;
import io.kinema.core.TimeRange;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Settings;
import io.kinema.internal.Turn;
import io.kinema.internal.io.OutputSpec;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.production.AssembleGoal;
import io.kinema.transcode.production.Goal;
import io.kinema.transcode.splice.PartMaker;
import io.kinema.transcode.splice.Splice;
import io.kinema.transcode.splice.Splitter;
import io.kinema.transcode.timing.Span;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A conversion in three steps, for a cluster: one JVM splits it, any JVMs convert the pieces of its
 * video, and one assembles them with the sound and all else. The frames and times are those of the
 * plain conversion. Each JVM builds the same job on the same input, and only {@link Piece}s and
 * their files travel. Within one machine, a plain conversion does all this by itself. Immutable and
 * safe to share.
 *
 * <pre>{@code
 * SplitConversion job = Media.convert("in.mov").fit(1280, 720).inPieces("mp4");
 * List<Input> done = new ArrayList<>();
 * for (Piece piece : job.split(8)) {
 *   job.convert(piece, Output.of(piece.index() + ".piece"));   // on any machine
 *   done.add(Input.of(piece.index() + ".piece"));
 * }
 * job.assemble(done, Output.of("out.mp4"));
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class SplitConversion {
  private final Conversion job;
  private final String format;

  SplitConversion(Conversion job, String format) {
    this.job = job;
    this.format = format;
  }

  /**
   * Returns up to this many pieces, of at least two seconds. There are none if the video is copied,
   * or must be encoded in one go: for filters, a constant rate, two passes, chosen key frames,
   * edits other than crops and turns, or an input that is interlaced or cannot seek by an index.
   *
   * @throws IllegalArgumentException unless the count is from 1 to 100,000
   * @throws MediaException for the failures of {@link Conversion#plan(Output)}
   */
  public List<Piece> split(int count) {
    Settings.requireCount(count, 100_000, "The pieces");
    Job whole = job.toJob(Output.memory(format));
    List<Span> spans = whole.inTurn(Turn.Kind.SHORT_JOB, () -> Splitter.split(whole, count));
    return IntStream.range(0, spans.size())
        .mapToObj(i -> new Piece(i, spans.get(i).toRange().start(), spans.get(i).toRange().end()))
        .toList();
  }

  /**
   * Encodes one piece into a file, a stream or memory. What it writes is only for {@link #assemble}
   * in the same version of Kinema. A piece may be converted again, as after a failure. Interrupting
   * the thread cancels it.
   *
   * @throws IllegalArgumentException if this job has no pieces, or the output is a URL, a sequence
   *     or a device
   * @throws MediaException for the failures of {@link Conversion#to(Output)}
   */
  public void convert(Piece piece, Output output) {
    OutputSpec file = job.allowed(output);
    boolean single = file.url().isEmpty() && file.kind() != OutputSpec.Kind.SEQUENCE;
    Settings.require(single, "A piece goes into a file, a stream or memory, not %s", file.name());
    Span span = Span.of(TimeRange.of(piece.start(), piece.end()));
    Job whole = job.toJob(Output.memory(format));
    whole.inTurn(
        Turn.Kind.CONVERSION,
        () -> {
          PartMaker.store(
              Splitter.spliced(whole, List.of(new Splice.Encoded(span, 0))), span, file);
          return file;
        });
  }

  /**
   * Writes the output from the converted pieces, in any order, and from the rest of the input. With
   * no pieces, this is the plain conversion.
   *
   * @throws IllegalArgumentException if a piece is missing, given twice, or a URL
   * @throws InvalidMediaException if a piece is cut short, or is none
   * @throws UnsupportedMediaException if the pieces were made with other settings
   * @throws MediaException for the other failures of {@link Conversion#to(Output)}
   */
  @CanIgnoreReturnValue
  public Result assemble(List<Input> pieces, Output output) {
    Goal goal = new AssembleGoal(pieces.stream().map(IoAccess::spec).toList());
    return (pieces.isEmpty() ? job : job.aiming(goal)).to(output.format(format));
  }

  @Override
  public String toString() {
    return job.toString().replaceFirst(";.*", " in pieces; split(count) gives them");
  }
}
