package io.kinema.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Size;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.track.MediaWriter;
import io.kinema.track.VideoReader;
import java.awt.image.BufferedImage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameTest {
  @TempDir Path dir;

  @Test
  void everyWidthConvertsToItsLastColumn() {
    for (int width :
        IntStream.concat(IntStream.rangeClosed(1, 130), IntStream.of(500, 1030, 1294)).toArray()) {
      byte[] luma = new byte[width * 6];
      byte[] chroma = new byte[(width + 1) / 2 * 3];
      Arrays.fill(chroma, (byte) 128);
      for (int i = 0; i < luma.length; i++) {
        luma[i] = (byte) (i % width == width - 1 ? 235 : 16);
      }
      try (VideoFrame frame =
          VideoFrame.of(Size.of(width, 6), PixelFormat.YUV420P, luma, chroma, chroma)) {
        for (PixelFormat format : List.of(PixelFormat.RGBA, PixelFormat.BGR24, PixelFormat.GRAY)) {
          try (VideoFrame converted = frame.convert(format)) {
            byte[] pixels = converted.plane(0);
            int step = converted.rowBytes(0) / width;
            assertThat(pixels[pixels.length - step] & 0xff)
                .as("%d wide, %s", width, format)
                .isGreaterThanOrEqualTo(252);
            if (width > 1) {
              assertThat(pixels[pixels.length - 2 * step] & 0xff).isLessThanOrEqualTo(3);
            }
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13})
  void everyImageTypeAndItsSubimageKeepsItsColours(int type) {
    BufferedImage whole = new BufferedImage(80, 60, type);
    whole.createGraphics().drawImage(Compare.quadrants(80, 60), 0, 0, null);
    for (BufferedImage image : List.of(whole, whole.getSubimage(20, 10, 40, 40))) {
      Output png = Output.memory("png");
      try (MediaWriter writer = Media.writer(png).video(1).open()) {
        writer.write(image);
        writer.finish();
      }
      // What the image looks like on screen: getRGB would brighten the grey types.
      BufferedImage drawn =
          new BufferedImage(image.getWidth(), image.getHeight(), BufferedImage.TYPE_INT_RGB);
      drawn.createGraphics().drawImage(image, 0, 0, null);
      BufferedImage back = Compare.read(png.bytes());
      assertThat(back.getRGB(0, 0, back.getWidth(), back.getHeight(), null, 0, back.getWidth()))
          .isEqualTo(
              drawn.getRGB(0, 0, back.getWidth(), back.getHeight(), null, 0, back.getWidth()));
    }
  }

  @Test
  void keptFramesOutliveTheirReaderAndLentOnesSaySo() {
    List<VideoFrame> kept = new ArrayList<>();
    List<VideoFrame> lent = new ArrayList<>();
    List<BufferedImage> images = new ArrayList<>();
    List<byte[]> planes = new ArrayList<>();
    try (VideoReader video = Media.video(Clips.numbered(dir.resolve("a.mp4"), 10, "25", ""))) {
      for (VideoFrame frame : video) {
        kept.add(frame.retain());
        lent.add(frame);
        images.add(frame.toImage());
        planes.add(frame.plane(0));
      }
    }
    assertThat(kept).extracting(Clips::numberOf).isEqualTo(Clips.upTo(10));
    assertThat(images).extracting(Clips::numberOf).isEqualTo(Clips.upTo(10));
    assertThat(planes.get(7)).isEqualTo(kept.get(7).plane(0)).isNotEqualTo(planes.get(6));
    lent.forEach(
        frame ->
            assertThatThrownBy(frame::toImage)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("retain()"));
  }

  @Test
  void samplesGoBothWays() {
    try (AudioFrame frame =
            AudioFrame.of(new short[] {16384, -16384, 0, 8192}, 8000, ChannelLayout.STEREO);
        AudioFrame planar = frame.convert(SampleFormat.FLOAT_PLANAR)) {
      assertThat(planar.toFloats()).containsExactly(0.5f, -0.5f, 0, 0.25f);
      assertThat(planar.toShorts()).containsExactly(16384, -16384, 0, 8192);
      assertThat(ByteBuffer.wrap(planar.plane(1)).order(ByteOrder.nativeOrder()).getFloat(4))
          .isEqualTo(0.25f);
    }
  }

  @Test
  void sizesAreCheckedBeforeNativeCodeSeesThem() {
    assertThatThrownBy(() -> VideoFrame.of(Size.of(16, 16), PixelFormat.RGB24, new byte[10]))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("768");
    assertThatThrownBy(
            () -> VideoFrame.of(Compare.quadrants(8, 8)).scale(Size.of(100_000, 100_000)))
        .isInstanceOf(LimitExceededException.class);
  }
}
