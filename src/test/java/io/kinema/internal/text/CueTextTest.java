package io.kinema.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.testing.Hex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CueTextTest {
  private static String encoded(String event, String codec) {
    return new String(CueText.escape(CueText.mask(event, codec).getBytes(UTF_8), codec), UTF_8);
  }

  private static String decoded(String packet, String codec) {
    return CueText.unmaskEvent(
        new String(CueText.maskPacket(packet.getBytes(UTF_8), codec), UTF_8));
  }

  /** A tilde stands for the word joiner. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
webvtt | a<b>&c       | a&lt;b&gt;&amp;c
webvtt | \\{a\\}{\\b1}   | {a}{\\b1}
webvtt | a\\~N         | a\\N
subrip | 1 < 2 & 3    | 1 < 2 & 3
subrip | <b>          | <~b>
subrip | a\\~N         | a\\~N
subrip | \\{y:i\\}      | {~y:i}
subrip | 0:1 --> 0:2  | 0:1 -~-> 0:2
ass    | <b>\\h\\{      | <b>\\h\\{
""")
  void spellsLiteralsAsTheFormatDoes(String codec, String event, String expected) {
    assertThat(encoded(event.replace('~', '\u2060'), codec))
        .isEqualTo(expected.replace('~', '\u2060'));
  }

  @Test
  void keepsHardSpacesAndEmptyLines() {
    assertThat(encoded("a\\hb\n\nc", "subrip")).isEqualTo("a\u00a0b\n\u2060\nc");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
subrip | {a}                  | \\{a}
subrip | {\\an8}a\\Nb           | {\\an8}a\\Nb
subrip | C:\\new               | C:\\~new
webvtt | &quot;&apos;&#65;&#x42; | "'AB
webvtt | &#123;&#60;          | \\{<
webvtt | &#32;&#233;!         | ` \u00e9!`
ass    | {a}&#65;             | {a}&#65;
""")
  void keepsLiteralsFromBecomingMarkup(String codec, String packet, String expected) {
    assertThat(decoded(packet, codec)).isEqualTo(expected.replace('~', '\u2060'));
  }

  @Test
  void replacesReferencesToNoCharacter() {
    assertThat(decoded("&#31;&#x110000;", "webvtt")).isEqualTo("\ufffd\ufffd");
  }

  @Test
  void changesOnlyTheTextOfAnMp4Cue() {
    assertThat(decoded("\0\2{\\{", "mov_text")).isEqualTo("\0\2\\{\\\u2060{");
    assertThat(decoded("\0\11{\\an8}", "mov_text")).isEqualTo("\0\11{\\an8}");
    assertThat(decoded("{", "mov_text")).isEqualTo("{");
    assertThat(CueText.escape(Hex.bytes("0001 14 14"), "mov_text"))
        .isEqualTo(Hex.bytes("0001 3c 14"));
  }
}
