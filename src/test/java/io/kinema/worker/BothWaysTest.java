package io.kinema.worker;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.kinema.Media;
import io.kinema.batch.Batch;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Progress;
import io.kinema.core.TimeRange;
import io.kinema.internal.io.Staging;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Required;
import io.kinema.transcode.Analyzer;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Edit;
import io.kinema.transcode.Source;
import io.kinema.transcode.Target;
import io.kinema.transcode.Transcode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each job gives the same in a worker as in this process, reports its progress, and can be
 * cancelled.
 */
class BothWaysTest {
  @TempDir static Path home;
  private static WorkerPool pool;
  private static Path clip;
  @TempDir Path dir;

  /** Writes into a folder; {@code pool} is null for this process. */
  interface Job {
    void run(WorkerPool pool, Input input, Path folder, Consumer<Progress> listener)
        throws IOException;
  }

  @BeforeAll
  static void start() {
    clip = Clips.withSound(home.resolve("a.mp4"), 2);
    pool = WorkerPool.builder().size(2).start();
  }

  @AfterAll
  static void stop() {
    pool.close();
  }

  static Stream<Named<Job>> jobs() {
    return Stream.of(
        Named.of(
            "convert",
            (pool, in, to, told) ->
                (pool == null ? Media.convert(in) : pool.convert(in))
                    .onProgress(told)
                    .to(to.resolve("a.ts"))),
        Named.of(
            "join",
            (pool, in, to, told) ->
                (pool == null ? Media.join(in, in) : pool.convert(Source.joined(List.of(in, in))))
                    .onProgress(told)
                    .to(to.resolve("a.wav"))),
        Named.of(
            "transcode",
            (pool, in, to, told) ->
                (pool == null ? Transcode.from(in) : pool.transcode(in))
                    .to(Target.of(Output.of(to.resolve("a.wav"))))
                    .to(Target.of(Output.of(to.resolve("a.m3u8"))))
                    .onProgress(told)
                    .run()),
        Named.of(
            "edit",
            (pool, in, to, told) ->
                (pool == null ? Media.convert(in) : pool.convert(in))
                    .edit(
                        Edit.keep(TimeRange.ofSeconds(0.5, 2)),
                        Edit.overlay(Input.generated("color=red:s=8x8:d=0.04")).at(2, 2),
                        Edit.mixAudio(in, 0.5),
                        Edit.fadeOut(ofSeconds(1)),
                        Edit.loudness(-20))
                    .maxSize(30_000)
                    .onProgress(told)
                    .to(to.resolve("a.mp4"))),
        Named.of(
            "ladder",
            (pool, in, to, told) ->
                (pool == null ? Media.ladder(in) : pool.ladder(in))
                    .onProgress(told)
                    .to(to.resolve("a.mpd"))),
        Named.of(
            "tag",
            (pool, in, to, told) ->
                (pool == null ? Media.tag(in) : pool.tag(in))
                    .tag("title", "A")
                    .cover(in)
                    .onProgress(told)
                    .to(to.resolve("a.mp4"))),
        Named.of(
            "analyze",
            (pool, in, to, told) ->
                Files.writeString(
                    to.resolve("a.txt"),
                    (pool == null ? Media.analyze(in) : pool.analyze(in))
                        .onProgress(told)
                        .run()
                        .toString())),
        Named.of(
            "sheet",
            (pool, in, to, told) ->
                (pool == null ? Media.sheet(in) : pool.sheet(in))
                    .grid(3, 2)
                    .onProgress(told)
                    .to(to.resolve("a.png"))),
        Named.of(
            "storyboard",
            (pool, in, to, told) ->
                assertThat(
                        (pool == null ? Media.storyboard(in) : pool.storyboard(in))
                            .tiles(6)
                            .grid(2, 2)
                            .onProgress(told)
                            .to(to.resolve("a.vtt")))
                    .containsExactly(to.resolve("a-1.jpg"), to.resolve("a-2.jpg"))),
        Named.of(
            "preview",
            (pool, in, to, told) ->
                (pool == null ? Media.preview(in) : pool.preview(in))
                    .fit(96, 96)
                    .onProgress(told)
                    .to(to.resolve("a.gif"))),
        Named.of(
            "waveform",
            (pool, in, to, told) ->
                (pool == null ? Media.waveform(in) : pool.waveform(in))
                    .size(100, 20)
                    .onProgress(told)
                    .to(to.resolve("a.png"))));
  }

  @ParameterizedTest
  @MethodSource("jobs")
  void theFilesAreTheSame(Job job) throws IOException {
    Path here = Files.createDirectory(dir.resolve("here"));
    Path there = Files.createDirectory(dir.resolve("there"));
    for (Path folder : List.of(here, there)) {
      List<Double> fractions = new ArrayList<>();
      job.run(
          folder.equals(here) ? null : pool,
          Input.of(Files.readAllBytes(clip)),
          folder,
          progress -> progress.fraction().ifPresent(fractions::add));
      assertThat(fractions).isSorted().endsWith(1.0);
    }
    assertThat(tree(there))
        .isNotEmpty()
        .isEqualTo(tree(here))
        .allSatisfy(
            name -> assertThat(there.resolve(name)).hasSameBinaryContentAs(here.resolve(name)));
  }

