package io.kinema.safety;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.kinema.Media;
import io.kinema.cli.Main;
import io.kinema.core.CancelledException;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Fork;
import io.kinema.testing.Required;
import io.kinema.track.VideoReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import org.bytedeco.javacpp.PointerScope;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("safety")
class MemoryTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"a.tif -compression_algo raw", "a.png -compression_level 0"})
  void aLargePictureNeedsNoHeap(String nameAndFlags) {
    String[] parts = nameAndFlags.split(" ", 2);
    Path scan =
        Clips.make(
            dir.resolve(parts[0]),
            "-f lavfi -i color=teal:s=6000x4000,format=rgb24 -frames:v 1 " + parts[1]);
    Fork.main(
            Main.class,
            List.of("-Xmx32m"),
            "thumbnail",
            scan,
            "--size",
            "60x",
            "-o",
            dir.resolve("b.png"))
        .succeeded();
    Compare.assertColor(Media.thumbnail(dir.resolve("b.png")).asImage(), 0.5, 0.5, 0x008080, 2);
  }

  public static final class Forgetful {
    public static void main(String[] args) {
      try (VideoReader video = Media.video(args[0])) {
        int frames = 0;
        while (video.read().isPresent()) {
          frames++;
        }
        System.out.print(frames + " " + Soak.peakResidentMegabytes());
      }
    }
  }

  @Test
  void tenThousandForgottenFramesAreSurvived() {
    Required.that(Files.exists(Path.of("/proc/self/status")), "Linux");
    Path second =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i color=s=1920x1080:r=100:d=1 -c:v mpeg2video -r 100 -g 100");
    String[] figures =
        Fork.main(
                Forgetful.class,
                List.of("-Xmx2g", "-Xms2g"),
                Clips.make(dir.resolve("b.mp4"), "-stream_loop 99 -i {} -c copy", second))
            .succeeded()
            .text()
            .split(" ", -1);
    assertThat(figures[0]).isEqualTo("10000");
    // They come to 31 GB.
    assertThat(Integer.parseInt(figures[1])).isLessThan(1000);
  }

  public static final class Hoarder {
    public static void main(String[] args) {
      List<VideoFrame> held = new ArrayList<>();
      try (PointerScope scope = new PointerScope();
          VideoReader video = Media.video(args[0])) {
        video.stream().map(VideoFrame::retain).forEach(held::add);
        Media.convert(args[0]).duration(ofMillis(200)).fit(192, 192).asBytes("webm");
        scope.deallocate();
      }
      System.out.print(
          held.stream().map(Clips::numberOf).toList()
              + " "
              + Clips.numberOf(Media.thumbnail(args[0]).at(ofSeconds(1)).fit(192, 192).asImage()));
    }
  }

  @Test
  void aSmallHeapAndACallersPointerScopeDoNoHarm() {
    Path clip = Clips.numbered(dir.resolve("a.mp4"), 100, "25", "-s 1920x1080 -c:v mpeg4 -q:v 4");
    assertThat(Fork.main(Hoarder.class, List.of("-Xmx64m"), clip).succeeded().text())
        .isEqualTo(Clips.upTo(100) + " 25");
  }

  @Test
  void closingDuringAReadOnAnotherThreadEndsIt() throws Exception {
    VideoReader video = Media.video(Input.generated("testsrc2"));
    CountDownLatch reading = new CountDownLatch(5);
    FutureTask<Throwable> reader =
        new FutureTask<>(() -> catchThrowable(() -> video.forEach(frame -> reading.countDown())));
    new Thread(reader).start();
    reading.await();
    video.close();
    assertThat(reader.get()).isInstanceOfAny(IllegalStateException.class, CancelledException.class);
  }
}
