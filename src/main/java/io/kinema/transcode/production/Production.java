package io.kinema.transcode.production;

import io.kinema.core.Progress;
import io.kinema.internal.Turn;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.Spool;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Runs a typed job: it prepares what the edits and the goal need, and then lets the goal work. */
final class Production extends RunSequence {
  private final TranscodeSpec given;
  private final Goal goal;

  Production(TranscodeSpec job, Goal goal, Consumer<Progress> onProgress) {
    super(onProgress);
    given = job;
    this.goal = goal;
  }

  PlanReport plan() {
    return given.toJob().inTurn(Turn.Kind.SHORT_JOB, this::planNow);
  }

  private PlanReport planNow() {
    try (Spool spool = new Spool()) {
      return goal.plan(prepare(spool));
    }
  }

  @Override
  public RunReport execute() {
    return given.toJob().inTurn(Turn.Kind.CONVERSION, this::produce);
  }

  private RunReport produce() {
    startClock();
    given.toJob().outputs().forEach(OutputFormat::checkTarget);
    try (Spool spool = new Spool()) {
      GoalContext context = prepare(spool);
      RunReport result = goal.produce(context).withElapsed(elapsed());
      return result.plusLosses(context.loudness().losses());
    }
  }

  /** Makes each input repeatable that is read more than once, and measures the clip if need be. */
  private GoalContext prepare(Spool spool) {
    boolean editsNeedLength = given.hasEdit(EditTrait.NEEDS_LENGTH);
    boolean readsClipTwice =
        goal.needs().contains(Goal.Need.REPEATABLE_INPUTS)
            || given.hasEdit(EditTrait.READS_CLIP)
            || (editsNeedLength && given.source().first().isReadInJava());
    List<SourceSpec> sources = new ArrayList<>();
    for (SourceSpec source : given.sources()) {
      // The planner looks at an edit's input before the edit reads it.
      boolean readTwice = readsClipTwice || (!sources.isEmpty() && !given.edits().isEmpty());
      sources.add(
          readTwice ? source.withClips(GoalContext.repeatable(source.clips(), spool)) : source);
    }
    TranscodeSpec job = given.withSources(List.copyOf(sources));
    boolean needsLength = editsNeedLength || goal.needs().contains(Goal.Need.LENGTH);
    if (needsLength && job.source().first().isRepeatable()) {
      job = job.withLength(ClipLength.measure(job, goal));
    }
    return new GoalContext(job, this, new LoudnessSearch(this), spool);
  }
}
