package io.kinema.worker;

import io.kinema.core.Progress;
import io.kinema.internal.Jobs;
import io.kinema.transcode.plan.Execution;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.TranscodeSpec;
import java.time.Duration;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a conversion in a worker. */
final class RemoteConversion implements Execution {
  private final Workers pool;
  private final TranscodeSpec job;
  private final Consumer<Progress> onProgress;
  private volatile @Nullable Worker worker;
  private volatile Progress progress =
      new Progress(Duration.ZERO, OptionalDouble.empty(), 0, 0, Duration.ZERO);

  RemoteConversion(Workers pool, TranscodeSpec job, Consumer<Progress> onProgress) {
    job.requireTargets();
    this.onProgress = onProgress;
    this.pool = pool;
    this.job = job;
  }

  @Override
  public PlanReport plan() {
    return (PlanReport)
        pool.call(new Task.Convert(job, true), chosen -> worker = chosen, this::report);
  }

  @Override
  public RunReport execute() {
    return (RunReport)
        pool.call(new Task.Convert(job, false), chosen -> worker = chosen, this::report);
  }

  private void report(Progress now) {
    progress = now;
    Jobs.report(onProgress, now);
  }

  @Override
  public boolean stop() {
    // The pool clears this under the same lock, so the message cannot reach the worker's next job.
    return pool.locked(
        () -> {
          Worker busy = worker;
          if (busy != null) {
            busy.send(Wire.encode(new Message.Stop()));
          }
          return busy != null || progress.fraction().orElse(0) >= 1;
        });
  }

  @Override
  public Progress progress() {
    return progress;
  }
}
