package io.kinema.track;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PixelReaderTest {
  private static final Size SIZE = Size.of(10, 6);

  @TempDir Path dir;

  @Test
  void eachLayoutHasTheUprightColours() throws IOException {
    Path picture = dir.resolve("a.png");
    ImageIO.write(Compare.quadrants(128, 96), "png", picture.toFile());
    Path stored =
        Clips.make(
            dir.resolve("a.mp4"),
            "-loop 1 -i {} -frames:v 4 -vf transpose=clock -pix_fmt yuv420p",
            picture);
    try (VideoReader video =
        Media.video(
            Clips.make(dir.resolve("b.mp4"), "-display_rotation 90 -i {} -c copy", stored))) {
      PixelReader pixels = video.pixels(SIZE);
      ByteBuffer rgb = ByteBuffer.allocateDirect(185).position(5);
      ByteBuffer bgra = ByteBuffer.allocate(240).order(ByteOrder.LITTLE_ENDIAN);
      int[] argb = new int[60];
      float[] planes = new float[180];
      assertThatThrownBy(() -> pixels.read(new int[59]))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("60 ints");
      assertThat(
              List.of(
                  pixels.readRgb(rgb),
                  pixels.readBgra(bgra),
                  pixels.read(argb),
                  pixels.read(planes),
                  pixels.read(argb)))
          .containsExactly(true, true, true, true, false);
      assertThat(rgb.position()).isEqualTo(5);
      Map.of(0, 0xff0000, 9, 0x00ff00, 50, 0x0000ff, 59, 0xffffff)
          .forEach(
              (at, colour) -> {
                int floats =
                    Math.round(255 * planes[at]) << 16
                        | Math.round(255 * planes[60 + at]) << 8
                        | Math.round(255 * planes[120 + at]);
                assertThat(List.of(rgb.getInt(4 + 3 * at), bgra.getInt(4 * at), argb[at], floats))
                    .allSatisfy(
                        found -> assertThat(Compare.distance(found, colour)).isLessThan(12));
                assertThat(argb[at] >>> 24).isEqualTo(255);
              });
      assertThat(IntStream.range(0, 180).mapToDouble(i -> planes[i]))
          .allMatch(value -> value >= 0 && value <= 1)
          .anyMatch(value -> value > 0.99);
    }
  }

  @Test
  void aCoarseClockLosesNoFrameAndASeekIsFollowed() {
    try (VideoReader video = Media.video(Clips.numbered(dir.resolve("a.mkv"), 30, "30", ""))) {
      PixelReader pixels = video.pixels(Size.of(192, 64), Rational.of(30));
      BufferedImage image = new BufferedImage(192, 64, BufferedImage.TYPE_INT_ARGB_PRE);
      int[] argb = ((DataBufferInt) image.getRaster().getDataBuffer()).getData();
      List<Integer> found = new ArrayList<>();
      while (pixels.read(argb)) {
        found.add(Clips.numberOf(image));
      }
      assertThat(found).isEqualTo(Clips.upTo(30));
      video.seek(ofMillis(500));
      pixels.read(argb);
      pixels.read(argb);
      assertThat(Clips.numberOf(image)).isEqualTo(16);
    }
  }

  @ParameterizedTest
  @CsvSource({"rgb24,10", "rgba,10", "rgba,32"})
  void whiteIsWhite(String format, int side) {
    try (VideoReader video =
        Media.video(Input.generated("color=white:s=32x32:d=1,format=" + format))) {
      int[] argb = new int[side * side];
      float[] planes = new float[3 * side * side];
      PixelReader pixels = video.pixels(Size.of(side, side));
      pixels.read(argb);
      pixels.read(planes);
      assertThat(Integer.toHexString(argb[0]) + " " + planes[0]).isEqualTo("ffffffff 1.0");
    }
  }

  @Test
  void alphaIsPremultiplied() {
    try (VideoReader video =
        Media.video(Input.generated("color=0xff8000@0.5:s=32x32:d=1,format=rgba"))) {
      int[] argb = new int[60];
      video.pixels(SIZE).read(argb);
      BufferedImage image = new BufferedImage(10, 6, BufferedImage.TYPE_INT_ARGB_PRE);
      try (VideoFrame frame = video.read().orElseThrow()) {
        frame.toImage(image);
      }
      assertThat(Compare.distance(argb[0], 0x804000)).isLessThan(3);
      assertThat(Compare.distance(image.getRGB(9, 5), 0xff8000)).isLessThan(4);
      assertThat(List.of(argb[0] >>> 24, image.getRGB(9, 5) >>> 24))
          .allMatch(alpha -> Math.abs(alpha - 127) < 2);
    }
  }

  @ParameterizedTest
  @CsvSource({"2,0,0 5 10 15", "20,1600,16 16 17 17 18 18 19 19", "3,1000,10 13 16"})
  void aRateSkipsOrRepeatsFrames(int rate, int startMillis, String numbers) {
    try (VideoReader video = Media.video(Clips.numbered(dir.resolve("a.mp4"), 20, "10", ""))) {
      video.seek(ofMillis(startMillis));
      PixelReader pixels = video.pixels(Size.of(192, 64), Rational.of(rate));
      BufferedImage image = new BufferedImage(192, 64, BufferedImage.TYPE_INT_ARGB_PRE);
      List<String> found = new ArrayList<>();
      while (pixels.read(((DataBufferInt) image.getRaster().getDataBuffer()).getData())) {
        assertThat(pixels.time().toMillis()).isEqualTo(startMillis + found.size() * 1000L / rate);
        found.add(Integer.toString(Clips.numberOf(image)));
      }
      assertThat(String.join(" ", found)).isEqualTo(numbers);
    }
  }
}
