package io.kinema.worker;

import io.kinema.core.Progress;
import io.kinema.internal.Jobs;
import io.kinema.job.Execution;
import io.kinema.job.Task;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a task in a worker. */
final class RemoteExecution<R> implements Execution<R> {
  private final Workers pool;
  private final Task<R> task;
  private final Consumer<Progress> onProgress;
  private volatile @Nullable Worker worker;
  private volatile Progress progress = NOT_BEGUN;

  RemoteExecution(Workers pool, Task<R> task, Consumer<Progress> onProgress) {
    this.pool = pool;
    this.task = task;
    this.onProgress = onProgress;
  }

  @Override
  public R execute() {
    return pool.call(task, chosen -> worker = chosen, this::report);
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
            busy.send(new Message.Stop().toBytes());
          }
          return busy != null || progress.fraction().orElse(0) >= 1;
        });
  }

  @Override
  public Progress progress() {
    return progress;
  }
}
