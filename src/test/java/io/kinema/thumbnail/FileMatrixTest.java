package io.kinema.thumbnail;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.codec.Encoder;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.Muxer;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Geometry;
import io.kinema.testing.Swatch;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Encoding;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Files of every orientation and pixel format, through every job and reader that makes a picture.
 */
public class FileMatrixTest {
  @TempDir Path dir;

  static Stream<Swatch> swatches() {
    List<String> formats =
        List.of("pal8", "gray", "rgb24", "rgba", "rgb48be", "yuv420p", "yuva420p", "yuv420p10le");
    List<Size> sizes = List.of(Size.of(64, 32), Size.of(37, 23), Size.of(1, 1));
    return Swatch.all()
        .filter(swatch -> formats.contains(swatch.format()) && sizes.contains(swatch.size()));
  }

  private Path store(Swatch swatch, Orientation orientation) {
    Output plain = Output.memory("matroska");
    try (VideoFrame frame = swatch.frame();
        Encoder<VideoFrame> encoder =
            Encoder.named(swatch.format().startsWith("yuv") ? "ffv1" : "png")
                .frameRate(Rational.of(25))
                .open(frame);
        Muxer muxer = Muxer.to(plain).stream(encoder.parameters()).open()) {
      Stream.of(encoder.encode(frame), encoder.finish())
          .flatMap(List::stream)
          .forEach(
              packet -> {
                try (packet) {
                  muxer.write(0, packet);
                }
              });
      muxer.finish();
    }
    try {
      // The flag turns anticlockwise, and mirrors afterwards.
      return Clips.make(
          dir.resolve("in.mkv"),
          "-display_rotation {} "
              + (orientation.mirrored() ? "-display_hflip " : "")
              + "-i {} -c copy",
          orientation.mirrored() ? orientation.degrees() : -orientation.degrees(),
          Files.write(dir.resolve("plain.mkv"), plain.bytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The rest of the matrix is slow; this part once ended the JVM. */
  @Test
  void aPictureThatIsStoredUpsideDownIsUpright() {
    thumbnailsAreUprightInEveryImageFormat(new Swatch("yuv420p", Size.of(64, 32)));
  }

  private static BufferedImage written(Consumer<Output> job, String format) {
    Output file = Output.memory(format);
    job.accept(file);
    return Compare.read(file.bytes());
  }

  @ParameterizedTest
  @Tag("slow")
  @MethodSource("swatches")
  void thumbnailsAreUprightInEveryImageFormat(Swatch swatch) {
    for (Orientation orientation : Orientation.values()) {
      Thumbnail whole = Media.thumbnail(store(swatch, orientation)).at(Duration.ZERO).quality(95);
      Map.of(
              whole,
              swatch.size().displayed(Rational.ONE, orientation),
              whole.fill(29, 27),
              Size.of(29, 27))
          .forEach(
              (job, size) ->
                  Stream.concat(
                          Stream.of(job.asImage()),
                          Stream.of("jpg", "png", "webp", "avif")
                              .map(format -> written(job::to, format)))
                      .forEach(
                          image -> {
                            assertThat(Compare.sizeOf(image)).isEqualTo(size);
                            swatch.assertShown(image, orientation);
                          }));
    }
  }

  @ParameterizedTest
  @Tag("slow")
  @MethodSource("swatches")
  void readersAndConversionsAreUpright(Swatch swatch) {
    for (Orientation orientation : Orientation.values()) {
      Path file = store(swatch, orientation);
      for (Size size :
          List.of(swatch.size().displayed(Rational.ONE, orientation), Size.of(29, 27))) {
        read(file, size).forEach(image -> swatch.assertShown(image, orientation));
      }
      Stream.<Consumer<Output>>of(
              Media.convert(file)::to,
              Media.convert(file).video(Encoding.auto().eachImage((image, time) -> {}))::to,
              Media.sheet(file).grid(1, 1).tileWidth(40).withoutTimes()::to)
          .forEach(
              job -> {
                Path picture = dir.resolve("out.png");
                job.accept(Output.of(picture).overwrite());
                swatch.assertShown(Media.thumbnail(picture).asImage(), orientation);
              });
    }
  }

  private static List<BufferedImage> read(Path file, Size size) {
    int count = size.width() * size.height();
    ByteBuffer rgb = ByteBuffer.allocateDirect(3 * count + 1);
    ByteBuffer bgra = ByteBuffer.allocate(4 * count).order(ByteOrder.LITTLE_ENDIAN);
    int[] argb = new int[count];
    float[] planes = new float[3 * count];
    try (VideoReader video = Media.video(file)) {
      assertThat(
              List.of(
                  video.pixels(size).readRgb(rgb),
                  video.pixels(size).readBgra(bgra),
                  video.pixels(size).read(argb),
                  video.pixels(size).read(planes)))
          .containsOnly(true);
      return List.of(
          video.images().iterator().next(),
          image(size, BufferedImage.TYPE_INT_RGB, at -> rgb.getInt(3 * at) >>> 8),
          image(size, BufferedImage.TYPE_INT_ARGB, at -> bgra.getInt(4 * at)),
          image(size, BufferedImage.TYPE_INT_ARGB, at -> argb[at]),
          image(
              size,
              BufferedImage.TYPE_INT_RGB,
              at ->
                  IntStream.range(0, 3)
                      .reduce(
                          0,
                          (sum, plane) ->
                              sum << 8 | Math.round(255 * planes[plane * count + at]))));
    }
  }

  private static BufferedImage image(Size size, int type, IntUnaryOperator pixels) {
    BufferedImage image = new BufferedImage(size.width(), size.height(), type);
    int[] all = IntStream.range(0, size.width() * size.height()).map(pixels).toArray();
    image.setRGB(0, 0, size.width(), size.height(), all, 0, size.width());
    return image;
  }

  @ParameterizedTest
  @EnumSource(Geometry.class)
  void aCallbackMayReturnAnyGeometry(Geometry geometry) {
    Swatch swatch = new Swatch("yuv420p", Size.of(37, 23));
    Path file = store(swatch, Orientation.UPRIGHT);
    for (String name : List.of("out.png", "out.jpg", "out.gif", "out.mp4", "out.webm")) {
      Media.convert(file).video(Encoding.auto().eachFrame(geometry::of)).to(dir.resolve(name));
      swatch.assertShown(Media.thumbnail(dir.resolve(name)).asImage());
    }
  }

  @Test
  void bottomUpVideoIsUpright() throws IOException {
    for (Size size : List.of(Size.of(64, 32), Size.of(36, 23))) {
      Swatch swatch = new Swatch("bgr24", size);
      Path stored = dir.resolve(size + ".bmp");
      try (VideoFrame frame = swatch.frame()) {
        ImageIO.write(frame.toImage(), "bmp", stored.toFile());
      }
      Path video =
          Clips.make(
              dir.resolve(size + ".avi"),
              "-i {} -vf vflip -c:v rawvideo -pix_fmt bgr24 -flipped_raw_rgb 1",
              stored);
      for (Path file : List.of(stored, video)) {
        swatch.assertShown(Media.thumbnail(file).asImage());
        read(file, size).forEach(swatch::assertShown);
      }
    }
  }
}
