package io.kinema.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Size;
import io.kinema.frame.VideoFrame;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;

/** Compares pictures and sounds. */
public final class Compare {
  private Compare() {}

  public static int distance(int rgb, int other) {
    return IntStream.of(0, 8, 16)
        .map(shift -> Math.abs((rgb >> shift & 0xff) - (other >> shift & 0xff)))
        .max()
        .orElseThrow();
  }

  /** Asserts the colour at a place, given as fractions of the width and height. */
  public static void assertColor(BufferedImage image, double x, double y, int rgb, int tolerance) {
    int found =
        image.getRGB(
            (int) Math.min(image.getWidth() - 1, x * image.getWidth()),
            (int) Math.min(image.getHeight() - 1, y * image.getHeight()));
    assertThat(distance(found, rgb))
        .as("%06x at %s,%s, not %06x", found & 0xffffff, x, y, rgb)
        .isLessThanOrEqualTo(tolerance);
  }

  /** Reads with the JDK's own decoders. */
  public static BufferedImage read(byte[] file) {
    try {
      return ImageIO.read(new ByteArrayInputStream(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Size sizeOf(BufferedImage image) {
    return Size.of(image.getWidth(), image.getHeight());
  }

  /** Red and green above, blue and white below. */
  public static BufferedImage quadrants(int width, int height) {
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        image.setRGB(
            x,
            y,
            y < height / 2
                ? x < width / 2 ? 0xff0000 : 0x00ff00
                : x < width / 2 ? 0x0000ff : 0xffffff);
      }
    }
    return image;
  }

  public static void assertQuadrants(BufferedImage image) {
    assertColor(image, 0.25, 0.25, 0xff0000, 24);
    assertColor(image, 0.75, 0.25, 0x00ff00, 24);
    assertColor(image, 0.25, 0.75, 0x0000ff, 24);
    assertColor(image, 0.75, 0.75, 0xffffff, 24);
  }

  public static double psnr(byte[] one, byte[] other) {
    assertThat(one).hasSameSizeAs(other);
    return 10
        * Math.log10(
            255.0
                * 255
                / IntStream.range(0, one.length)
                    .mapToDouble(i -> Math.pow((one[i] & 0xff) - (other[i] & 0xff), 2))
                    .average()
                    .orElseThrow());
  }

  /** Returns the signal-to-noise ratio in decibels of {@code found} from {@code shift} on. */
  public static double snr(float[] wanted, float[] found, int shift, int from, int to) {
    return 10
        * Math.log10(
            IntStream.range(from, to).mapToDouble(i -> wanted[i] * wanted[i]).sum()
                / IntStream.range(from, to)
                    .mapToDouble(i -> Math.pow(wanted[i] - found[i + shift], 2))
                    .sum());
  }

  /** A fingerprint of a frame's time and all its planes. */
  public static String fingerprint(VideoFrame frame) {
    java.util.zip.CRC32 sum = new java.util.zip.CRC32();
    IntStream.range(0, frame.pixelFormat().planeCount())
        .forEach(plane -> sum.update(frame.plane(plane)));
    return frame.time() + " " + frame.size() + " " + Long.toHexString(sum.getValue());
  }
}
