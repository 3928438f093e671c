package io.kinema.thumbnail;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.core.Size;
import io.kinema.format.Demuxer;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Crafted;
import java.awt.image.DataBufferByte;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a small picture may leave undecoded. */
class ShownSizeTest {
  @TempDir Path dir;

  private byte[] av1(String source) {
    try (Demuxer one =
        Demuxer.open(
            Input.of(
                Clips.make(
                    dir.resolve("tile.ivf"),
                    "-f lavfi -i {} -frames:v 1 -c:v libaom-av1 -cpu-used 8 -crf 10",
                    source)))) {
      return one.read().orElseThrow().data();
    }
  }

  /**
   * The grid is grey all over. Only its preview has a red corner, which lies outside the tile that
   * is compared.
   */
  private Thumbnail greyWithPreview(String colour, Size size, int quarters) {
    byte[] tile = av1("color=gray:s=64x64");
    return Media.thumbnail(
        Input.of(
            Crafted.tiledAvif(
                List.of(
                    tile,
                    tile,
                    tile,
                    tile,
                    av1("color=" + colour + ":s=64x64,drawbox=0:0:24:24:red:t=fill")),
                size,
                quarters)));
  }

  @Test
  void aPreviewIsUsedOnlyIfItIsLargeEnoughAndShowsTheSame() {
    Thumbnail same = greyWithPreview("gray", Size.of(128, 128), 0);
    Compare.assertColor(same.fit(64, 64).asImage(), 0.1, 0.1, 0xff0000, 30);
    Compare.assertColor(
        greyWithPreview("gray", Size.of(128, 128), 1).fit(40, 40).asImage(),
        0.1,
        0.9,
        0xff0000,
        30);
    for (Thumbnail whole :
        List.of(
            same,
            same.fit(65, 65),
            same.fill(80, 20),
            greyWithPreview("white", Size.of(128, 128), 0).fit(32, 32),
            greyWithPreview("gray", Size.of(128, 100), 0).fit(32, 32))) {
      Compare.assertColor(whole.asImage(), 0.1, 0.1, 0x808080, 4);
    }
  }

  @Test
  void aKeyFrameWithoutDeblockingStaysAbove45Decibels() {
    Path coarse =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i mandelbrot=s=1280x720:start_scale=0.4 -frames:v 2 -c:v h264 -qmin 48 -qmax 48");
    BiFunction<Integer, UnaryOperator<Thumbnail>, byte[]> pixels =
        (width, way) ->
            ((DataBufferByte)
                    way.apply(Media.thumbnail(coarse).at(Duration.ZERO).fit(width, width))
                        .asImage()
                        .getRaster()
                        .getDataBuffer())
                .getData();
    assertThat(Compare.psnr(pixels.apply(320, Thumbnail::fast), pixels.apply(320, exact -> exact)))
        .isBetween(45.0, 99.0);
    assertThat(pixels.apply(640, Thumbnail::fast)).isEqualTo(pixels.apply(640, exact -> exact));
  }
}
