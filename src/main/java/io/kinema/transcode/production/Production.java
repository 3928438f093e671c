package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.Turn;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Spool;
import io.kinema.internal.io.Staging;
import io.kinema.job.Execution;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.ladder.LadderPlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.Goal;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.splice.PieceFile;
import io.kinema.transcode.splice.SmartCut;
import io.kinema.transcode.splice.Splice;
import io.kinema.transcode.splice.Splitter;
import io.kinema.transcode.timing.Span;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Runs a typed job: it measures what the edits must know, and takes as many runs as the goal needs.
 */
final class Production implements Execution<RunReport> {
  private final TranscodeSpec given;
  private final Takes takes;

  Production(TranscodeSpec job, Consumer<Progress> onProgress) {
    given = job;
    takes = new Takes(onProgress);
  }

  private static @Nullable Goal goal(TranscodeSpec job) {
    return job.targets().get(0).goal();
  }

  private static Job quiet(TranscodeSpec job) {
    return job.toJob(progress -> {});
  }

  PlanReport plan() {
    return quiet(given).inTurn(Turn.Kind.SHORT_JOB, this::prepareAndPlan);
  }

  private PlanReport prepareAndPlan() {
    try (Spool spool = new Spool()) {
      TranscodeSpec job = prepare(spool);
      if (goal(job) instanceof Goal.Ladder ladder) {
        LadderPlan parts = new LadderPlan(job, ladder, Timeline.describeAll(quiet(job)));
        PlanReport plan = new Run(quiet(parts.job(Path.of("ladder")))).plan();
        return plan.withLosses(parts.losses(plan.losses()));
      }
      if (goal(job) instanceof Goal.Retag retag) {
        Retagging copy = new Retagging(job, retag, Timeline.describeAll(quiet(job)));
        PlanReport plan = new Run(quiet(copy.job())).plan();
        return plan.withLosses(copy.losses(plan.losses()));
      }
      if (goal(job) instanceof Goal.SmartCut) {
        SmartCut cut = new SmartCut(job, Timeline.describeAll(quiet(job)));
        return new Run(cut.spliced(quiet(cut.job()))).plan();
      }
      return explained(new Run(quiet(job)).plan());
    }
  }

  @Override
  public RunReport execute() {
    return quiet(given).inTurn(Turn.Kind.CONVERSION, this::produce);
  }

  private RunReport produce() {
    takes.startClock();
    quiet(given).outputs().forEach(OutputFormat::checkTarget);
    try (Spool spool = new Spool()) {
      TranscodeSpec job = prepare(spool);
      LoudnessSearch loudness = new LoudnessSearch(takes);
      Goal goal = goal(job);
      RunReport result;
      if (goal instanceof Goal.Ladder ladder) {
        result =
            publish(job, new LadderPlan(job, ladder, Timeline.describeAll(quiet(job))), loudness);
      } else if (goal instanceof Goal.Retag retag) {
        result = new Retagging(job, retag, Timeline.describeAll(quiet(job))).run(takes);
      } else if (goal instanceof Goal.MaxSize size) {
        result =
            new SizeSearch(
                    job, size.bytes(), Timeline.describeAll(quiet(job)), takes, loudness, spool)
                .run();
      } else if (goal instanceof Goal.SmartCut) {
        SmartCut cut = new SmartCut(job, Timeline.describeAll(quiet(job)));
        result = takes.last(loudness.settle(cut.job()), cut::spliced);
      } else if (goal instanceof Goal.Assemble assemble) {
        List<Splice.Part> parts =
            inOrder(assemble.pieces().stream().map(file -> repeatable(file, spool)).toList());
        result = takes.last(loudness.settle(job), run -> Splitter.spliced(run, parts));
      } else {
        result = takes.last(loudness.settle(job), UnaryOperator.identity());
      }
      return result
          .withPlan(explained(result.plan()))
          .withElapsed(takes.elapsed())
          .plusLosses(loudness.losses());
    }
  }

  /** Says so where a smart cut has given way to a largest size. */
  private PlanReport explained(PlanReport plan) {
    if (!(goal(given) instanceof Goal.MaxSize size && size.overSmartCut())) {
      return plan;
    }
    String why = "no smart cut: it must keep to a largest size";
    List<Plan.Step> steps = new ArrayList<>(plan.steps());
    steps.replaceAll(
        step ->
            step.type() == MediaType.VIDEO && step.action() == Plan.Action.ENCODE
                ? new Plan.Step(
                    step.output(), step.source(), step.type(), step.action(), step.codec(), why)
                : step);
    return plan.withSteps(steps);
  }

