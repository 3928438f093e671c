package io.kinema.transcode.production;

import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.splice.SmartCut;
import java.util.Set;

/** Copies the video between its cuts, and encodes only the edges. */
public record SmartCutGoal() implements Goal {
  @Override
  public Set<Need> needs() {
    return Set.of(Need.REPEATABLE_INPUTS, Need.UNTIMED_PHOTOS);
  }

  @Override
  public PlanReport plan(GoalContext context) {
    SmartCut cut = new SmartCut(context.job(), context.inputs());
    return new Run(cut.spliced(cut.job().toJob())).plan();
  }

  @Override
  public RunReport produce(GoalContext context) {
    SmartCut cut = new SmartCut(context.job(), context.inputs());
    return context.write(cut.job(), cut::spliced);
  }
}
