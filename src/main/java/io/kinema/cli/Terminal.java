package io.kinema.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.core.Loss;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Escape;
import io.kinema.internal.Losses;
import io.kinema.transcode.Running;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CountDownLatch;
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

  /**
   * Makes Ctrl-C interrupt this thread, and keeps the process alive until the result is counted
   * down.
   */
  static CountDownLatch interruptOnSignal() {
    Thread working = Thread.currentThread();
    CountDownLatch cleanedUp = new CountDownLatch(1);
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  try {
                    if (cleanedUp.getCount() > 0) {
                      working.interrupt();
                    }
                    cleanedUp.await();
                  } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                  }
                },
                "kinema-signal"));
    return cleanedUp;
  }

  /** Runs a job with a progress bar. Ctrl-C cancels it, and waits until it has cleaned up. */
  static <R> R watch(Function<Consumer<Progress>, R> job) {
    CountDownLatch cleanedUp = interruptOnSignal();
    try (ProgressBar bar = new ProgressBar()) {
      return job.apply(progress -> bar.show(progress.fraction(), progress.toString()));
    } finally {
      cleanedUp.countDown();
    }
  }

  static void warn(List<Loss> losses) {
    Losses.warnings(losses)
        .forEach(warning -> System.err.println("kinema: warning: " + Escape.line(warning)));
  }

  /**
   * Waits for a job. If the process is told to end first, {@code onSignal} ends the job before it
   * does.
   */
  static Result await(Running job, Consumer<Running> onSignal) {
    Thread hook =
        new Thread(
            () -> {
              try {
                onSignal.accept(job);
              } catch (RuntimeException reported) {
                // The main thread prints it.
              }
            },
            "kinema-signal");
    Runtime.getRuntime().addShutdownHook(hook);
    return job.await();
  }
}
