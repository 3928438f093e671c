package io.kinema.command;

import io.kinema.core.MediaException;
import io.kinema.internal.Escape;
import io.kinema.internal.Log;
import io.kinema.transcode.Running;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/**
 * Runs a command as the programs' own processes do: the log starts with a banner, failures go there
 * and give exit code 1, and ffmpeg ends early on a {@code q} or a signal.
 */
final class Launcher {
  /** Also inside another protocol or a filter, as in {@code cache:pipe:0}. */
  private static final Pattern NAMES_STANDARD_INPUT =
      Pattern.compile("(pipe|fd)\\\\*:(?![1-9])|/dev/stdin|/fd/0");

  /** The program's, once a signal has ended it in good order. */
  private static final int SIGNALLED = 255;

  private Launcher() {}

  /** {@code starter} is told whether standard input is read for keys. */
  static int ffmpeg(
      List<String> words, Pipes pipes, BiFunction<Arguments, Boolean, Running> starter) {
    return exitCode(
        words,
        pipes,
        () -> {
          Arguments arguments = new Arguments(words, true);
          boolean readsKeys =
              arguments.listing.isEmpty()
                  && arguments.global.get("stdin").orElse("1").equals("1")
                  && arguments.inputs.stream()
                      .noneMatch(
                          input ->
                              input.url.equals("-")
                                  || NAMES_STANDARD_INPUT.matcher(input.url).find());
          if (arguments.listing.isEmpty()) {
            log(words, pipes).banner("ffmpeg", arguments.global);
          }
          Running job = starter.apply(arguments, readsKeys);
          Runtime.getRuntime()
              .addShutdownHook(
                  new Thread(
                      () -> {
                        if (!job.isDone()) {
                          stop(job);
                          Runtime.getRuntime().halt(SIGNALLED);
                        }
                      },
                      "kinema-signal"));
          if (readsKeys) {
            Thread keys = new Thread(() -> awaitQ(pipes.in(), job), "kinema-keys");
            keys.setDaemon(true);
            keys.start();
          }
          job.await();
        });
  }

  static int ffprobe(FfprobeCommand command, List<String> words, Pipes pipes) {
    return exitCode(
        words,
        pipes,
        () -> {
          ProbeArguments arguments = new ProbeArguments(words);
          if (arguments.listing.isEmpty()) {
            log(words, pipes).banner("ffprobe", arguments.global);
          }
          command.run();
        });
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
