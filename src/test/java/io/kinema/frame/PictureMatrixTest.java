package io.kinema.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bytedeco.ffmpeg.global.swscale.sws_isSupportedInput;
import static org.bytedeco.ffmpeg.global.swscale.sws_isSupportedOutput;

import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.codec.Decoder;
import io.kinema.codec.Encoder;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.filter.FilterGraph;
import io.kinema.internal.Closing;
import io.kinema.internal.media.Pixels;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Compare;
import io.kinema.testing.Geometry;
import io.kinema.testing.Swatch;
import io.kinema.track.MediaWriter;
import java.awt.image.BufferedImage;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Frames of every geometry, through every call that takes a frame. */
public class PictureMatrixTest {
  private static final Size OTHER = Size.of(51, 45);

  static Stream<Swatch> swatches() {
    return Swatch.all();
  }

  static Stream<PixelFormat> formats() {
    return PixelFormat.all().stream()
        .filter(format -> !Pixels.isHardware(Pixels.id(format.name())));
  }

  private static void inEachGeometry(Swatch swatch, Consumer<VideoFrame> check) {
    try (VideoFrame source = swatch.frame()) {
      for (Geometry geometry : Geometry.values()) {
        try (VideoFrame frame = geometry.of(source)) {
          check.accept(frame);
        } catch (AssertionError | RuntimeException e) {
          throw new AssertionError(swatch + ", " + geometry + ": " + e, e);
        }
      }
    }
  }

  private static BufferedImage imageOf(VideoFrame owned) {
    try (owned) {
      return owned.toImage();
    }
  }

  private static VideoFrame filter(String filters, VideoFrame frame) {
    try (FilterGraph graph = FilterGraph.of(filters)) {
      graph.send(frame);
      graph.end();
      return graph.receiveVideo().orElseThrow();
    }
  }

  @ParameterizedTest
  @Tag("slow")
  @MethodSource("swatches")
  void imagesAreUprightInEveryOrientation(Swatch swatch) {
    inEachGeometry(
        swatch,
        stored -> {
          for (Orientation orientation : Orientation.values()) {
            try (VideoFrame frame = stored.withOrientation(orientation)) {
              BufferedImage whole = frame.toImage();
              assertThat(Compare.sizeOf(whole))
                  .isEqualTo(swatch.size().displayed(Rational.ONE, orientation));
              swatch.assertShown(whole, orientation);
              for (int type :
                  new int[] {
                    BufferedImage.TYPE_3BYTE_BGR,
                    BufferedImage.TYPE_4BYTE_ABGR,
                    BufferedImage.TYPE_INT_ARGB_PRE
                  }) {
                for (Size size : List.of(frame.displaySize(), OTHER)) {
                  swatch.assertShown(
                      frame.toImage(new BufferedImage(size.width(), size.height(), type)),
                      orientation);
                }
              }
            }
          }
        });
  }

  @ParameterizedTest
  @MethodSource("swatches")
  void conversionsKeepThePicture(Swatch swatch) {
    inEachGeometry(
        swatch,
        frame -> {
          for (Size size : List.of(swatch.size(), OTHER)) {
            swatch.assertShown(imageOf(frame.convert(size, PixelFormat.RGBA)));
            swatch.assertShown(imageOf(frame.convert(size, PixelFormat.YUV420P)));
            // libswscale makes no palette.
            if (!swatch.format().equals("pal8")) {
              swatch.assertShown(imageOf(frame.scale(size)));
            }
          }
        });
  }

  @ParameterizedTest
  @Tag("slow")
  @MethodSource("swatches")
  void filtersKeepThePicture(Swatch swatch) {
    // With this, the scaler has nothing to do but copy, which is what goes wrong on a negative
    // stride.
    String copying = "format=rgba,scale=out_primaries=bt709";
    Map<String, Orientation> effects =
        Map.of(
            "null",
            Orientation.UPRIGHT,
            "scale=51:45,format=rgba",
            Orientation.UPRIGHT,
            "hflip",
            Orientation.MIRROR,
            "vflip",
            Orientation.MIRROR_TURN_180,
            "format=rgba,transpose=clock",
            Orientation.TURN_90,
            copying,
            Orientation.UPRIGHT,
            "format=rgba,vflip," + copying,
            Orientation.MIRROR_TURN_180,
            copying + ",vflip",
            Orientation.MIRROR_TURN_180,
            "format=rgba,vflip=enable=0," + copying,
            Orientation.UPRIGHT);
    inEachGeometry(
        swatch,
        frame ->
            effects.forEach(
                (filters, effect) -> swatch.assertShown(imageOf(filter(filters, frame)), effect)));
  }

