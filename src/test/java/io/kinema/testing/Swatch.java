package io.kinema.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.VideoFrame;
import java.awt.image.BufferedImage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A picture whose every corner tells: red, green, blue and white quarters, the last one clear where
 * the format has alpha. One that is too small for quarters is all of one green.
 */
public record Swatch(String format, Size size) {
  private static final List<Integer> QUARTERS = List.of(0xe02020, 0x20c040, 0x2020e0, 0xffffff);
  private static final int PLAIN_QUARTER = 1;
  private static final int CLEAR_QUARTER = 3;

  /** Lossy formats and subsampled chroma stay within this many levels. */
  private static final int TOLERANCE = 24;

  /** Palette, grey, alpha, planar, packed and deep formats, at usual, odd and tiny sizes. */
  public static Stream<Swatch> all() {
    return Stream.of(
            "pal8 gray gray16le ya8 rgb24 bgr24 rgba rgb48be rgba64le gbrp gbrap16le gbrpf32le yuv420p yuvj422p yuv444p yuva420p yuv420p10le nv12 p010le yuyv422"
                .split(" "))
        .flatMap(
            format ->
                Stream.of(
                        Size.of(64, 32),
                        Size.of(37, 23),
                        Size.of(1, 1),
                        Size.of(3, 1),
                        Size.of(1, 5))
                    .map(size -> new Swatch(format, size)));
  }

  private boolean hasQuarters() {
    return Math.min(size.width(), size.height()) >= 16;
  }

  private int quarterAt(double x, double y) {
    return hasQuarters() ? (x < 0.5 ? 0 : 1) + (y < 0.5 ? 0 : 2) : PLAIN_QUARTER;
  }

  private int argb(int quarter) {
    boolean clear = quarter == CLEAR_QUARTER && PixelFormat.of(format).hasAlpha();
    return QUARTERS.get(quarter) | (clear ? 0 : 0xff000000);
  }

  public VideoFrame frame() {
    int width = size.width();
    byte[] indexes = new byte[width * size.height()];
    BufferedImage image = new BufferedImage(width, size.height(), BufferedImage.TYPE_INT_ARGB);
    for (int at = 0; at < indexes.length; at++) {
      int x = at % width;
      int y = at / width;
      indexes[at] = (byte) quarterAt((x + 0.5) / width, (y + 0.5) / size.height());
      image.setRGB(x, y, argb(indexes[at]));
    }
    if (format.equals("pal8")) {
      ByteBuffer palette = ByteBuffer.allocate(1024).order(ByteOrder.nativeOrder());
      IntStream.range(0, QUARTERS.size()).forEach(quarter -> palette.putInt(argb(quarter)));
      return VideoFrame.of(size, PixelFormat.of(format), indexes, palette.array());
    }
    try (VideoFrame rgba = VideoFrame.of(image)) {
      return rgba.convert(PixelFormat.of(format));
    }
  }

  public void assertShown(BufferedImage image) {
    assertShown(image, Orientation.UPRIGHT);
  }

  /** Checks a picture of any size. What is clear is checked only where the image has alpha. */
  public void assertShown(BufferedImage image, Orientation orientation) {
    for (double[] point : new double[][] {{.2, .2}, {.8, .2}, {.2, .8}, {.8, .8}}) {
      int wanted = argb(quarterAt(point[0], point[1]));
      double x = orientation.mirrored() ? 1 - point[0] : point[0];
      double y = point[1];
      for (int turned = 0; turned < orientation.degrees(); turned += 90) {
        double across = 1 - y;
        y = x;
        x = across;
      }
      int found = image.getRGB((int) (x * image.getWidth()), (int) (y * image.getHeight()));
      String where =
          "%s, %s: %08x at %.1f,%.1f, not %08x".formatted(this, orientation, found, x, y, wanted);
      if (image.getColorModel().hasAlpha()) {
        assertThat(found >>> 24).as(where).isCloseTo(wanted >>> 24, within(TOLERANCE));
      }
      if (wanted >>> 24 != 0) {
        assertThat(Compare.distance(found, format.matches("(gray|ya).*") ? grey(wanted) : wanted))
            .as(where)
            .isLessThanOrEqualTo(TOLERANCE);
      }
    }
  }

  private static int grey(int rgb) {
    return 0x010101
        * (int) (0.299 * (rgb >> 16 & 0xff) + 0.587 * (rgb >> 8 & 0xff) + 0.114 * (rgb & 0xff));
  }

  @Override
  public String toString() {
    return format + " " + size;
  }
}
