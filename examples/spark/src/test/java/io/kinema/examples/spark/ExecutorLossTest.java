package io.kinema.examples.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class ExecutorLossTest {
  // Two cores get eight tasks, so of 24 clips the fourth task has 09, 10 and 11.
  private static final int CLIPS = 24;
  private static final String HALF_DONE = "10.mp4";
  private static final String STALLED = "11.mp4";

  @TempDir Path input;
  @TempDir Path notes;
  @TempDir Path scratch;

  @Test
  void everyOutputAppearsOnceThoughAnExecutorIsKilled() throws Exception {
    Map<String, Integer> colours = writeClips();
    Files.createFile(notes.resolve(STALLED + ".stall"));
    Path output = scratch.resolve("out");
    SparkConf conf =
        Main.onLoopback(new SparkConf())
            .setMaster(BareClusterManager.MASTER)
            .setAppName("executor loss")
            .set("spark.local.dir", scratch.resolve("spark").toString());

    try (ExecutorProcesses executors = new ExecutorProcesses();
        JavaSparkContext spark = new JavaSparkContext(WatchedFileSystem.install(conf, notes))) {
      List<Process> both = List.of(executors.start(spark), executors.start(spark));
      // The driver is listed too.
      await(
          () ->
              spark.sc().statusTracker().getExecutorInfos().length == 3
                  || !both.stream().allMatch(Process::isAlive));
      assertThat(both).as("see target/executor-*.log").allMatch(Process::isAlive);
      var target = new org.apache.hadoop.fs.Path(output.toUri());
      FutureTask<Integer> job =
          new FutureTask<>(() -> ThumbnailJob.run(spark, WatchedFileSystem.path(input), target));
      new Thread(job, "job").start();

      await(() -> job.isDone() || both.stream().anyMatch(each -> noted("stalled", each)));
      assertThat(job).isNotDone();
      Process victim = both.get(noted("stalled", both.get(0)) ? 0 : 1);
      Process survivor = both.get(1 - both.indexOf(victim));
      assertThat(noted(HALF_DONE, victim)).isTrue();
      assertThat(noted(HALF_DONE, survivor) || noted(STALLED, survivor)).isFalse();
      assertThat(output.toFile().list()).containsExactly("_temporary");
      assertThat(thumbnailsOfFourthTask(output)).as("the victim's half-done work").hasSize(2);

      victim.destroyForcibly().waitFor();

      assertThat(job.get()).isEqualTo(CLIPS);
      assertThat(noted(HALF_DONE, survivor)).as("finished work done again").isTrue();
      assertThat(noted(STALLED, survivor)).as("unfinished work taken over").isTrue();
    }

    Results results = new Results(output);
    assertThat(results.files()).containsExactlyInAnyOrderElementsOf(colours.keySet());
    for (Map.Entry<String, Integer> clip : colours.entrySet()) {
      results.assertClip(clip.getKey(), clip.getValue());
    }
    results.assertNoLeftovers();
  }

  private Map<String, Integer> writeClips() throws IOException {
    Map<String, Integer> colours = new TreeMap<>();
    for (int i = 0; i < CLIPS; i++) {
      String name = "%02d.mp4".formatted(i);
      colours.put(name, 0x303030 + 0x500000 * (i / 9) + 0x5000 * (i / 3 % 3) + 0x50 * (i % 3));
      Clips.write(input.resolve(name), colours.get(name));
    }
    return colours;
  }

  private boolean noted(String what, Process process) {
    return Files.exists(notes.resolve(what + "@" + process.pid()));
  }

  /** Lists only the first attempt's folder, because the other executor changes the rest. */
  private static List<Path> thumbnailsOfFourthTask(Path output) throws IOException {
    try (Stream<Path> attempts = Files.list(output.resolve("_temporary/0/_temporary"))) {
      Path attempt = attempts.filter(path -> path.toString().endsWith("_000003_0")).findAny().get();
      try (Stream<Path> thumbnails = Files.list(attempt.resolve("thumbnails"))) {
        return thumbnails.toList();
      }
    }
  }

  static void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      Thread.sleep(50);
    }
  }
}
