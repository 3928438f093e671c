package io.kinema.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpellingTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
CRF    | qp crf      | crf
abdc   | axyc abcd   | abcd
bacd   | xycd abcd   | abcd
scal   | scaled scale | scale
sscale | cale scale  | scale
crop   | crop pad    | pad
crop   | crop        |
""")
  void suggestsTheNearest(String wrong, String valid, String meant) {
    assertThat(Spelling.suggest(wrong, List.of(valid.split(" ", -1)))).isEqualTo(sentence(meant));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
x264     | x265 libx264 | libx264
aa       | aac          | aac
a        | aac          |
abcdefg  | abcdexy      |
abcdefgh | abcdefxy     | abcdefxy
abcdefgh | badcefgh     | badcefgh
abcdefgh | cdefgh       | cdefgh
abcdefgh | abcdexyz     |
""")
  void keepsQuietAboutAFarName(String wrong, String valid, String meant) {
    assertThat(Spelling.suggestIfClose(wrong, List.of(valid.split(" ", -1))))
        .isEqualTo(sentence(meant));
  }

  @Test
  void doesNotCompareLongText() {
    assertThat(Spelling.suggestIfClose("a".repeat(64), List.of("a".repeat(63)))).isNotEmpty();
    assertThat(Spelling.suggestIfClose("a".repeat(65), List.of("a".repeat(64)))).isEmpty();
  }

  private static String sentence(String meant) {
    return meant == null ? "" : "; did you mean '" + meant + "'?";
  }
}
