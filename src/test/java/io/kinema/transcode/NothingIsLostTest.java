package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.kinema.Media;
import io.kinema.cli.Main;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Required;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever goes wrong, the old output stays and no partial file is left. */
class NothingIsLostTest {
  @TempDir Path dir;
  private Path clip;
  private Path old;

  @BeforeEach
  void makeFiles() throws IOException {
    clip = Clips.withSound(dir.resolve("a.mp4"), 2);
    old = Files.writeString(dir.resolve("old.mp4"), "old");
  }

  private void assertUntouched() {
    assertThat(old).hasContent("old");
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4", "old.mp4");
    assertThat(Thread.getAllStackTraces().keySet())
        .extracting(Thread::getName)
        .noneMatch(name -> name.matches("kinema-(read|decode|filter|encode|write).*"));
  }

  private Running startEndless(CountDownLatch writing) {
    return Conversion.of(Source.of(Input.of(clip)).loopForever())
        .reencode()
        .overwrite()
        .onProgress(
            progress -> {
              if (progress.frames() > 60) {
                writing.countDown();
              }
            })
        .start(Output.of(old));
  }

  @Test
  void cancelRemovesThePartialFile() throws InterruptedException {
    CountDownLatch writing = new CountDownLatch(1);
    Running job = startEndless(writing);
    writing.await();
    job.cancel();
    assertThatThrownBy(job::await).isInstanceOf(CancelledException.class);
    assertUntouched();
  }

  @Test
  void stopFinalisesIt() throws InterruptedException {
    CountDownLatch writing = new CountDownLatch(1);
    Running job = startEndless(writing);
    writing.await();
    long frames = job.stop().streams().get(0).packets();
    assertThat(Clips.numbers(old))
        .hasSizeGreaterThan(60)
        .isEqualTo(IntStream.range(0, (int) frames).mapToObj(i -> i % 50).toList());
  }

  @Test
  void aFailureMidwayIsTheCause() {
    Error thrown = new AssertionError("mine");
    Conversion job = Media.convert(Input.of(clip).nativeSpeed()).overwrite();
    assertThatThrownBy(
            () ->
                job.video(
                        video ->
                            video.eachImage(
                                (image, time) -> {
                                  if (time.toMillis() > 300) {
                                    throw thrown;
                                  }
                                }))
                    .to(old))
        .isInstanceOf(MediaException.class)
        .cause()
        .isSameAs(thrown);
    assertThatThrownBy(
            () ->
                job.onProgress(
                        progress -> {
                          throw thrown;
                        })
                    .to(old))
        .isInstanceOf(MediaException.class)
        .cause()
        .isSameAs(thrown);
    assertThatThrownBy(
            () ->
                job.onProgress(
                        progress -> {
                          throw thrown;
                        })
                    .to(dir.resolve("list.m3u8")))
        .hasCause(thrown);
    assertUntouched();
  }

  @Test
  void aFullDiskIsAnIoError() {
    // A limit on file size fails a write as a full disk does, and needs no privileges.
    List<String> command =
        new ArrayList<>(
            List.of(
                Required.program("bash"), "-c", "trap '' XFSZ; ulimit -f 20; exec \"$@\"", "-"));
    command.addAll(
        Fork.java(Main.class, List.of("-XX:-UsePerfData"), "convert", clip, "-o", old, "-y"));
    Fork run = Fork.run(command, Map.of());
    assertThat(run.exit()).isEqualTo(1);
    assertThat(run.err()).contains("Cannot write " + old).hasLineCount(1);
    assertUntouched();
    assumeTrue(Files.exists(Path.of("/dev/full")), "needs /dev/full");
    assertThatThrownBy(() -> Media.convert(clip).to(Output.of("/dev/full").format("mkv")))
        .isInstanceOf(MediaIOException.class)
        .hasMessageContaining("space");
  }

  @Test
  void anUnwritableFolderAndAnOutputThatIsAnInputAreRefused() throws IOException {
    assertThatThrownBy(() -> Media.convert(clip).to("/proc/out.mp4"))
        .isInstanceOf(MediaIOException.class)
        .hasMessageContaining("/proc");
    assertThatThrownBy(() -> Media.convert(clip).to(dir.resolve("missing/out.mp4")))
        .hasMessageContaining("does not exist");
    Path link = Files.createSymbolicLink(dir.resolve("link.mp4"), clip);
    assertThatThrownBy(() -> Media.convert(clip).overwrite().to(link))
        .hasMessageContaining("also an input");
    assertThatThrownBy(() -> Clips.ffmpeg("-i {} {}", link, clip))
        .hasMessageContaining("also an input");
    Files.delete(link);
    assertThatThrownBy(() -> Media.convert(clip).from(ofSeconds(9)).overwrite().to(old))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("not one frame");
    assertThat(Clips.numbers(clip)).hasSize(50);
    assertUntouched();
  }

  @Test
  void noOutputIsNamedUntilTheWholeJobHasSucceeded() {
    Conversion job =
        Media.convert(clip)
            .overwrite()
            .onProgress(
                progress -> {
                  throw new IllegalStateException("at the last report");
                });
    assertThatThrownBy(() -> job.to(old)).hasRootCauseMessage("at the last report");
    Transcode two =
        Transcode.from(Input.of(clip))
            .to(Target.of(Output.of(old).overwrite()).duration(ofMillis(40)))
            .to(
                Target.of(Output.of(dir.resolve("b.mp4")))
                    .video(
                        Encoding.reencode()
                            .eachImage(
                                (image, time) -> {
                                  if (time.toMillis() > 900) {
                                    throw new IllegalStateException("near the end");
                                  }
                                })));
    assertThatThrownBy(two::run).hasRootCauseMessage("near the end");
    assertUntouched();
  }

  @Test
  void stoppingFromAFrameFunctionIsRefusedRatherThanDeadlocked() {
    CompletableFuture<Running> running = new CompletableFuture<>();
    running.complete(
        Media.convert(Input.generated("color=s=32x32"))
            .video(Encoding.reencode().eachImage((image, time) -> running.join().stop()))
            .start(Output.of(dir.resolve("b.mp4"))));
    assertThatThrownBy(running.join()::await)
        .rootCause()
        .hasMessageContaining("from another thread");
  }

  @Test
  void liveSegmentsSpareAnEarlierRecordingAndTheInput() throws IOException {
    Path earlier = Files.copy(clip, dir.resolve("00.mp4"));
    Output segments = Output.segments(dir.resolve("%02d.mp4"), ofSeconds(1)).live();
    assertThatThrownBy(() -> Media.convert(clip).to(segments))
        .hasMessageContaining("00.mp4: it exists");
    assertThatThrownBy(() -> Media.convert(earlier).to(segments.overwrite()))
        .hasMessageContaining("also an input");
    Media.convert(clip).reencode().to(segments.option("segment_start_number", "1"));
    assertThat(earlier).hasSameBinaryContentAs(clip);
    assertThat(Clips.numbers(dir.resolve("02.mp4"))).isEqualTo(Clips.range(25, 50));
  }
}