  /** Throws unless the pieces cover the clip, each moment once. */
  private static List<Splice.Part> inOrder(List<InputSpec> files) {
    List<Splice.Part> parts =
        files.stream()
            .<Splice.Part>map(file -> new Splice.Stored(PieceFile.span(file), file))
            .sorted(Comparator.comparingLong(part -> part.span().start()))
            .toList();
    long reached = 0;
    for (Splice.Part part : parts) {
      if (part.span().start() != reached) {
        break;
      }
      reached = part.span().end();
    }
    if (reached < Span.OPEN
        || parts.stream().map(Splice.Part::span).distinct().count() < parts.size()) {
      throw new IllegalArgumentException(
          reached < Span.OPEN
              ? "The pieces do not fit together: none starts at "
                  + Times.clock(Times.duration(reached, Times.MICROS))
                  + ", or two overlap there"
              : "A piece is given twice");
    }
    return parts;
  }

  private RunReport publish(TranscodeSpec job, LadderPlan parts, LoudnessSearch loudness) {
    OutputSpec output = job.protectedOutput(job.targets().get(0));
    try (Staging staging = new Staging(output)) {
      Path manifest = staging.place(requireNonNull(output.path()));
      // An empty subtitle track is no failure; the manifest's writer refuses any other empty part.
      RunReport result =
          takes.run(
              loudness.settle(parts.staged(manifest)), run -> run.without(Rule.REFUSE_EMPTY), 0.99);
      List<Integer> written = parts.writeManifest(manifest);
      takes.finish();
      staging.commit();
      parts.removeSurplus(requireNonNull(output.path()), written);
      return result
          .withPlan(result.plan().withLosses(parts.losses(result.plan().losses())))
          .withLosses(parts.losses(result.losses()));
    } catch (IOException e) {
      throw Errors.of(e, "write " + output.name());
    }
  }

  /**
   * Makes each input repeatable that is read more than once, and measures the clip if an edit needs
   * its end.
   */
  private TranscodeSpec prepare(Spool spool) {
    TranscodeSpec job =
        goal(given) instanceof Goal.Ladder ? given.withEdit(new EditSpec.Fill(), null) : given;
    boolean needsLength = job.edits().stream().anyMatch(EditSpec::needsLength);
    boolean repeats =
        goal(job) != null
            || job.edits().stream()
                .anyMatch(
                    edit ->
                        edit instanceof EditSpec.Normalize
                            || (edit instanceof EditSpec.Burn && !edit.takesInput()));
    List<SourceSpec> sources = new ArrayList<>();
    for (SourceSpec source : job.sources()) {
      boolean once =
          (sources.isEmpty() || (job.edits().isEmpty() && !repeats))
              && !repeats
              && (!needsLength || !source.first().isReadInJava());
      SourceSpec kept =
          once
              ? source
              : source.withClips(
                  source.clips().stream().map(clip -> repeatable(clip, spool)).toList());
      sources.add(
          kept.asCover() ? kept.withClips(List.of(Retagging.coverFile(kept.first()))) : kept);
    }
    job = job.withSources(List.copyOf(sources));

    return (needsLength || goal(job) instanceof Goal.MaxSize)
            && sources.get(0).first().isRepeatable()
        ? job.withLength(ClipLength.measure(job))
        : job;
  }

  private static InputSpec repeatable(InputSpec input, Spool spool) {
    if (input.isRepeatable()) {
      return input;
    }
    if (!input.isReadInJava()) {
      throw new UnsupportedMediaException(
          "Cannot use "
              + input.name()
              + " for this job, which reads it more than once; record it to a file first");
    }
    return spool.fill(input, () -> {});
  }

  @Override
  public boolean stop() {
    return takes.writesOutput() && takes.current().filter(Run::stop).isPresent();
  }

  @Override
  public boolean hasKeptOutputs() {
    return takes.writesOutput() && takes.current().filter(Run::hasKeptOutputs).isPresent();
  }

  @Override
  public boolean ownsCurrentThread() {
    return takes.current().filter(Run::ownsCurrentThread).isPresent();
  }

  @Override
  public Progress progress() {
    return takes.progress();
  }
}
