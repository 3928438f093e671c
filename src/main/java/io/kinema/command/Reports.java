package io.kinema.command;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.Times;
import io.kinema.internal.io.Protocols;
import io.kinema.transcode.plan.JobListener;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What one run of a command line prints and writes beside its outputs: the log, statistics and
 * progress.
 */
final class Reports implements JobListener, AutoCloseable {
  private static final List<String> LEVELS =
      List.of("quiet", "panic", "fatal", "error", "warning", "info", "verbose", "debug", "trace");

  private final Section global;
  private final List<String> listing;
  private final Pipes pipes;
  private final Consumer<Progress> onProgress;
  private final int level;
  private final boolean stats;
  private final boolean benchmark;
  private final Optional<String> progress;
  private final Optional<String> videoStatistics;
  private final Optional<String> sessionFile;
  private final Map<String, OutputStream> files = new HashMap<>();
  private boolean midLine;

  Reports(Arguments arguments, Pipes pipes, Consumer<Progress> onProgress) {
    listing = arguments.listing;
    global = listing.isEmpty() ? arguments.global : new Section("", List.of());
    this.onProgress = onProgress;
    this.pipes = pipes;
    level = global.get("loglevel").map(Reports::level).orElse(Log.INFO);
    stats = global.get("stats").map("1"::equals).orElse(level >= Log.INFO);
    benchmark = global.isOn("benchmark");
    progress = global.get("progress");
    videoStatistics =
        global
            .get("vstats_file")
            .or(
                () ->
                    Optional.of(
                            "vstats_"
                                + LocalTime.now(ZoneId.systemDefault())
                                    .toString()
                                    .replace(":", "")
                                    .substring(0, 4)
                                + ".log")
                        .filter(name -> global.isOn("vstats")));
    sessionFile = global.get("sdp_file");
    // There is no banner and no prompt, so these ask for what is so anyway.
    Stream.of(
            "hide_banner",
            "stdin",
            "vstats",
            "y",
            "n",
            "xerror",
            "abort_on",
            "ignore_unknown",
            "copy_unknown")
        .forEach(global::isOn);
    progress
        .filter(url -> pipes.named(url).isEmpty() && !Protocols.scheme(url).equals("file"))
        .ifPresent(
            url -> {
              throw new IllegalArgumentException(
                  "-progress takes a file, pipe:1 or pipe:2; onProgress() gives the figures to Java");
            });
  }

  private static int level(String text) {
    String name =
        text.replaceAll("[+-]?(repeat|level|time|datetime)\\+?", "").replaceFirst("^\\+", "");
    if (name.isEmpty() || name.matches("-?\\d{1,3}")) {
      return name.isEmpty() ? Log.INFO : Integer.parseInt(name);
    }
    if (!LEVELS.contains(name)) {
      throw new IllegalArgumentException(
          "There is no log level '" + text + "'; there are " + LEVELS);
    }
    return 8 * (LEVELS.indexOf(name) - 1);
  }

  @Override
  public void planned(Plan plan) {
    say(Log.INFO, plan.toString());
  }

  @Override
  public void log(Log.Line line) {
    say(line.level(), line.text());
  }

  @Override
  public void videoStatistics(Supplier<String> line) {
    videoStatistics.ifPresent(file -> write(file, line.get() + "\n"));
  }

  @Override
  public void sessionDescription(String text) {
    write(sessionFile.orElse("-"), text);
  }

  @Override
  public Result around(Supplier<Result> run) {
    if (!listing.isEmpty()) {
      Pipes.print(pipes.out(), Listings.text(listing.get(0), listing.get(1)));
      return new Result(new Plan(List.of()), Duration.ZERO, Duration.ZERO, List.of(), List.of());
    }
    Runnable restore = Log.raiseLevel(level);
    Duration cpuBefore = cpuTime();
    try (Reports open = this) {
      Result result = run.get();
      result.warnings().forEach(warning -> open.say(Log.WARNING, warning));
      if (midLine) {
        Pipes.print(pipes.error(), "\n");
      }
      midLine = false;
      if (benchmark) {
        say(
            Log.INFO,
            String.format(
                Locale.ROOT,
                "bench: utime=%.3fs rtime=%.3fs",
                Times.seconds(cpuTime().minus(cpuBefore)),
                Times.seconds(result.elapsed())));
      }
      if (global.get("abort_on").isPresent()
          && result.streams().stream().filter(stream -> stream.packets() == 0).count()
              >= (global.get("abort_on").orElse("").contains("stream")
                  ? 1
                  : result.streams().size())) {
        throw new InvalidMediaException("An output is empty, and -abort_on makes that a failure");
      }
      return result;
    } finally {
      restore.run();
    }
  }

  private Duration cpuTime() {
    return benchmark
        ? ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO)
        : Duration.ZERO;
  }

  synchronized void say(int severity, String text) {
    if (severity <= level && !text.contains("[OpenH264] this =")) {
      Pipes.print(
          pipes.error(), (midLine ? "\n" : "") + text.replaceAll("[\\p{Cc}&&[^\n\t]]", "?") + "\n");
      midLine = false;
    }
  }

  @Override
  public void progress(Progress now) {
    onProgress.accept(now);
    print(now);
  }

  private synchronized void print(Progress now) {
    double seconds = Times.seconds(now.position());
    String bitRate =
        seconds > 0
            ? String.format(Locale.ROOT, "%.1fkbits/s", now.bytes() * 8 / seconds / 1000)
            : "N/A";
    double rate = now.frames() / Math.max(0.001, Times.seconds(now.elapsed()));
    if (stats) {
      Pipes.print(
          pipes.error(),
          String.format(
              Locale.ROOT,
              "frame=%5d fps=%3.0f size=%8dKiB time=%s bitrate=%14s speed=%.3gx    \r",
              now.frames(),
              rate,
              now.bytes() / 1024,
              Times.clock(now.position()).replaceFirst(".$", ""),
              bitRate,
              now.speed()));
      midLine = true;
    }
    progress.ifPresent(
        url ->
            write(
                url,
                String.format(
                    Locale.ROOT,
                    "frame=%d\nfps=%.2f\nbitrate=%s\ntotal_size=%d\nout_time_us=%d\nout_time_ms=%<d\nout_time=%s000\nspeed=%.3gx\nprogress=%s\n",
                    now.frames(),
                    rate,
                    bitRate,
                    now.bytes(),
                    Times.micros(now.position()),
                    Times.clock(now.position()),
                    now.speed(),
                    now.fraction().orElse(0) >= 1 ? "end" : "continue")));
  }

  private synchronized void write(String url, String text) {
    Pipes.print(
        pipes
            .named(url)
            .orElseGet(
                () ->
                    files.computeIfAbsent(
                        url,
                        name -> {
                          try {
                            return Files.newOutputStream(Path.of(name.replaceFirst("^file:", "")));
                          } catch (IOException e) {
                            throw Errors.of(e, "write " + name);
                          }
                        })),
        text);
  }

  @Override
  public synchronized void close() {
    if (midLine) {
      Pipes.print(pipes.error(), "\n");
    }
    Closing.all(files.values());
  }
}
