package io.kinema.transcode.plan;

import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.core.access.LossTable;
import io.kinema.internal.Losses;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The inside of a {@link Result}. */
@RecordBuilder
public record RunReport(
    PlanReport plan,
    Duration duration,
    Duration elapsed,
    List<Result.Written> streams,
    List<Loss> losses)
    implements RunReportBuilder.With {
  public RunReport plusLosses(List<Loss> more) {
    return withLosses(Stream.concat(losses.stream(), more.stream()).toList());
  }

  public Result toResult() {
    List<String> warnings = LossTable.register(Losses.warnings(losses), losses);
    return new Result(plan.toPlan(), duration, elapsed, streams, warnings);
  }
}
