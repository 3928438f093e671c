package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.internal.Callbacks;
import io.kinema.internal.Daemons;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.Times;
import io.kinema.internal.Turn;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the waits of one input or output by its timeout, by interrupts and by {@link #abort}.
 * Native waits poll {@link #shouldStop}. Java's streams cannot be woken, so they are called on a
 * helper thread that can be left behind. After a failure, every later call fails the same way.
 */
public final class Watchdog implements Callbacks.Target, AutoCloseable {
  private static final long NEVER = Long.MAX_VALUE;
  private static final long CLOSING_GRACE_NANOS = 500_000_000;

  private final long timeout;
  private final long wallTime;
  private final boolean nativeWaits;
  private final boolean stepsAside;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile @Nullable Thread caller;
  private volatile long lastProgress;

  /** Moved on by the time spent in a queue, which is not the job's. */
  private volatile long created = System.nanoTime();

  private volatile boolean aborted;
  private volatile boolean closing;
  private volatile @Nullable Future<?> pending;
  private @Nullable LongSupplier progress;
  private long progressSeen;
  private @Nullable ExecutorService helper;
  private @Nullable Runnable resumeTurn;
  private volatile @Nullable Thread helperThread;

  public Watchdog(Endpoint endpoint) {
    timeout = endpoint.effectiveTimeout().map(Times::nanos).orElse(NEVER);
    wallTime =
        endpoint instanceof InputSpec input
            ? input.limits().wallTime().map(Times::nanos).orElse(NEVER)
            : NEVER;
    nativeWaits = !endpoint.url().isEmpty();
    stepsAside = nativeWaits && endpoint.mayWait();
  }

  /** Starts a call on this thread, or throws if the I/O has already failed. */
  public void begin(String step) {
    caller = Thread.currentThread();
    lastProgress = System.nanoTime();
    if (failure.get() == null) {
      // An interrupt between calls harms nothing, so it is not kept.
      Errors.checkInterrupt(step);
    }
    if (shouldStop()) {
      rethrow(step);
    }
    if (stepsAside) {
      Runnable resume = Turn.stepAside();
      endNativeWait();
      resumeTurn = resume;
    }
  }

  private void endNativeWait() {
    Runnable resume = resumeTurn;
    resumeTurn = null;
    if (resume != null && failure.get() == null) {
      resume(resume);
    }
  }

  private void resume(Runnable turn) {
    long queued = System.nanoTime();
    long before = created;
    turn.run();
    created = before + (System.nanoTime() - queued);
  }

  /** Restarts the timeout whenever {@code counter} moves. It is read on the calling thread only. */
  public void track(@Nullable LongSupplier counter) {
    progress = counter;
  }

  /** Restarts the timeout, since bytes have arrived. */
  public void progressed() {
    lastProgress = System.nanoTime();
  }

  /** Makes the current call, and all later ones, fail. Safe from any thread. */
  public void abort() {
    aborted = true;
    Future<?> waitedFor = pending;
    if (waitedFor != null) {
      waitedFor.cancel(true);
    }
  }

  /** Gives a protocol a moment to say goodbye while it is being closed. */
  public void beginClosing() {
    progress = null;
    caller = null;
    lastProgress = System.nanoTime();
    closing = true;
  }

  @Override
  public boolean shouldStop() {
    Thread thread = caller;
    long now = System.nanoTime();
    if (aborted) {
      fail(new Stop(Reason.CLOSED));
    } else if (closing) {
      return now - lastProgress > CLOSING_GRACE_NANOS || failure.get() != null;
    } else if (now - created > wallTime) {
      fail(new Stop(Reason.WALL_TIME));
    } else if (thread != null && thread.isInterrupted()) {
      fail(new Stop(Reason.INTERRUPTED));
    } else if (nativeWaits && Thread.currentThread().equals(thread)) {
      if (progress != null && progress.getAsLong() != progressSeen) {
        progressSeen = progress.getAsLong();
        lastProgress = now;
      } else if (now - lastProgress > timeout) {
        fail(new Stop(Reason.TIMEOUT));
      }
    }
    return failure.get() != null;
  }

  @Override
  public void fail(Throwable cause) {
    failure.compareAndSet(null, cause);
  }

  /** Returns {@code code}, but throws if it is an error or if a callback has failed. */
  public int check(int code, String step) {
    rethrow(step);
    return Errors.check(code, step);
  }

  /** Throws what ended or broke the I/O, if anything did. */
  public void rethrow(String step) {
    endNativeWait();
    Throwable cause = failure.get();
    if (cause != null) {
      Log.flush();
      throw translate(cause, step);
    }
  }

  /** Keeps a failure of Java I/O that happened outside a callback, and returns its exception. */
  public MediaException failed(IOException cause, String step) {
    fail(cause);
    return translate(requireNonNull(failure.get()), step);
  }

  private MediaException translate(Throwable cause, String step) {
    if (cause instanceof Stop stop) {
      String start = "Cannot " + step + ": ";
      return switch (stop.reason) {
        case CLOSED -> new CancelledException(start + "it was closed");
        case INTERRUPTED -> new CancelledException(start + "the thread was interrupted");
        case TIMEOUT ->
            new MediaTimeoutException(
                start + "no answer within " + timeout / 1_000_000 + " ms; timeout() allows longer");
        case WALL_TIME ->
            new LimitExceededException(
                "Cannot %s: the job is past its limit of %s ms (Limits.withWallTime)"
                    .formatted(step, wallTime / 1_000_000));
      };
    }
    if (cause instanceof Foreign) {
      return Errors.of(requireNonNull(cause.getCause()), step);
    }
    return cause instanceof MediaException own ? own : Errors.of(cause, step);
  }

  /** Runs foreign code that may block for ever, and waits for it no longer than allowed. */
  public <T> T await(Callable<T> task) throws IOException {
    if (helper == null) {
      helper = Executors.newSingleThreadExecutor(this::newHelperThread);
    }
    Future<T> result = helper.submit(task);
    pending = result;
    long wallLeft = wallTime - (System.nanoTime() - created);
    Runnable resume = Turn.stepAside();
    try {
      if (aborted) {
        throw new Stop(Reason.CLOSED);
      }
      T value = result.get(Math.min(timeout, wallLeft), TimeUnit.NANOSECONDS);
      // A failure is thrown without waiting for a turn.
      resume(resume);
      return value;
    } catch (ExecutionException e) {
      throw new Foreign(requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Stop(Reason.INTERRUPTED);
    } catch (TimeoutException e) {
      throw new Stop(timeout <= wallLeft ? Reason.TIMEOUT : Reason.WALL_TIME);
    } catch (java.util.concurrent.CancellationException e) {
      throw new Stop(Reason.CLOSED);
    } finally {
      pending = null;
      result.cancel(true);
    }
  }

  private Thread newHelperThread(Runnable work) {
    Thread thread = Daemons.create("kinema-io", work);
    helperThread = thread;
    return thread;
  }

  @Override
  public void close() {
    endNativeWait();
    Thread thread = helperThread;
    if (helper != null && thread != null) {
      helper.shutdown();
      try {
        // An idle helper ends at once; one that is stuck in foreign code is not waited for.
        thread.join(failure.get() instanceof Stop || aborted ? 20 : 500);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private enum Reason {
    CLOSED,
    INTERRUPTED,
    TIMEOUT,
    WALL_TIME
  }

  private static final class Stop extends IOException {
    private static final long serialVersionUID = 1;
    private final Reason reason;

    Stop(Reason reason) {
      this.reason = reason;
    }
  }

  /** Carries whatever the user's stream threw, so that it becomes the cause unchanged. */
  private static final class Foreign extends IOException {
    private static final long serialVersionUID = 1;

    Foreign(Throwable cause) {
      super(cause);
    }
  }
}
