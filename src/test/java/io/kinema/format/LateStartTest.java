package io.kinema.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.command.FfmpegCommand;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.RangeServer;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Edit;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Four seconds last four seconds, whether the file states their length or their end. */
class LateStartTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "a.mkv, 100, ''",
    "a.mkv, 2, ''",
    "a.nut, 100, ''",
    "a.flv, 2, ''",
    "a.mp4, 2, ''",
    "a.mp4, 100, -movflags frag_keyframe+frag_discont+delay_moov",
    "a.mp4, 2, -movflags frag_keyframe+delay_moov"
  })
  void fractionsAndFadesFollowTheTrueLength(String name, int start, String flags) {
    Path file =
        Clips.numbered(
            dir.resolve(name),
            100,
            "25",
            ("-c:v h264 -g 10 -output_ts_offset " + start + " " + flags).strip());
    MediaInfo info = Media.probe(file);
    assertThat(info.startTime()).isEqualTo(Duration.ofSeconds(start));
    assertThat(info.duration().orElseThrow().toMillis()).isCloseTo(4000, within(40L));
    assertThat(Clips.numberOf(Media.thumbnail(file).atFraction(0.51).asImage())).isBetween(50, 51);
    assertThat(Clips.numberOf(Media.thumbnail(file).atFraction(0.55).fast().asImage()))
        .isEqualTo(50);

    Path faded = dir.resolve("faded.mkv");
    assertThat(Media.convert(file).edit(Edit.fadeOut(Duration.ofSeconds(1))).to(faded).losses())
        .isEmpty();
    try (VideoReader video = Media.video(faded);
        VideoFrame last = video.frame(99)) {
      BufferedImage image = last.toImage();
      assertThat(image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth()))
          .satisfies(
              pixels ->
                  assertThat(IntStream.of(pixels).map(rgb -> rgb & 0xff).max().orElseThrow())
                      .isLessThan(40));
    }
  }

  @Test
  void aUrlIsCorrectedTooAndTheLogOfACommandIsNot() throws IOException {
    try (RangeServer server = new RangeServer(dir, 0)) {
      Path file =
          Clips.numbered(dir.resolve("a.mkv"), 100, "25", "-c:v h264 -g 10 -output_ts_offset 100");
      assertThat(Media.probe(Input.of(server.fresh("a.mkv"))).duration())
          .contains(Duration.ofSeconds(4));
      ByteArrayOutputStream log = new ByteArrayOutputStream();
      FfmpegCommand.of(Clips.words("-i {} -f null -", file)).stderr(log).run();
      assertThat(log.toString(StandardCharsets.UTF_8))
          .contains("Duration: 00:01:44.00, start: 100.0");
    }
  }

  @Test
  void aFileThatIsCutShortKeepsItsStatedLength() throws IOException {
    byte[] whole =
        Files.readAllBytes(
            Clips.numbered(dir.resolve("a.flv"), 200, "25", "-c:v h264 -g 10 -output_ts_offset 1"));
    Path half = Files.write(dir.resolve("half.flv"), Arrays.copyOf(whole, whole.length / 2));
    assertThat(Media.probe(half).duration().orElseThrow().toMillis()).isCloseTo(8000, within(40L));
  }
}
