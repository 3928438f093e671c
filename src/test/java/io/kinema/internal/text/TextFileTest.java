package io.kinema.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.testing.Hex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFileTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "61c3a9",
        "efbbbf 61c3a9",
        "fffe 6100e900",
        "6100e900",
        "feff 006100e9",
        "006100e9",
        "fffe0000 61000000 e9000000",
        "0000feff 00000061 000000e9"
      })
  void findsTheEncoding(String bytes) {
    assertThat(TextFile.decode(Hex.bytes(bytes), null, "f", "")).isEqualTo("a\u00e9");
  }

  @Test
  void aMarkOverridesTheNamedEncoding() {
    assertThat(TextFile.decode(Hex.bytes("e9"), ISO_8859_1, "f", "")).isEqualTo("\u00e9");
    assertThat(TextFile.decode(Hex.bytes("efbbbf c3a9"), ISO_8859_1, "f", "")).isEqualTo("\u00e9");
  }

  @Test
  void tidiesLineEndsAndPadding() {
    assertThat(TextFile.glance("a\r\nb\r\r\nc\rd\u001a\0".getBytes(UTF_8))).isEqualTo("a\nb\nc\nd");
  }

  @Test
  void namesTheLineThatItCannotDecode() {
    assertThatThrownBy(
            () -> TextFile.decode(Hex.bytes("61 0d0a 62 62 0a e9 61"), null, "f", "mend it"))
        .hasMessage("Cannot read f: line 3 is not UTF-8; mend it");
  }
}
