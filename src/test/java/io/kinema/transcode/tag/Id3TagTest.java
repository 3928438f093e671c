package io.kinema.transcode.tag;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.internal.io.Sources;
import io.kinema.testing.Hex;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Id3TagTest {
  private static Id3Tag read(String hex) throws IOException {
    return Id3Tag.readAll(Sources.of(ByteBuffer.wrap(Hex.bytes("494433" + hex))), 0).get(0);
  }

  /**
   * Each has one title. The rows are version 2.2, unsynchronised 2.3 and 2.4, extended headers, a
   * flag without one, and frames that are grouped, have a length, or are compressed.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
0200 00 00000008 545432 000002 0061                              | 0061
0300 80 0000000d 54495432 00000002 0000 00ff00                   | 00ff
0400 80 0000000d 54495432 00000003 0000 00ff00                   | 00ff
0300 40 00000016 00000006 000000000000 54495432 00000002 0000 0061 | 0061
0400 40 00000012 00000006 0100 54495432 00000002 0000 0061       | 0061
0300 40 0000000c 54495432 00000002 0000 0061                     | 0061
0300 00 0000000d 54495432 00000003 0020 07 0061                  | 0061
0400 00 00000010 54495432 00000006 0001 00000002 0061            | 0061
0300 00 0000000c 54495432 00000002 0080 0061                     | ``
""")
  void readsAFrame(String hex, String content) throws IOException {
    Id3Tag tag = read(hex);

    assertThat(tag.frames).map(frame -> Hex.of(tag.content(frame))).containsExactly(content);
  }

  @ParameterizedTest
  @ValueSource(strings = {"00000100", "00000080"})
  void takesBothFormsOfSizeInVersion4AndWritesTheRightOne(String size) throws IOException {
    String body = "0000" + "61".repeat(128);

    assertThat(read("0400 00 0000010a 54495432" + size + body).bytes())
        .isEqualTo(Hex.bytes("494433 0400 00 0000010a 54495432 00000100" + body));
  }

  @Test
  void countsAFooter() throws IOException {
    assertThat(read("0400 10 00000001 00").length).isEqualTo(21);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"0100 00 00000000", "0500 00 00000000", "0200 40 00000000", "0300 00 00000001"})
  void refusesWhatItCannotRewrite(String hex) {
    assertThatThrownBy(() -> read(hex)).isInstanceOf(UneditableException.class);
  }
}
