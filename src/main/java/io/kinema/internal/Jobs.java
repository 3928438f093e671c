package io.kinema.internal;

import io.kinema.core.MediaException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What all jobs share: their flight recorder event, and how a user's callback fails. */
public final class Jobs {
  private static final boolean HAS_RECORDER = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private Jobs() {}

  /** Runs a job. For a fast start-up, the event's class is loaded only once a recording exists. */
  public static <R> R record(String kind, String input, Supplier<R> job) {
    return HAS_RECORDER && jdk.jfr.FlightRecorder.isInitialized()
        ? JobEvent.around(kind, input, job)
        : job.get();
  }

  /** Runs a job that probes or makes pictures. From a virtual thread, it queues for its turn. */
  public static <R> R runShort(
      String kind, String input, BooleanSupplier mayWait, Supplier<R> job) {
    return record(kind, input, () -> Offload.run(Turn.Kind.SHORT_JOB, mayWait, job));
  }

  /** Runs the user's code, and makes whatever it throws the cause of a {@link MediaException}. */
  public static <R> R callBack(String what, Supplier<R> code) {
    try {
      return Offload.onCaller(code);
    } catch (RuntimeException | Error e) {
      throw new MediaException("The " + what + " failed: " + e, e);
    }
  }

  /** Tells the user's progress callback. */
  public static <T> void report(Consumer<T> listener, T progress) {
    callBack(
        "progress callback",
        () -> {
          listener.accept(progress);
          return progress;
        });
  }

  /** Waits for a thread to end, and keeps an interrupt for later. */
  public static void join(Thread thread) {
    if (Offload.isNeeded()) {
      // Before Java 24, a join holds the carrier.
      Offload.now(() -> join(thread));
      return;
    }
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
