package io.kinema.transcode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.frame.Notation;
import io.kinema.frame.VideoFrame;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Reference;
import io.kinema.track.VideoReader;
import io.kinema.transcode.edit.Padding;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PaddingTest {
  private static final int BARS = 0xc06020;

  @TempDir Path dir;

  /** The left half is red and the right half blue. */
  private Path halves(String size, String format) {
    return Clips.make(
        dir.resolve("in.mkv"),
        "-f lavfi -i {} -c:v ffv1",
        "color=s=%s:d=0.2,format=gbrp,geq=r='200*lt(X,W/2)':g=0:b='200*gte(X,W/2)',format=%s"
            .formatted(size, format));
  }

  @ParameterizedTest
  @CsvSource({
    "160x90,1,1,160x160",
    "160x90,9,16,160x284",
    "90x160,16,9,284x160",
    "161x91,1,1,160x160",
    "160x90,16,9,160x90",
    "161x91,16,9,161x91",
    "854x480,16,9,854x480"
  })
  void theCanvasIsTheSmallestOfTheShape(String picture, int wide, int high, String expected) {
    assertThat(new Padding(Rational.of(wide, high), 0).after(Notation.size(picture)))
        .hasToString(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "160x90,yuv420p",
    "161x91,yuv420p",
    "160x90,yuv422p10le",
    "160x90,bgr0",
    "160x90,gray",
    "160x90,yuva420p"
  })
  void barsOfAColourStandAboveAndBelow(String size, String format) {
    Path in = halves(size, format);
    Path out = dir.resolve("out.mkv");
    Media.convert(in).edit(Edit.pad(Rational.ONE, BARS)).video(Encoding.of("ffv1")).to(out);
    BufferedImage image = Clips.shown(out, 0.1);
    assertThat(Compare.sizeOf(image)).isEqualTo(Size.of(160, 160));
    for (double y : List.of(0.0, 0.19, 0.8, 0.999)) {
      Compare.assertColor(image, 0.3, y, BARS, 4);
    }
    for (double y : List.of(0.24, 0.75)) {
      Compare.assertColor(image, 0.01, y, Clips.shown(in, 0).getRGB(2, 9), 4);
      Compare.assertColor(image, 0.99, y, Clips.shown(in, 0).getRGB(150, 9), 4);
    }
    assertThat(Clips.times(out)).isEqualTo(Clips.times(in));
  }

  @Test
  void aTurnedVideoIsPaddedAsItIsShown() {
    Path flat = dir.resolve("flat.mp4");
    Media.convert(halves("160x90", "yuv420p")).to(flat);
    Path turned =
        Clips.make(dir.resolve("turned.mp4"), "-display_rotation -90 -i {} -c copy", flat);
    Path out = dir.resolve("out.mp4");
    Media.convert(turned).edit(Edit.pad(Rational.ONE, BARS)).to(out);
    BufferedImage image = Clips.shown(out, 0);
    Compare.assertColor(image, 0.1, 0.5, BARS, 6);
    Compare.assertColor(image, 0.9, 0.5, BARS, 6);
    Compare.assertColor(image, 0.5, 0.1, 0xc80000, 8);
    Compare.assertColor(image, 0.5, 0.9, 0x0000c8, 8);
  }

  @ParameterizedTest
  @ValueSource(strings = {"yuv420p", "yuv420p10le", "bgr0"})
  void blurredBarsHaveThePicturesColoursWithoutItsEdges(String format) {
    Path in = halves("320x180", format);
    Path out = dir.resolve("out.mkv");
    Media.convert(in).edit(Edit.padBlurred(Rational.of(9, 16))).video(Encoding.of("ffv1")).to(out);
    BufferedImage image = Clips.shown(out, 0.1);
    assertThat(Compare.sizeOf(image)).isEqualTo(Size.of(320, 570));
    for (double y : List.of(0.05, 0.95)) {
      Compare.assertColor(image, 0.05, y, 0xc80000, 8);
      Compare.assertColor(image, 0.95, y, 0x0000c8, 8);
      Compare.assertColor(image, 0.48, y, 0x7c004c, 24);
    }
    Compare.assertColor(image, 0.48, 0.5, 0xc80000, 8);
    assertThat(Clips.times(out)).isEqualTo(Clips.times(in));
  }

  @ParameterizedTest
  @ValueSource(strings = {"bgra", "yuva420p", "yuva444p10le"})
  void blurredBarsDoNotShowThroughATransparentPicture(String format) throws IOException {
    Path in =
        Clips.make(
            dir.resolve("in.mkv"),
            "-f lavfi -i {} -c:v ffv1",
            "color=s=160x90:d=0.2,format=gbrap,geq=r=200:g=0:b=0:a='255*gte(X,40)*gte(Y,20)',format="
                + format);
    Path out = dir.resolve("out.png");
    Media.convert(in).edit(Edit.padBlurred(Rational.ONE)).to(out);
    BufferedImage image = ImageIO.read(out.toFile());
    assertThat(image.getRGB(120, 44) >>> 24).isZero();
    assertThat(image.getRGB(20, 80) >>> 24).isZero();
    assertThat(image.getRGB(120, 150) >>> 24).isGreaterThan(250);
    Compare.assertColor(image, 0.75, 0.5, 0xc80000, 8);
    Compare.assertColor(image, 0.75, 0.95, 0xc80000, 8);
    Path wide = dir.resolve("wide.mkv");
    Media.convert(in).edit(Edit.padBlurred(Rational.of(3))).video(Encoding.of("ffv1")).to(wide);
    assertThat(Compare.sizeOf(Clips.shown(wide, 0))).isEqualTo(Size.of(270, 90));
    assertThat(Clips.times(wide)).isEqualTo(Clips.times(in));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void hdrStaysHdrAndWhiteBarsDoNotGlare(boolean blurred) {
    Path in =
        halves(
            "160x90",
            "yuv420p10le,setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc");
    Path out = dir.resolve("out.mkv");
    Media.convert(in)
        .edit(blurred ? Edit.padBlurred(Rational.ONE) : Edit.pad(Rational.ONE, 0xffffff))
        .video(Encoding.of("ffv1"))
        .to(out);
    assertThat(Reference.probe(out))
        .containsEntry("streams.stream.0.color_transfer", "smpte2084")
        .containsEntry("streams.stream.0.pix_fmt", "yuv420p10le");
    try (VideoReader video = Media.video(out);
        VideoFrame frame = video.frame(0)) {
      int luma = ByteBuffer.wrap(frame.plane(0)).order(ByteOrder.LITTLE_ENDIAN).getShort();
      // In PQ, the white of a page is about 570, and 940 is 10,000 nits.
      assertThat(luma).isBetween(blurred ? 100 : 500, 600);
    }
  }

  @Test
  void laterEditsSeeTheCanvasAndAnAbsurdOneIsRefused() {
    Path in = halves("160x90", "yuv420p");
    Path out = dir.resolve("out.mp4");
    Media.convert(in).edit(Edit.pad(Rational.ONE, BARS), Edit.crop(0, 128, 160, 32)).to(out);
    Compare.assertColor(Clips.shown(out, 0), 0.5, 0.5, BARS, 6);
    assertThatThrownBy(() -> Media.convert(in).edit(Edit.pad(Rational.of(1000), 0)).asBytes("mp4"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("90000x90");
  }
}
