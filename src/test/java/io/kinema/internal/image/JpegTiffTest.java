package io.kinema.internal.image;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.UnsupportedMediaException;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JpegTiffTest {
  private static ByteBuffer tiff(int type) throws IOException {
    BufferedImage picture = new BufferedImage(16, 8, type);
    int[] samples = new int[16 * 8 * picture.getRaster().getNumBands()];
    Arrays.fill(samples, 128);
    picture.getRaster().setPixels(0, 0, 16, 8, samples);
    ImageWriter writer = ImageIO.getImageWritersByFormatName("tiff").next();
    ImageWriteParam settings = writer.getDefaultWriteParam();
    settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
    settings.setCompressionType("JPEG");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      writer.setOutput(out);
      writer.write(null, new IIOImage(picture, null, null), settings);
    }
    return ByteBuffer.wrap(bytes.toByteArray());
  }

  @ParameterizedTest
  @CsvSource({BufferedImage.TYPE_BYTE_GRAY + ", 1", BufferedImage.TYPE_3BYTE_BGR + ", 3"})
  void takesTheCompressionOff(int type, int bands) throws IOException {
    byte[] plain =
        requireNonNull(StillImage.of("tiff", tiff(type), Limits.defaults().withPixels(128), "it"))
            .rewritten()
            .orElseThrow();

    assertThat(Exif.number(ByteBuffer.wrap(plain), Exif.COMPRESSION)).isEqualTo(1);
    assertThat(
            ImageIO.read(new ByteArrayInputStream(plain))
                .getRaster()
                .getPixels(0, 0, 16, 8, (int[]) null))
        .hasSize(128 * bands)
        .containsOnly(128);
  }

  @Test
  void obeysTheLimitOfPixels() throws IOException {
    ByteBuffer file = tiff(BufferedImage.TYPE_BYTE_GRAY);

    assertThatThrownBy(() -> JpegTiff.uncompressed(file, Limits.defaults().withPixels(127), "it"))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("past the 127 pixels");
  }

  @Test
  void explainsDamage() {
    assertThatThrownBy(() -> JpegTiff.uncompressed(ByteBuffer.allocate(9), Limits.defaults(), "it"))
        .isInstanceOf(UnsupportedMediaException.class)
        .hasMessage("Cannot decode it: the JPEG inside it cannot be read");
  }
}
