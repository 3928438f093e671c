package io.kinema.internal.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Orientation;
import io.kinema.testing.Hex;
import java.nio.ByteBuffer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExifTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
4d4d002a 00000008 0001 0112 0003 00000001 00060000              | TURN_90
49492a00 08000000 0100 1201 0300 01000000 08000000              | TURN_270
457869660000 4d4d002a 00000008 0001 0112 0004 00000001 00000002 | MIRROR
4d4d002a 00000008 0002 0100 0003 00000001 00050000 0112 0003 00000001 00030000 | TURN_180
4d4d002a 00000008 0001 0100 0003 00000001 00050000 0112 0003 00000001 00030000 | UPRIGHT
4d4d002a 00000008 0001 0112 0003 00000001 00090000              | UPRIGHT
4d4d002a 00000008 0001 0112 0003 00000001 00000000              | UPRIGHT
4d4d002a 00000100                                               | UPRIGHT
""")
  void readsTheOrientation(String tiff, Orientation expected) {
    assertThat(Exif.orientation(ByteBuffer.wrap(Hex.bytes(tiff)))).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "4d4d002a 00000008 0000"})
  void aMissingTagIsMinusOne(String tiff) {
    assertThat(Exif.number(ByteBuffer.wrap(Hex.bytes(tiff)), Exif.COMPRESSION)).isEqualTo(-1);
  }
}
