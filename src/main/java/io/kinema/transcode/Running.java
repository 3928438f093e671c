package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.MediaException;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Settings;
import io.kinema.job.Execution;
import io.kinema.transcode.access.TranscodeAccess;
import io.kinema.transcode.plan.RunReport;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;

/** A job that runs in the background, and keeps the JVM alive until it ends. Thread-safe. */
public final class Running implements AutoCloseable {
  static {
    TranscodeAccess.RUNNING.connect(Running::new);
  }

  private final Execution<RunReport> execution;
  private final CompletableFuture<Result> outcome = new CompletableFuture<>();
  private final Thread thread;

  Running(Execution<RunReport> execution) {
    this.execution = execution;
    thread = new Thread(this::execute, "kinema-job");
    thread.start();
  }

  private void execute() {
    try {
      outcome.complete(execution.execute().toResult());
    } catch (Throwable failure) {
      outcome.completeExceptionally(failure);
    }
  }

  /** Returns how far the job was at its last report. */
  public Progress progress() {
    return execution.progress();
  }

  /** Tells whether the job has ended, in whatever way. */
  public boolean isDone() {
    return outcome.isDone();
  }

  /**
   * Waits for the end, and returns the result or throws what the job threw. An interrupt ends only
   * the wait.
   *
   * @throws CancelledException if the job was cancelled, or this thread is interrupted
   * @throws MediaException if the job failed; see {@link Transcode#run()}
   * @throws IllegalArgumentException if the job found a setting invalid
   */
  public Result await() {
    try {
      return outcome.get();
    } catch (ExecutionException e) {
      throw Errors.unchecked(requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      throw Errors.interrupted("wait for the job", e);
    }
  }

  /** Returns a future of the result. Cancelling it does not touch the job. */
  public CompletableFuture<Result> toFuture() {
    return outcome.copy();
  }

  /**
   * Stops reading the inputs, waits until the outputs are finalised with what was read, and returns
   * the result. Unlike {@link #cancel()}, this keeps the outputs.
   *
   * @throws CancelledException if the inputs were still being opened, or the first of two passes
   *     was running, so that there is nothing to keep
   * @throws MediaException if the job failed; see {@link #await()}
   * @throws IllegalStateException if called from one of the job's own callbacks
   */
  public Result stop() {
    Settings.requireState(
        !isInCallback(),
        "A job cannot wait for its own end in a callback; call stop() from another thread");
    if (!execution.stop()) {
      thread.interrupt();
    }
    return await();
  }

  /**
   * Abandons the job, and waits until its partial files are removed. Does nothing once it has
   * ended.
   */
  public void cancel() {
    thread.interrupt();
    if (!isInCallback()) {
      Jobs.join(thread);
    }
  }

  private boolean isInCallback() {
    return Thread.currentThread().equals(thread) || execution.ownsCurrentThread();
  }

  /** Cancels the job unless it has ended. */
  @Override
  public void close() {
    cancel();
  }

  @Override
  public String toString() {
    String ending = outcome.isCompletedExceptionally() ? "failed" : "done";
    return "Running[" + (isDone() ? ending : progress()) + "]";
  }
}
