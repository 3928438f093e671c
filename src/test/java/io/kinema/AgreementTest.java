package io.kinema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.kinema.frame.VideoFrame;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.track.MediaWriter;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Jobs that make the same decision make it alike. */
class AgreementTest {
  @TempDir Path dir;

  @Test
  void transparencyLiesOnWhiteInEveryJpeg() throws IOException {
    BufferedImage image = new BufferedImage(64, 64, BufferedImage.TYPE_INT_ARGB);
    IntStream.range(0, 64 * 32).forEach(i -> image.setRGB(i % 64, i / 64, 0x80ff0000));
    Path file = dir.resolve("a.png");
    ImageIO.write(image, "png", file.toFile());
    Media.thumbnail(file).to(dir.resolve("thumbnail.jpg"));
    Media.convert(file).to(dir.resolve("converted.jpg"));
    try (MediaWriter writer = Media.writer(dir.resolve("written.jpg")).video(1).open()) {
      writer.write(image);
      writer.finish();
    }
    for (String name : List.of("thumbnail.jpg", "converted.jpg", "written.jpg")) {
      BufferedImage found = Compare.read(Files.readAllBytes(dir.resolve(name)));
      Compare.assertColor(found, 0.5, 0.25, 0xff7f7f, 4);
      Compare.assertColor(found, 0.5, 0.75, 0xffffff, 2);
    }
  }

  @ParameterizedTest
  @CsvSource({"jpg,", "jpg,30", "jpg,95", "webp,", "webp,30"})
  void aQualityMeansTheSameInThumbnailsAndConversions(String extension, Integer quality)
      throws IOException {
    Path file =
        Clips.make(
            dir.resolve("a.png"), "-f lavfi -i mandelbrot=s=320x240 -frames:v 1 -pix_fmt rgb24");
    Path thumbnail = dir.resolve("thumbnail." + extension);
    Path converted = dir.resolve("converted." + extension);
    (quality == null ? Media.thumbnail(file) : Media.thumbnail(file).quality(quality))
        .to(thumbnail);
    (quality == null ? Media.convert(file) : Media.convert(file).quality(quality)).to(converted);
    assertThat(Files.size(converted)).isCloseTo(Files.size(thumbnail), withinPercentage(2));
  }

  @Test
  void aStillAndAStreamAreDeinterlacedAlike() {
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i {} -c:v ffv1",
            "testsrc2=s=128x96:r=50:d=0.4,tblend=all_mode=difference,weave,format=yuv444p");
    Media.convert(file).to(Output.sequence(dir.resolve("%d.png")));
    try (VideoFrame still = VideoFrame.of(Media.thumbnail(file).at(Duration.ZERO).asImage());
        VideoFrame streamed = VideoFrame.of(Media.thumbnail(dir.resolve("1.png")).asImage())) {
      assertThat(Compare.psnr(still.plane(0), streamed.plane(0))).isGreaterThan(45);
    }
  }
}
