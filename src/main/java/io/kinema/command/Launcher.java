package io.kinema.command;

import io.kinema.core.MediaException;
import io.kinema.internal.Escape;
import io.kinema.internal.Log;
import io.kinema.transcode.Running;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Runs a command as the programs' own processes do: failures go to the log and give exit code 1,
 * and ffmpeg ends early on a {@code q} or a signal.
 */
final class Launcher {
  private Launcher() {}

  /** {@code starter} is told whether standard input is read for keys. */
  static int ffmpeg(List<String> words, Pipes pipes, Function<Boolean, Running> starter) {
    return exitCode(
        words,
        pipes,
        () -> {
          Arguments arguments = new Arguments(words);
          boolean readsKeys =
              arguments.listing.isEmpty()
                  && arguments.global.get("stdin").orElse("1").equals("1")
                  && arguments.inputs.stream().noneMatch(input -> Pipes.isStandardInput(input.url));
          Running job = starter.apply(readsKeys);
          Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(job), "kinema-signal"));
          if (readsKeys) {
            Thread keys = new Thread(() -> awaitQ(pipes.in(), job), "kinema-keys");
            keys.setDaemon(true);
            keys.start();
          }
          job.await();
        });
  }

  static int ffprobe(FfprobeCommand command, List<String> words, Pipes pipes) {
    return exitCode(words, pipes, command::run);
  }

  private static void awaitQ(InputStream keys, Running job) {
    try {
      for (int key = keys.read(); key != 'q'; key = keys.read()) {
        if (key < 0) {
          return;
        }
      }
      // Stopping a job that is still opening its inputs would cancel it, and leave no valid file.
      while (!job.isDone() && job.progress().elapsed().isZero()) {
        Thread.sleep(20);
      }
      stop(job);
    } catch (IOException | InterruptedException closed) {
      // No key can come any more.
    }
  }

  private static void stop(Running job) {
    try {
      job.stop();
    } catch (RuntimeException reported) {
      // The main thread prints it.
    }
  }

  private static int exitCode(List<String> words, Pipes pipes, Runnable run) {
    try {
      run.run();
      return 0;
    } catch (MediaException | IllegalArgumentException | IllegalStateException failure) {
      log(words, pipes).say(Log.FATAL, Escape.line(String.valueOf(failure.getMessage())));
      return 1;
    }
  }

  /** The level is looked up by itself, since the failure may be in any other flag. */
  private static ProgramLog log(List<String> words, Pipes pipes) {
    int flag = Math.max(words.lastIndexOf("-v"), words.lastIndexOf("-loglevel"));
    try {
      return new ProgramLog(
          pipes.error(), flag < 0 ? Optional.empty() : words.stream().skip(flag + 1L).findFirst());
    } catch (IllegalArgumentException noLevel) {
      return new ProgramLog(pipes.error(), Optional.empty());
    }
  }
}
