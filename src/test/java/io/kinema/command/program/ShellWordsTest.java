package io.kinema.command.program;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ShellWordsTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          a  b => [a, b]
          a' b 'c d => [a b c, d]
          '' "" => [, ]
          a\\ b => [a b]
          'a\\b' => [a\\b]
          "a\\b\\"\\\\\\$" => [a\\b"\\$]
          "it's" => [it's]
          a\\ => [a\\]
          a|b '|' ">" \\< => [a|b, |, >, <]
          >x 2>&2 => [>x, 2>&2]
          """)
  void quotesAndBackslashesWorkAsInAShell(String line, String words) {
    assertThat(ShellWords.split(line)).hasToString(words);
  }

  @Test
  void aBackslashJoinsLinesExceptInSingleQuotes() {
    assertThat(ShellWords.split("a\\\nb \\\r\n c '\\\n' ")).containsExactly("ab", "c", "\\\n");
    assertThat(ShellWords.split(" ")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"| cat", "||", "&& b", "> f", "2>> f", "< f", "2>&1", ">/dev/null"})
  void shellSyntaxIsRefused(String syntax) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ShellWords.split("a " + syntax))
        .withMessageContaining("at '" + syntax + "'");
  }

  @Test
  void anOpenQuoteIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ShellWords.split("a \"b"))
        .withMessage("The line has a \" that is never closed");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          ffmpeg -y => [-y]
          /usr/bin/ffmpeg.exe -y => [-y]
          myffmpeg -y => [myffmpeg, -y]
          ~~ => []
          """)
  void theProgramsNameIsLeftOut(String line, String words) {
    assertThat(ShellWords.argumentsOf("ffmpeg", line)).hasToString(words);
  }

  @Test
  void secretsAreNotShown() {
    assertThat(ShellWords.shown("ffmpeg", List.of("-passphrase", "secret", "-i", "key", "b")))
        .isEqualTo("ffmpeg -passphrase *** -i key b; run() runs it");
  }
}