  @ParameterizedTest
  @Tag("slow")
  @MethodSource("swatches")
  void encodersAndWritersGetThePicture(Swatch swatch) {
    inEachGeometry(
        swatch,
        frame -> {
          for (String name : List.of("rawvideo", "png", "mjpeg", "ffvhuff")) {
            List<PixelFormat> taken = Codec.encoder(name).pixelFormats();
            boolean refusesIt =
                switch (name) {
                  case "mjpeg" -> !swatch.format().startsWith("yuvj");
                  case "ffvhuff" -> swatch.size().width() % 2 != 0;
                  default -> false;
                };
            if ((taken.isEmpty() || taken.contains(frame.pixelFormat())) && !refusesIt) {
              swatch.assertShown(roundTrip(name, frame));
            }
          }
          Output file = Output.memory("nut");
          try (MediaWriter writer = Media.writer(file).video(25).videoCodec("png").open()) {
            writer.write(frame);
            writer.finish();
          }
          swatch.assertShown(Media.thumbnail(Input.of(file.bytes())).asImage());
        });
  }

  private static BufferedImage roundTrip(String name, VideoFrame frame) {
    try (Encoder<VideoFrame> encoder = Encoder.named(name).frameRate(Rational.of(25)).open(frame);
        Packet packet =
            encoder.encode(frame).stream().findFirst().orElseGet(() -> encoder.finish().get(0));
        Decoder<VideoFrame> decoder = Decoder.video(encoder.parameters()).open()) {
      return imageOf(
          decoder.decode(packet).stream().findFirst().orElseGet(() -> decoder.finish().get(0)));
    }
  }

  /** Noise also has values that no decoder would give, such as 16 bits where 10 belong. */
  @ParameterizedTest
  @MethodSource("formats")
  void noGeometryChangesAPixelInAnyFormat(PixelFormat format) {
    int id = Pixels.id(format.name());
    Random random = new Random(1);
    // A Bayer picture is made of whole cells.
    Size odd = format.name().startsWith("bayer") ? Size.of(34, 6) : Size.of(33, 7);
    for (Size size : List.of(Size.of(1, 1), Size.of(2, 2), odd, Size.of(64, 16))) {
      byte[][] planes = new byte[format.planeCount()][];
      for (int plane = 0; plane < planes.length; plane++) {
        planes[plane] =
            new byte
                [Pixels.rowBytes(id, size.width(), plane) * Pixels.rows(id, size.height(), plane)];
        random.nextBytes(planes[plane]);
      }
      try (VideoFrame source = VideoFrame.of(size, format, planes)) {
        List<String> wanted = results(source);
        for (Geometry geometry : Geometry.values()) {
          try (VideoFrame frame = geometry.of(source)) {
            assertThat(IntStream.range(0, planes.length).mapToObj(frame::plane))
                .containsExactly(planes);
            assertThat(results(frame)).as(size + " " + geometry).isEqualTo(wanted);
          }
        }
      }
    }
  }

  /** libswscale has a short cut for many pairs of formats, each with edges of its own. */
  @ParameterizedTest
  @Tag("slow")
  @CsvSource({"8, 8", "9, 8", "8, 7", "1, 1"})
  void anyColourFormatBecomesAnyOtherUpToTheLastPixel(int width, int height) {
    Size size = Size.of(width, height);
    List<VideoFrame> sources = new ArrayList<>();
    try (VideoFrame green = new Swatch("rgba", Size.of(2, 2)).frame()) {
      for (PixelFormat format : formats().toList()) {
        int id = Pixels.id(format.name());
        if (Pixels.components(id) >= 3
            && format.bitDepth() >= 8
            && !format.name().endsWith("be")
            && sws_isSupportedInput(id) != 0
            && sws_isSupportedOutput(id) != 0) {
          sources.add(green.convert(size, format));
        }
      }
      assertThat(sources).hasSizeGreaterThan(90);
      for (VideoFrame source : sources) {
        assertThat(
                sources.stream()
                    .map(VideoFrame::pixelFormat)
                    .filter(target -> !staysGreen(source, target)))
            .as("wrong from %s", source)
            .isEmpty();
      }
    } finally {
      Closing.all(sources);
    }
  }

  private static boolean staysGreen(VideoFrame source, PixelFormat target) {
    try (VideoFrame converted = source.convert(target);
        VideoFrame shown = converted.convert(PixelFormat.of("argb"))) {
      IntBuffer pixels = ByteBuffer.wrap(shown.plane(0)).asIntBuffer();
      return IntStream.range(0, pixels.limit())
          .allMatch(at -> Compare.distance(pixels.get(at), 0x20c040) <= 16);
    }
  }

  private static List<String> results(VideoFrame frame) {
    return Stream.<Supplier<VideoFrame>>of(
            () -> frame.scale(frame.size()),
            () -> frame.convert(PixelFormat.RGBA),
            () -> frame.convert(OTHER, PixelFormat.YUV420P),
            () -> VideoFrame.of(frame.toImage()))
        .map(
            call -> {
              try (VideoFrame result = call.get()) {
                return Compare.fingerprint(result);
              } catch (UnsupportedMediaException e) {
                return e.getMessage();
              }
            })
        .toList();
  }
}
