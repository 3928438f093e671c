package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.testing.Hex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignatureTest {
  private static ByteSource source(byte[] bytes) {
    return Sources.of(ByteBuffer.wrap(bytes));
  }

  /** The rows are MP4 with its index first, last and too far in, HEIC, AVI and TIFF. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
0000000c 66747970 69736f6d 00000008 6d6f6f76                   | false
0000000c 66747970 69736f6d 00000008 6d646174 00000008 6d6f6f76 | true
0000000c 66747970 69736f6d 00010000 66726565                   | true
0000000c 66747970 68656963 00000008 6d6f6f76                   | true
52494646 10000000 41564920 00000000                            | true
52494646 00000000 41564920 00000000                            | false
52494646 ffffffff 41564920 00000000                            | false
49492a00 00000000 00000000 00000000                            | true
49492a00 00000000 00000000 000000                              | false
""")
  void tellsStreamsThatNeedSeeking(String start, boolean needs) throws IOException {
    assertThat(Signature.needsSeeking(source(Hex.bytes(start)))).isEqualTo(needs);
  }

  /** 128 kbit/s at 44.1 kHz, the same with padding, and 8 kbit/s at 24 kHz. */
  @ParameterizedTest
  @CsvSource({
    "fffb9000, 417, 8, true",
    "fffb9000, 417, 7, false",
    "fffb9000, 418, 8, false",
    "fffb9200, 418, 8, true",
    "fff31400, 24, 8, true"
  })
  void countsMp3Frames(String header, int length, int count, boolean found) {
    assertThat(
            Signature.hasMp3Frames(
                Hex.bytes("00" + (header + "00".repeat(length - 4)).repeat(count))))
        .isEqualTo(found);
  }

  @ParameterizedTest
  @CsvSource({"abcd, false", "wxyz, true"})
  void tellsAChainedOgg(String lastSerial, boolean chained) throws IOException {
    String page = "OggS" + "\0".repeat(10);
    byte[] file = (page + "abcd" + page + lastSerial).getBytes(ISO_8859_1);

    assertThat(Signature.isChainedOgg(source(file), Arrays.copyOf(file, 18))).isEqualTo(chained);
  }

  @ParameterizedTest
  @CsvSource({
    "'', it is empty",
    "%PDF-1, it is a PDF",
    "<!DOCTYPE HTML>, it is an HTML page",
    "'a\tb c', it is a text file"
  })
  void saysWhatIsNoMedia(String start, String description) {
    assertThat(Signature.describeNonMedia(start.getBytes(ISO_8859_1)).orElseThrow())
        .startsWith(description);
  }

  @Test
  void saysNothingOfBinaryData() {
    assertThat(Signature.describeNonMedia(Hex.bytes("61 1f"))).isEmpty();
  }
}
