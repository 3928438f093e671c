package io.kinema.transcode.production;

import io.kinema.core.MediaType;
import io.kinema.core.Plan;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Keeps the output within a number of bytes.
 *
 * @param overSmartCut whether a smart cut was asked for too, and gives way
 */
public record SizeGoal(long bytes, boolean overSmartCut) implements Goal {
  @Override
  public Set<Need> needs() {
    return Set.of(Need.REPEATABLE_INPUTS, Need.LENGTH);
  }

  @Override
  public PlanReport plan(GoalContext context) {
    return explained(new Run(context.job().toJob()).plan());
  }

  @Override
  public RunReport produce(GoalContext context) {
    RunReport result = new SizeSearch(context, context.job(), bytes, context.inputs()).run();
    return result.withPlan(explained(result.plan()));
  }

  /** Says so where a smart cut has given way to a largest size. */
  private PlanReport explained(PlanReport plan) {
    if (!overSmartCut) {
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
}
