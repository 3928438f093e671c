package io.kinema.worker;

import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Jobs;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.Execution;
import io.kinema.transcode.plan.TranscodeSpec;
import java.time.Duration;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a conversion in a worker. */
final class RemoteConversion implements Execution {
  private final WorkerPool pool;
  private final TranscodeSpec job;
  private final Consumer<Progress> onProgress;
  private volatile @Nullable Worker worker;
  private volatile Progress progress =
      new Progress(Duration.ZERO, OptionalDouble.empty(), 0, 0, Duration.ZERO);

  RemoteConversion(WorkerPool pool, TranscodeSpec job, Consumer<Progress> onProgress) {
    this.onProgress = onProgress;
    this.pool = pool;
    this.job = job;
  }

  @Override
  public Plan plan() {
    return send(Message.Kind.PLAN).as(Plan.class);
  }

  @Override
  public Result execute() {
    return send(Message.Kind.CONVERT).as(Result.class);
  }

  private Message send(Message.Kind kind) {
    String name = job.sources().get(0).first().name();
    try (Handover handover = pool.handover()) {
      TranscodeSpec shared =
          job.withTargets(
                  job.targets().stream()
                      .map(
                          target ->
                              target.withOutput(handover.receive(job.protectedOutput(target))))
                      .toList())
              .withSources(
                  job.sources().stream()
                      .map(
                          source ->
                              source.withClips(
                                  source.clips().stream().map(handover::share).toList()))
                      .toList());
      try {
        Message reply =
            pool.call(
                new Message(kind, shared),
                "convert",
                name,
                chosen -> worker = chosen,
                this::report);
        if (kind == Message.Kind.CONVERT) {
          handover.commit();
        }
        return reply;
      } catch (MediaIOException | MediaTimeoutException e) {
        if (String.valueOf(e.getMessage()).endsWith(Run.RECORDING_KEPT)) {
          handover.commit();
        }
        throw e;
      }
    }
  }

  private void report(Progress now) {
    progress = now;
    Jobs.report(onProgress, now);
  }

  @Override
  public boolean stop() {
    // The pool clears this under the same lock, so the message cannot reach the worker's next job.
    synchronized (pool) {
      Worker busy = worker;
      if (busy != null) {
        busy.send(Wire.encode(new Message(Message.Kind.STOP, null)));
      }
      return busy != null || progress.fraction().orElse(0) >= 1;
    }
  }

  @Override
  public Progress progress() {
    return progress;
  }
}
