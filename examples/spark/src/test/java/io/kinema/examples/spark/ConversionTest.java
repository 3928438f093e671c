package io.kinema.examples.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.track.VideoReader;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class ConversionTest {
  @TempDir Path folder;
  @TempDir Path notes;
  @TempDir Path scratch;
  private Path clip;

  /** Each frame is brighter than the last, and starts over after 20. */
  @BeforeEach
  void writeClip() {
    clip = folder.resolve("long.mkv");
    Media.ffmpeg(
            "-f",
            "lavfi",
            "-i",
            "color=s=160x120:r=25:d=24,geq=lum=25+10*mod(N\\,20):cb=128:cr=128",
            "-f",
            "lavfi",
            "-i",
            "sine=d=24",
            "-c:v",
            "mpeg4",
            "-q:v",
            "2",
            "-c:a",
            "aac",
            clip.toString())
        .run();
  }

  private static List<String> frames(Path file) {
    try (VideoReader video = Media.video(file)) {
      return video.stream()
          .map(frame -> frame.time().toMillis() + ": " + (frame.plane(0)[0] & 0xff) / 10)
          .toList();
    }
  }

  private void assertConverted(Path output) {
    assertThat(frames(output)).hasSize(600).isEqualTo(frames(clip));
    assertThat(Media.probe(output).streams())
        .extracting(stream -> stream.codec())
        .containsExactly("h264", "aac");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("long.mkv", "out.mp4");
  }

  @Test
  void theFramesAreTheSameThoughAnExecutorIsKilled() throws Exception {
    Files.createFile(notes.resolve("piece-3.stall"));
    SparkConf conf =
        Main.onLoopback(new SparkConf())
            .setMaster(BareClusterManager.MASTER)
            .setAppName("conversion")
            .set("spark.local.dir", scratch.toString());
    try (ExecutorProcesses executors = new ExecutorProcesses();
        JavaSparkContext spark = new JavaSparkContext(WatchedFileSystem.install(conf, notes))) {
      List<Process> both = List.of(executors.start(spark), executors.start(spark));
      ExecutorLossTest.await(
          () ->
              spark.sc().statusTracker().getExecutorInfos().length == 3
                  || !both.stream().allMatch(Process::isAlive));
      FutureTask<ConversionJob.Report> job =
          new FutureTask<>(
              () ->
                  ConversionJob.run(
                      spark,
                      WatchedFileSystem.path(clip),
                      WatchedFileSystem.path(folder.resolve("out.mp4"))));
      new Thread(job, "job").start();
      ExecutorLossTest.await(
          () -> job.isDone() || both.stream().anyMatch(each -> noted("stalled", each)));
      assertThat(job).isNotDone();
      int victim = noted("stalled", both.get(0)) ? 0 : 1;
      both.get(victim).destroyForcibly().waitFor();
      assertThat(job.get().pieces()).isEqualTo(8);
      assertThat(noted("piece-3", both.get(1 - victim)))
          .as("the lost piece is made again")
          .isTrue();
    }
    assertConverted(folder.resolve("out.mp4"));
  }

  private boolean noted(String what, Process process) {
    return Files.exists(notes.resolve(what + "@" + process.pid()));
  }

  /**
   * The class that the spark-submit script starts. The application's classes are on its class path
   * already.
   */
  @Test
  void sparkSubmitRunsIt() throws Exception {
    Path jar = scratch.resolve("empty.jar");
    new JarOutputStream(Files.newOutputStream(jar), new Manifest()).close();
    String command =
        "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED org.apache.spark.deploy.SparkSubmit --master local[2] --conf spark.ui.enabled=false --conf spark.driver.host=127.0.0.1 --class "
            + Main.class.getName();
    ProcessBuilder builder =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    builder.command().addAll(Arrays.asList(command.split(" ", -1)));
    builder
        .command()
        .addAll(List.of(jar.toString(), clip.toString(), folder.resolve("out.mp4").toString()));
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process process = builder.redirectError(new File("target/submit.log")).start();
    assertThat(process.inputReader().lines())
        .singleElement()
        .asString()
        .startsWith("8 pieces took");
    assertThat(process.waitFor()).isZero();
    assertConverted(folder.resolve("out.mp4"));
  }
}
