package io.kinema.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EscapeTest {
  @Test
  void escapesForFfmpeg() {
    assertThat(Escape.optionValue("a:b='\\,")).isEqualTo("a\\:b\\=\\'\\\\,");
    assertThat(Escape.filterValue("a:[b],")).isEqualTo("a\\\\:\\[b\\]\\,");
    assertThat(Escape.pattern("5%d")).isEqualTo("5%%d");
  }

  @Test
  void escapesForTheWeb() {
    assertThat(Escape.urlSegment("a1-._~ /\u00e9\0")).isEqualTo("a1-._~%20%2F%C3%A9%00");
    assertThat(Escape.urlSegment("*+%7E")).isEqualTo("%2A%2B%257E");
    assertThat(Escape.json("\"\\\n\t\u001f a")).isEqualTo("\"\\\"\\\\\\n\\t\\u001f a\"");
    assertThat(Escape.xml("<a&\"\n\uffff>")).isEqualTo("&lt;a&amp;&quot;  &gt;");
    assertThat(Escape.playlistValue("\"a\"\r\nb")).isEqualTo("'a' b");
    assertThat(Escape.header("X-A", "b c\td")).isEqualTo("X-A: b c\td\r\n");
  }

  @ParameterizedTest
  @CsvSource({"'a b', c", "'', c", "a, 'b\nc'", "a, 'b\37c'"})
  void refusesAHeaderThatCouldStartAnother(String name, String value) {
    assertThatThrownBy(() -> Escape.header(name, value))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void escapesForSubtitlesAndTerminals() {
    assertThat(Escape.assText("\\{a}\r\nb\n")).isEqualTo("\\\u2060\\{a}\\Nb\\N");
    assertThat(Escape.line("a\33\7b")).isEqualTo("a b");
  }
}