  private static List<Path> tree(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(Files::isRegularFile).map(folder::relativize).sorted().toList();
    }
  }

  @Test
  void aBatchOfEditsGoesOnPastAFileThatTheyDoNotSuit() throws IOException {
    Path files = Files.createDirectory(dir.resolve("in"));
    Files.copy(clip, files.resolve("long.mp4"));
    Clips.withSound(files.resolve("short.mp4"), 1);
    Path report = dir.resolve("report.jsonl");
    for (Batch batch :
        List.of(Media.batch(files).overwrite(), Media.batch(files).overwrite().workers(pool))) {
      Edit late = Edit.keep(TimeRange.ofSeconds(1.6, 2));
      assertThat(
              List.of(
                  batch.convert(dir.resolve("out"), "mp4", job -> job.edit(late)),
                  batch.ladders(dir.resolve("out"), "m3u8", job -> job.edit(late))))
          .allMatch(summary -> summary.done() == 1 && summary.failed() == 1);
      assertThat(Clips.numbers(dir.resolve("out/long.mp4.mp4"))).isEqualTo(Clips.range(40, 50));
      assertThat(Clips.numbers(Input.of(dir.resolve("out/long.mp4.m3u8")).followReferences()))
          .isEqualTo(Clips.range(40, 50));
      String title = "t" + Files.size(files.resolve("short.mp4"));
      assertThat(batch.tagInPlace(job -> job.tag("title", title)).done()).isEqualTo(2);
      assertThat(Media.probe(files.resolve("short.mp4")).tag("title")).contains(title);
    }
    assertThat(
            Media.batch(files).workers(pool).report(report).analyze(Analyzer::withoutScenes).done())
        .isEqualTo(2);
    assertThat(Media.batch(files).report(report).analyze(job -> job).skipped()).isEqualTo(2);
    assertThat(report)
        .content()
        .contains("\"findings\":{\"scenes\":[],\"silences\":[],\"loudness\":{\"integrated\":-21.");
  }

  @ParameterizedTest
  @MethodSource("jobs")
  void anInterruptCancelsAndABadInputFails(Job job) {
    for (WorkerPool where : Arrays.asList(null, pool)) {
      assertThatThrownBy(() -> job.run(where, Input.of(new byte[64]), dir, progress -> {}))
          .isInstanceOf(InvalidMediaException.class);
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> job.run(where, Input.of(clip), dir, progress -> {}))
          .isInstanceOf(CancelledException.class);
      assertThat(Thread.interrupted()).isTrue();
      assertThat(Clips.filesIn(dir)).isEmpty();
    }
  }

  @Test
  void aLinkIsWrittenThroughEvenIfItDanglesOrLeadsToAnotherMount() throws IOException {
    Required.that(Files.isWritable(Path.of("/dev/shm")), "/dev/shm");
    Path other = Files.createTempDirectory(Path.of("/dev/shm"), "links");
    try {
      for (Conversion job : List.of(Media.convert(clip), pool.convert(clip))) {
        Path link = Files.createSymbolicLink(dir.resolve("link.mkv"), other.resolve("real.mkv"));
        job.to(link);
        assertThatThrownBy(() -> job.to(link)).hasMessageContaining("exists");
        job.duration(ofSeconds(1)).overwrite().to(link);
        assertThat(link).isSymbolicLink();
        assertThat(Clips.filesIn(other)).containsExactly("real.mkv");
        assertThat(Clips.numbers(other.resolve("real.mkv"))).isEqualTo(Clips.upTo(25));
        Files.delete(link);
        Files.delete(other.resolve("real.mkv"));
      }
    } finally {
      Staging.deleteTree(other);
    }
  }

  @Test
  void replacingKeepsTheOwnerAndGroup() throws IOException {
    Path old = Files.writeString(dir.resolve("old.mkv"), "old");
    assumeTrue(Files.getOwner(old).getName().equals("root"), "only root may give a file away");
    Files.setAttribute(old, "unix:uid", 1234);
    Files.setAttribute(old, "unix:gid", 2345);
    for (Conversion job : List.of(Media.convert(clip), pool.convert(clip))) {
      job.overwrite().to(old);
      assertThat(Files.readAttributes(old, "unix:uid,gid"))
          .containsEntry("uid", 1234)
          .containsEntry("gid", 2345);
    }
  }

  @Test
  void aWorkerThatCannotStartSaysWhy() {
    assertThatThrownBy(() -> WorkerPool.builder().size(1).jvmOptions("-XX:+NoSuchFlag").start())
        .isInstanceOf(WorkerCrashedException.class)
        .hasMessageContaining("Unrecognized VM option 'NoSuchFlag'");
  }

  @Test
  void onlyPropertiesReachAWorkerFromTheEnvironment() {
    Map<String, String> environment =
        new HashMap<>(
            Map.of(
                "JAVA_TOOL_OPTIONS",
                "-XX:+UseG1GC -Da=\"b c\" -javaagent:x.jar -Dcom.sun.management.jmxremote.port=1",
                "JDK_JAVA_OPTIONS",
                "-XX:+UseZGC"));
    WorkerCommand.tidy(environment);
    assertThat(environment).isEqualTo(Map.of("JAVA_TOOL_OPTIONS", "-Da=\"b c\""));
  }
}
