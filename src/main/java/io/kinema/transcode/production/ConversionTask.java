package io.kinema.transcode.production;

import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.job.Execution;
import io.kinema.job.Handover;
import io.kinema.job.Runner;
import io.kinema.job.Task;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.splice.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Runs a typed job. */
public record ConversionTask(TranscodeSpec job, Goal goal) implements Task<RunReport> {
  public static ConversionTask of(TranscodeSpec job, Goal goal) {
    job.requireTargets();
    boolean untimed = goal.needs().contains(Goal.Need.UNTIMED_PHOTOS);
    TranscodeSpec asked = untimed ? job.withTarget(job.target().withKeepsPhotos(true)) : job;
    return new ConversionTask(goal.adjust(asked), goal);
  }

  @Override
  public String kind() {
    return "convert";
  }

  @Override
  public InputSpec input() {
    return job.sources().isEmpty() ? InputSpec.generated(job.graph()) : job.source().first();
  }

  @Override
  public ConversionTask handOver(Handover handover) {
    return handOver(handover, handover::receiveMedia);
  }

  private ConversionTask handOver(Handover handover, UnaryOperator<OutputSpec> reach) {
    List<TargetSpec> targets = new ArrayList<>(job.targets());
    targets.replaceAll(target -> target.withOutput(reach.apply(job.protectedOutput(target))));
    List<SourceSpec> sources = new ArrayList<>(job.sources());
    sources.replaceAll(each -> each.withClips(each.clips().stream().map(handover::share).toList()));
    return new ConversionTask(job.withTargets(targets).withSources(sources), goal);
  }

  @Override
  public Execution<RunReport> prepare(Consumer<Progress> onProgress) {
    // One run with nothing before it can be stopped from its very start.
    return job.edits().isEmpty() && goal.equals(new PlainGoal())
        ? new Run(job.toJob(onProgress), Splitter::forThisMachine, 0)
        : new Production(job, goal, onProgress);
  }

  /** Tells what this task would do. */
  public Plan plan(Runner runner) {
    return runner.prepare(new Planning(this), progress -> {}).execute().toPlan();
  }

  private record Planning(ConversionTask task) implements Task<PlanReport> {
    @Override
    public String kind() {
      return task.kind();
    }

    @Override
    public InputSpec input() {
      return task.input();
    }

    @Override
    public Planning handOver(Handover handover) {
      return new Planning(
          task.handOver(handover, output -> output.withStream(null).withChannel(null)));
    }

    @Override
    public Execution<PlanReport> prepare(Consumer<Progress> onProgress) {
      return new Production(task.job, task.goal, onProgress)::plan;
    }
  }
}
