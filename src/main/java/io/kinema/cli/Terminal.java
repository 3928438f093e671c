package io.kinema.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.internal.Escape;
import io.kinema.internal.Losses;
import io.kinema.transcode.Running;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Standard output, and what Ctrl-C does. */
final class Terminal {
  private Terminal() {}

  /** Unlike {@code System.out}, this reports a closed pipe. */
  static OutputStream out() {
    return new FileOutputStream(FileDescriptor.out);
  }

  static void print(String text) {
    System.out.writeBytes((text + System.lineSeparator()).getBytes(UTF_8));
    System.out.flush();
  }

  static void warn(List<Loss> losses) {
    Losses.warnings(losses)
        .forEach(warning -> System.err.println("kinema: warning: " + Escape.line(warning)));
  }

  /** Runs a job with a progress bar. Ctrl-C interrupts it, and waits until it has cleaned up. */
  static <R> R watch(Function<ProgressBar, R> job) {
    Thread working = Thread.currentThread();
    CompletableFuture<Boolean> cleanedUp = new CompletableFuture<>();
    onSignal(
        () -> {
          if (!cleanedUp.isDone()) {
            working.interrupt();
            cleanedUp.join();
          }
        });
    try (ProgressBar bar = new ProgressBar()) {
      return job.apply(bar);
    } finally {
      cleanedUp.complete(true);
    }
  }

  /** Waits for a job. If the process is told to end first, {@code ending} ends the job. */
  static Result await(Running job, Consumer<Running> ending) {
    onSignal(
        () -> {
          try {
            ending.accept(job);
          } catch (RuntimeException reported) {
            // The main thread prints it.
          }
        });
    return job.await();
  }

  private static void onSignal(Runnable action) {
    Runtime.getRuntime().addShutdownHook(new Thread(action, "kinema-signal"));
  }
}
