package io.kinema.transcode.splice;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.Progress;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.encode.Fit;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.engine.UnsplittableException;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.PacketMonitor;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;

/** Makes the parts of a spliced video. Several threads may each make one. */
public final class PartMaker {
  private final Job job;
  private final JobPlan jobPlan;
  private final OutputPlan output;
  private final StreamPlan stream;
  private final StreamRef ref;
  private final Splice splice;
  private final Damage damage;
  private final Map<Loss.Reason, String> lost = new ConcurrentSkipListMap<>();

  PartMaker(Job job, JobPlan jobPlan, OutputPlan output, StreamPlan stream, Damage damage) {
    this.job = job;
    this.jobPlan = jobPlan;
    this.output = output;
    this.stream = stream;
    this.damage = damage;
    ref = (StreamRef) stream.origin();
    splice = (Splice) requireNonNull(stream.producer());
  }

  /** Shows {@code taker} a part's packets in turn; for an encoded one, its header first. */
  void make(Splice.Part part, PacketMonitor taker) {
    if (part instanceof Splice.Copied copied) {
      copy(copied, taker);
    } else if (part instanceof Splice.Stored stored) {
      PieceFile.read(stored.file(), taker, lost, damage);
    } else {
      encode(part.span(), taker, progress -> {});
    }
  }

  private void copy(Splice.Copied part, PacketMonitor taker) {
    try (Timeline timeline = Timeline.open(job, splice.source().withPiece(part.span()))) {
      timeline.begin(Set.of(ref.stream()), Set.of());
      for (int count = 0; count < part.times().length; ) {
        try (Item item = timeline.next()) {
          if (item == null) {
            throw new UnsplittableException("a seek does not find the same frames again");
          }
          NativePacket packet = item.packet();
          if (count == 0
              ? packet.isKey() && packet.pts() == part.times()[0]
              : Arrays.binarySearch(part.times(), packet.pts()) > 0) {
            ref.decoderSpec().requireClear(packet, "copy");
            taker.accept(packet);
            count++;
          }
        }
      }
      timeline.damage().losses().forEach(damage::note);
    }
  }

  /** A piece is a run of its own, which writes nowhere. */
  private void encode(Span span, PacketMonitor taker, Consumer<Progress> onProgress) {
    List<SourceSpec> sources =
        Immutable.with(job.sources().subList(0, ref.input()), splice.source().withPiece(span));
    Fit fit = splice.encode().newFit();
    StreamAction.Encode action =
        splice.encode().withMonitor(taker).withFit(fit == null ? null : () -> fit);
    List<StreamPlan> alone = List.of(StreamPlan.encode(ref, action, stream.reason()));
    OutputPlan nowhere = output.withOutput(OutputSpec.nowhere()).withChapters(List.of());
    String threads = splice.atOnce() > 1 ? "1" : "0";
    JobPlan plan =
        JobPlan.EMPTY
            .withGraphOptions(Immutable.with(jobPlan.graphOptions(), "threads", threads))
            .withDecodings(Map.of(ref, splice.decoding()))
            .withOutputs(List.of(nowhere.withStreams(alone)));
    Set<Rule> rules = new HashSet<>(job.rules());
    // A long frame may leave a piece without any frame of its own.
    rules.remove(Rule.REFUSE_EMPTY);
    // Edges keep the colour tags of the copied frames beside them, even if those have none.
    rules.removeIf(rule -> rule == Rule.ASSUME_COLOUR && !stream.isEncoded());
    Job piece = new Job(sources, List.of(), (inputs, changing) -> plan, rules, onProgress::accept);
    RunReport result = new Run(piece).execute();
    result.losses().stream().filter(loss -> loss.output().isEmpty()).forEach(damage::note);
    lost.putAll(fit == null ? Map.of() : fit.lost());
  }

  /** Encodes one piece of a job's spliced video into a file, for another run to assemble. */
  public static void store(Job job, Span span, OutputSpec file) {
    List<MediaInfo> inputs = Timeline.describeAll(job);
    JobPlan plan = job.planner().plan(inputs, Set.of());
    OutputPlan output = plan.firstOutput();
    StreamPlan video =
        output.streams().stream().filter(each -> each.producer() != null).findFirst().orElseThrow();
    PartMaker maker = new PartMaker(job, plan, output, video, new Damage(false));
    long end =
        span.isOpen()
            ? Math.max(span.start() + 1, job.firstSource().statedLength(inputs.get(0)))
            : span.end();
    try {
      Sinks.write(
          file,
          sink -> {
            PieceFile.Writer writer = new PieceFile.Writer(sink, file.name(), span);
            maker.encode(span, writer, now -> job.listener().progress(within(now, span, end)));
            writer.finish(maker.lost, maker.damage.losses());
          });
    } catch (UnsplittableException e) {
      throw e.explained(video);
    }
  }

  private static Progress within(Progress now, Span piece, long end) {
    double share = (double) (Times.micros(now.position()) - piece.start()) / (end - piece.start());
    double done = now.fraction().orElse(0) == 1 ? 1 : Math.max(0, Math.min(0.999, share));
    return new Progress(
        now.position(), OptionalDouble.of(done), now.frames(), now.bytes(), now.elapsed());
  }

  /** Returns what the frames of all parts so far have lost. */
  Map<Loss.Reason, String> lost() {
    return lost;
  }
}
