package io.kinema.transcode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Loss;
import io.kinema.core.Rational;
import io.kinema.core.Result;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** CI runs these on both builds. */
class MaxSizeTest {
  @TempDir static Path home;
  private static Path noisy;
  @TempDir Path dir;

  @BeforeAll
  static void makeClip() {
    noisy =
        Clips.make(
            home.resolve("noisy.mp4"),
            "-f lavfi -i testsrc2=s=480x270:d=4,noise=alls=40:allf=t -f lavfi -i anoisesrc=d=4:seed=1 -ac 2 -c:v h264 -b:v 6M");
  }

  @ParameterizedTest
  @CsvSource({
    "1500000, a.mp4",
    "250000, a.mp4",
    "50000, a.mp4",
    "120000, a.webm",
    "400000, a.ts",
    "300000, a.avi",
    "30000, a.m4a",
    "30000, a.mp3",
    "16000, a.mp3",
    "15000, a.opus"
  })
  void theWholeClipTakesMostOfTheSizeAndNoMore(long bytes, String name) throws IOException {
    List<Double> fractions = new ArrayList<>();
    Result result =
        Media.convert(noisy)
            .maxSize(bytes)
            .onProgress(progress -> fractions.add(progress.fraction().orElseThrow()))
            .to(dir.resolve(name));
    assertThat(Files.size(dir.resolve(name))).isBetween(bytes * 8 / 10, bytes);
    assertThat(Double.parseDouble(Reference.probe(dir.resolve(name)).get("format.duration")))
        .isCloseTo(4, within(0.12));
    assertThat(fractions).isSorted().endsWith(1.0).containsOnlyOnce(1.0);
    assertThat(Clips.filesIn(dir)).containsExactly(name);
    Media.probe(dir.resolve(name))
        .video()
        .ifPresent(
            video -> {
              assertThat(Clips.times(dir.resolve(name))).hasSize(100);
              assertThat(
                      result.losses().stream()
                          .anyMatch(loss -> loss.reason() == Loss.Reason.RESOLUTION))
                  .isEqualTo(video.size().width() < 480);
            });
  }

  @Test
  void whatAStillPictureCannotUseGoesToTheSound() throws IOException {
    Path talk =
        Clips.make(
            dir.resolve("talk.mp4"),
            "-f lavfi -i smptebars=s=320x180:d=10 -f lavfi -i anoisesrc=d=10:seed=1 -ac 2 -b:a 192k -c:v h264");
    Media.convert(talk).maxSize(90_000).to(dir.resolve("a.mp4"));
    assertThat(Files.size(dir.resolve("a.mp4"))).isBetween(72_000L, 90_000L);
    assertThat(
            Integer.parseInt(
                Reference.probe(dir.resolve("a.mp4")).get("streams.stream.1.bit_rate")))
        .isGreaterThan(32_000);
  }

  @ParameterizedTest
  @CsvSource({"40000, gif", "5000, gif", "12000, webp"})
  void anAnimationGivesUpPixelsFramesAndColours(long bytes, String format) throws IOException {
    Path clip =
        Clips.make(dir.resolve("in.mp4"), "-f lavfi -i testsrc2=s=320x180:r=25:d=2 -c:v h264");
    Path small = dir.resolve("a." + format);
    Result result = Media.convert(clip).maxSize(bytes).to(small);
    assertThat(Files.size(small)).isBetween(bytes * 8 / 10, bytes);
    assertThat(result.warnings()).anyMatch(words -> words.contains("frames a second"));
    assertThat(Clips.times(small)).hasSizeBetween(4, 30);
    if (format.equals("gif")) {
      assertThat(Double.parseDouble(Reference.probe(small).get("format.duration")))
          .isCloseTo(2, within(0.05));
      BufferedImage image = ImageIO.read(small.toFile());
      assertThat(image.getWidth()).isLessThan(320);
      assertThat(
              Arrays.stream(
                      image.getRGB(
                          0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth()))
                  .distinct()
                  .count())
          .isBetween(4L, 64L);
      assertThat(result.losses()).extracting(Loss::reason).contains(Loss.Reason.COLOR);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"m4a", "mp3", "opus"})
  void aCoverThatIsTooLargeGivesWayToTheSound(String format) throws IOException {
    Path song =
        Clips.make(
            dir.resolve("in.mp3"),
            "-f lavfi -i sine=d=2 -f lavfi -i color=gray:s=400x400:d=0.04,format=gbrp,noise=alls=100 -map 0 -map 1 -ac 2 -c:v png -disposition:v attached_pic");
    Path small = dir.resolve("a." + format);
    Result result = Media.convert(song).maxSize(100_000).to(small);
    assertThat(Files.size(small)).isLessThanOrEqualTo(100_000);
    assertThat(Clips.seconds(small)).isCloseTo(2, within(0.12));
    assertThat(result.losses())
        .extracting(Loss::reason)
        .containsOnlyOnce(Loss.Reason.COVER)
        .doesNotContain(Loss.Reason.CHANNELS, Loss.Reason.SAMPLE_RATE);
  }

  @Test
  void anAnimationKeepsAFrameRateThatWasSet() throws IOException {
    Path small = dir.resolve("a.gif");
    Media.convert(noisy)
        .video(video -> video.frameRate(Rational.of(25)))
        .maxSize(900_000)
        .to(small);
    assertThat(Files.size(small)).isBetween(720_000L, 900_000L);
    assertThat(Clips.times(small)).hasSize(100);
    assertThat(Double.parseDouble(Reference.probe(small).get("format.duration")))
        .isCloseTo(4, within(0.12));
  }

  @Test
  void soundThatTakesNextToNothingIsLeftAlone() {
    Path quiet =
        Clips.make(
            dir.resolve("in.mp4"),
            "-i {} -f lavfi -i anullsrc=r=48000:cl=stereo:d=4 -map 0:v -map 1 -c:v copy",
            noisy);
    Media.convert(quiet).maxSize(15_000).to(dir.resolve("a.mp4"));
    assertThat(Clips.packets(dir.resolve("a.mp4"), "a")).isEqualTo(Clips.packets(quiet, "a"));
  }

  @Test
  void whatFitsIsCopied() {
    Media.convert(noisy).maxSize(20_000_000).to(dir.resolve("a.mp4"));
    assertThat(Clips.packets(dir.resolve("a.mp4"), "v")).isEqualTo(Clips.packets(noisy, "v"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "wav"})
  void anImpossibleSizeIsAnErrorThatGivesAPossibleOne(String format) {
    Throwable refusal =
        catchThrowable(() -> Media.convert(noisy).maxSize(2000).to(dir.resolve("a." + format)));
    assertThat(refusal).isInstanceOf(LimitExceededException.class);
    assertThat(Clips.filesIn(dir)).isEmpty();
    int possible = Integer.parseInt(refusal.getMessage().replaceFirst(".* (\\d+) bytes$", "$1"));
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    Media.convert(noisy).maxSize(possible).to(Output.of(stream, format));
    assertThat(stream.size()).isBetween(possible * 8 / 10, possible);
    assertThat(Times.seconds(Media.probe(Input.of(stream.toByteArray())).duration().orElseThrow()))
        .isCloseTo(4, within(0.12));
  }
}
