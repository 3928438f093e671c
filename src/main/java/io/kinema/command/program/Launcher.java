package io.kinema.command.program;

import io.kinema.core.MediaException;
import io.kinema.internal.Daemons;
import io.kinema.internal.Escape;
import io.kinema.internal.Log;
import io.kinema.transcode.Running;
import io.kinema.transcode.engine.Run;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Runs a command as the programs' own processes do: the log starts with a banner, failures go there
 * and give exit code 1, and ffmpeg ends early on a {@code q} or a signal.
 */
public final class Launcher {
  /** Also inside another protocol or a filter, as in {@code cache:pipe:0}. */
  private static final Pattern NAMES_STANDARD_INPUT =
      Pattern.compile("\\A-\\z|(pipe|fd)\\\\*:(?![1-9])|/dev/stdin|/fd/0");

  /** ffmpeg's exit code after a signal has ended it cleanly. */
  private static final int SIGNALLED = 255;

  private Launcher() {}

  /** Returns the exit code. */
  public static int launch(String program, Invocation invocation) {
    try {
      if (program.equals("ffmpeg")) {
        ffmpeg(invocation.withInPlace(true));
      } else {
        ffprobe(invocation);
      }
      return 0;
    } catch (MediaException | IllegalArgumentException | IllegalStateException failure) {
      log(invocation).say(Log.FATAL, Escape.line(String.valueOf(failure.getMessage())));
      return 1;
    }
  }

  private static void ffmpeg(Invocation invocation) {
    Arguments arguments = new Arguments(invocation.words(), true);
    boolean readsKeys =
        arguments.listing == null
            && !arguments.global.isOff("stdin")
            && arguments.inputs.stream()
                .noneMatch(input -> NAMES_STANDARD_INPUT.matcher(input.url()).find());
    if (arguments.listing == null) {
      log(invocation).banner("ffmpeg", arguments.global);
    }
    Running job = FfmpegProgram.start(new Run(FfmpegProgram.job(invocation, arguments, readsKeys)));
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stopAndHalt(job), "kinema-signal"));
    if (readsKeys) {
      Daemons.start("kinema-keys", () -> awaitQ(invocation.stdin(), job));
    }
    job.await();
  }

  private static void ffprobe(Invocation invocation) {
    ProbeArguments arguments = new ProbeArguments(invocation.words());
    if (arguments.listing == null) {
      log(invocation).banner("ffprobe", arguments.global);
    }
    FfprobeProgram.run(invocation);
  }

  private static void stopAndHalt(Running job) {
    if (!job.isDone()) {
      stop(job);
      Runtime.getRuntime().halt(SIGNALLED);
    }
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

  /** The level is looked up by itself, since the failure may be in any other flag. */
  private static ProgramLog log(Invocation invocation) {
    List<String> words = invocation.words();
    int flag = Math.max(words.lastIndexOf("-v"), words.lastIndexOf("-loglevel"));
    try {
      return new ProgramLog(
          invocation.stderr(),
          flag < 0 ? Optional.empty() : words.stream().skip(flag + 1L).findFirst());
    } catch (IllegalArgumentException noLevel) {
      return new ProgramLog(invocation.stderr(), Optional.empty());
    }
  }
}
