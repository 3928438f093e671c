package io.kinema.track;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VideoReaderTest {
  @TempDir Path dir;

  @Test
  void manyFramesComeInTheOrderAsked() {
    try (VideoReader video = Media.video(Clips.withSound(dir.resolve("a.mp4"), 4))) {
      assertThat(video.frames(90, 3, 41, 3))
          .extracting(Clips::numberOf)
          .containsExactly(90, 3, 41, 3);
      assertThat(video.framesAt(List.of(ofSeconds(3), ofMillis(79), ofSeconds(99))))
          .extracting(Clips::numberOf)
          .containsExactly(75, 1, 99);
      assertThat(video.between(ofMillis(1010), ofMillis(1200)).map(Clips::numberOf))
          .isEqualTo(Clips.range(25, 30));
      assertThat(video.between(ofSeconds(9), ofSeconds(10))).isEmpty();
      assertThat(video.range(97, 200).map(Clips::numberOf)).containsExactly(97, 98, 99);
      assertThat(Clips.numberOf(video.keyFrameAt(ofMillis(1560)))).isEqualTo(30);
      assertThatThrownBy(() -> video.frame(100)).isInstanceOf(IndexOutOfBoundsException.class);
      assertThat(video.stream().count()).isEqualTo(100);
    }
  }

  @Test
  void exactAndEstimatedCountsAreToldApart() {
    // FLV states only the length of the whole, which here is the sound's.
    try (VideoReader video =
        Media.video(
            Clips.make(
                dir.resolve("a.flv"),
                "-f lavfi -i {} -f lavfi -i sine=d=4",
                Clips.numberedSource(50, "25")))) {
      assertThat(video.estimatedFrameCount().orElseThrow()).isGreaterThan(95);
      assertThat(video.frameCount()).isEqualTo(50);
    }
  }

  @Test
  void aRecordingWithoutDurationOrCuesCanBeSought() {
    Path file =
        Clips.numbered(dir.resolve("a.webm"), 400, "25", "-c:v vp8 -cpu-used 8 -g 30 -live 1");
    assertThat(Media.probe(file).duration()).contains(ofSeconds(16));
    try (VideoReader video = Media.video(file)) {
      assertThat(Clips.numberOf(video.frameAtFraction(0.75))).isEqualTo(300);
      assertThat(video.duration()).isEqualTo(ofSeconds(16));
      assertThat(Clips.numberOf(video.frameAt(ofSeconds(2)))).isEqualTo(50);
    }
  }

  @Test
  void everyFrameArrivesWhenTheSizeChanges() throws IOException {
    Path both = Clips.numbered(dir.resolve("a.h264"), 20, "25", "");
    Files.write(
        both,
        Files.readAllBytes(Clips.numbered(dir.resolve("b.h264"), 20, "25", "-s 384x128")),
        StandardOpenOption.APPEND);
    List<Integer> twice = Stream.concat(Clips.upTo(20).stream(), Clips.upTo(20).stream()).toList();
    assertThat(Clips.numbers(both)).isEqualTo(twice);
    Media.convert(both).reencode().to(dir.resolve("c.mp4"));
    assertThat(Clips.numbers(dir.resolve("c.mp4"))).isEqualTo(twice);
    assertThat(Clips.numbers(Clips.make(dir.resolve("d.mkv"), "-i {} -c:v ffv1", both)))
        .isEqualTo(twice);
  }

  @ParameterizedTest
  @CsvSource({"a.ts,-f mpegts", "a.mp4,-movflags +faststart"})
  void aFileThatIsCutShortGivesWhatIsReadableAndSaysSo(String name, String flags)
      throws IOException {
    byte[] whole = Files.readAllBytes(Clips.withSound(dir.resolve(name), 4, flags));
    Input half = Input.of(Arrays.copyOf(whole, whole.length / 2 / 188 * 188 + 77));
    try (VideoReader video = Media.video(half)) {
      assertThat(video.stream().map(Clips::numberOf).toList())
          .startsWith(Clips.upTo(35).toArray(Integer[]::new))
          .hasSizeLessThan(60);
      assertThat(video.damage()).isNotEmpty();
    }
    assertThat(Media.convert(half).to(dir.resolve("b.mkv")).warnings())
        .anyMatch(warning -> warning.contains("Damage"));
    assertThatThrownBy(() -> Clips.numbers(half.strict()))
        .isInstanceOf(InvalidMediaException.class);
    assertThatThrownBy(() -> Media.convert(half.strict()).to(dir.resolve("c.mkv")))
        .isInstanceOf(InvalidMediaException.class);
    assertThat(dir.resolve("c.mkv")).doesNotExist();
  }

  @Test
  void aStreamReadsForwardsAndSaysWhyNotBack() throws IOException {
    try (VideoReader video =
        Media.video(
            Input.of(
                new ByteArrayInputStream(
                    Files.readAllBytes(Clips.withSound(dir.resolve("a.mkv"), 12)))))) {
      assertThat(Clips.numberOf(video.frameAt(ofSeconds(9)))).isEqualTo(225);
      assertThatThrownBy(() -> video.frameAt(ofSeconds(1)))
          .isInstanceOf(UnsupportedMediaException.class)
          .hasMessageContaining("spooled()");
    }
  }

  @Test
  void aLoopBeginsAtASeekAndItsImagesCanBeKept() {
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i {} -f lavfi -i sine=d=10 -c:a flac",
            Clips.numberedSource(25, "25"));
    try (VideoReader video = Media.video(file)) {
      assertThat(video.duration()).isEqualTo(ofSeconds(1));
      video.seek(ofMillis(400));
      List<BufferedImage> kept = new ArrayList<>();
      video.images().forEach(kept::add);
      assertThat(kept.stream().map(Clips::numberOf)).isEqualTo(Clips.range(10, 25));
      List<Integer> numbers = new ArrayList<>();
      video.reusedImages().forEach(image -> numbers.add(Clips.numberOf(image)));
      assertThat(numbers).isEqualTo(Clips.upTo(25));
    }
  }
}
