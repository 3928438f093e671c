package io.kinema.transcode.production;

import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Writes the outputs in one run. */
public record PlainGoal() implements Goal {
  @Override
  public Set<Need> needs() {
    return Set.of();
  }

  @Override
  public PlanReport plan(GoalContext context) {
    return new Run(context.job().toJob()).plan();
  }

  @Override
  public RunReport produce(GoalContext context) {
    return context.write(context.job(), UnaryOperator.identity());
  }
}
