package io.kinema.transcode.plan;

import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.access.LossTable;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;

/** The inside of a {@link Plan}. */
@RecordBuilder
public record PlanReport(List<Plan.Step> steps, List<Loss> losses)
    implements PlanReportBuilder.With {
  public Plan toPlan() {
    return new Plan(LossTable.register(steps, losses));
  }
}
