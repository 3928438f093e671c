package io.kinema.internal.image;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Limits;
import io.kinema.core.Orientation;
import io.kinema.testing.Hex;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StillImageTest {
  private static final String TURNED = "4d4d002a 00000008 0001 0112 0003 00000001 00060000";

  private static StillImage of(String codec, byte[] file) {
    return requireNonNull(StillImage.of(codec, ByteBuffer.wrap(file), Limits.defaults(), "it"));
  }

  /** Four pixels with the values 0 to 3, if their depth is two bits. */
  private static byte[] png(String depthAndType, String transparency) {
    return Hex.bytes(
        "89504e470d0a1a0a 0000000d 49484452 00000004 00000001"
            + depthAndType
            + "000000 00000000"
            + "%08x 74524e53 %s 00000000".formatted(transparency.length() / 2, transparency)
            + "00000016 65584966"
            + TURNED
            + "00000000 0000000a 49444154 789c63900600001d001c 00000000 00000000 49454e44 00000000");
  }

  @Test
  void givesFewGreysWithAClearOneAPalette() throws IOException {
    StillImage image = of("png", png("0200", "0001"));
    byte[] rewritten = image.rewritten().orElseThrow();

    assertThat(image.orientation()).isEqualTo(Orientation.TURN_90);
    assertThat(ImageIO.read(new ByteArrayInputStream(rewritten)).getRGB(0, 0, 4, 1, null, 0, 4))
        .containsExactly(0xff000000, 0x00555555, 0xffaaaaaa, 0xffffffff);
    assertThat(rewritten).endsWith(Hex.bytes("00000000 49454e44 ae426082"));
  }

  @ParameterizedTest
  @CsvSource({"0800, 0001", "0203, 0001", "0200, 01"})
  void leavesOtherPngsAlone(String depthAndType, String transparency) {
    assertThat(of("png", png(depthAndType, transparency)).rewritten()).isEmpty();
  }

  @Test
  void readsTheOrientationOfWebpAndTiff() {
    StillImage turned = new StillImage(Optional.empty(), Orientation.TURN_90);

    assertThat(of("webp", Hex.bytes("52494646 00000000 57454250 45584946 16000000" + TURNED)))
        .isEqualTo(turned);
    assertThat(of("tiff", Hex.bytes(TURNED))).isEqualTo(turned);
    assertThat(StillImage.of("mjpeg", ByteBuffer.allocate(0), Limits.defaults(), "it")).isNull();
  }
}
