package io.kinema.transcode.tag;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LanguagesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
de      | deu     | deu     | ger     | de
ger     | ger     | deu     | ger     | de
pt-BR   | por     | por     | por     | pt-BR
pt_BR   | por     | por     | por     |
fre     | fre     | fra     | fra     | fr
sve     | sve     | swe     | sve     | sv
haw     | haw     | haw     | haw     | haw
qq      | qq      | qq      | qq      | qq
und     | und     | und     | und     | und
English | English | English | English |
""")
  void translatesCodes(String given, String three, String canonical, String mov, String web) {
    assertThat(Languages.threeLetters(given)).isEqualTo(three);
    assertThat(Languages.canonical(given)).isEqualTo(canonical);
    assertThat(Languages.forMov(given)).isEqualTo(mov);
    assertThat(Languages.forWeb(given)).isEqualTo(Optional.ofNullable(web));
  }
}
