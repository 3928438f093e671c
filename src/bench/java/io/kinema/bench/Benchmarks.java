package io.kinema.bench;

import static org.bytedeco.ffmpeg.global.avutil.AV_LOG_WARNING;
import static org.bytedeco.ffmpeg.global.avutil.av_log_set_level;

import io.kinema.internal.Natives;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Checks that the peers agree, times them in turn for several rounds in this JVM, and prints
 * medians. Arguments: a pattern of names, and the rounds.
 */
public final class Benchmarks {
  private static final int WARM_UP_ROUNDS = 20;

  private Benchmarks() {}

  public static void main(String[] args) throws Exception {
    Material.make();
    // JavaCV prints a line for each file at the default level.
    Natives.load();
    av_log_set_level(AV_LOG_WARNING);
    Pattern wanted = Pattern.compile(args[0], Pattern.CASE_INSENSITIVE);
    for (Contest contest : Contest.all()) {
      if (wanted.matcher(contest.name()).find()) {
        run(contest, Integer.parseInt(args[1]));
      }
    }
    if (wanted.matcher("Memory").find()) {
      Footprint.report();
    }
  }

  private static void run(Contest contest, int rounds) throws Exception {
    Map<String, List<Double>> millis = new LinkedHashMap<>();
    Map<String, String> remarks = new LinkedHashMap<>();
    long slowest = 0;
    LessWork.traffic();
    for (Map.Entry<String, Callable<Object>> peer : contest.peers().entrySet()) {
      long began = System.nanoTime();
      Duration busyBefore = busy();
      Object result = peer.getValue().call();
      double cores = (double) busy().minus(busyBefore).toNanos() / (System.nanoTime() - began);
      long took = (System.nanoTime() - began) / 1_000_000;
      remarks.put(
          peer.getKey(),
          (took > 5000 && cores > 0.5 ? "; %.2f cores busy".formatted(cores) : "")
              + LessWork.traffic()
              + (result instanceof Path file && Files.size(file) > 1_000_000
                  ? "; writes %.2f MB".formatted(Files.size(file) / 1e6)
                  : ""));
      Object found = contest.check().apply(result);
      if (!found.equals(contest.expected())) {
        throw new IllegalStateException(
            peer.getKey()
                + " gives "
                + found
                + " for '"
                + contest.name()
                + "', not "
                + contest.expected());
      }
      slowest = Math.max(slowest, took);
    }
    // A job of milliseconds needs some hundred runs before the JIT has compiled it.
    int warmUps = slowest < 2500 ? WARM_UP_ROUNDS : slowest < 8000 ? 2 : 0;
    // Many short turns spread a burst of the host's other work over all peers.
    int timed = slowest < 2500 ? 4 * rounds : slowest < 30_000 ? rounds : Math.min(2, rounds);
    for (int round = -warmUps; round < timed; round++) {
      for (String peer : contest.peers().keySet()) {
        double time = time(contest, peer);
        if (round >= 0) {
          millis.computeIfAbsent(peer, none -> new ArrayList<>()).add(time);
        }
      }
    }
    millis.values().forEach(Collections::sort);
    double own = median(millis.get("Kinema"));
    System.out.println(contest.name());
    millis.forEach(
        (peer, times) ->
            System.out.printf(
                "  %-14s %9.1f ms (%.1f to %.1f), %.2f x Kinema's%s%n",
                peer,
                median(times),
                times.get(0),
                times.get(times.size() - 1),
                median(times) / own,
                remarks.get(peer)));
  }

  private static Duration busy() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
  }

  private static double median(List<Double> sorted) {
    return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
  }

  private static double time(Contest contest, String peer) throws RunnerException {
    return 1
        / new Runner(
                new OptionsBuilder()
                    .include(OneJob.class.getName())
                    .param("contest", contest.name())
                    .param("peer", peer)
                    .forks(0)
                    .threads(contest.threads())
                    .mode(Mode.Throughput)
                    .timeUnit(TimeUnit.MILLISECONDS)
                    .warmupIterations(0)
                    .measurementIterations(1)
                    .measurementTime(TimeValue.milliseconds(contest.threads() > 1 ? 2000 : 400))
                    .shouldFailOnError(true)
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .runSingle()
            .getPrimaryResult()
            .getScore();
  }
}
