package io.kinema.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssTextTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
0,0,Default,,0,0,0,,Yes, sir       | Yes, sir
{\\b1}bold{\\b0} plain               | bold plain
a{\\p1}m 0 0 l 1 1{\\p0}b            | ab
\\{a\\}                              | {a}
open { brace                       | open { brace
a\\b\\                               | a\\b\\
""")
  void readsTheWords(String event, String words) {
    assertThat(AssText.plain(event)).isEqualTo(words);
  }

  @Test
  void readsBreaksSpacesAndJoiners() {
    assertThat(AssText.plain(" a\\Nb\\nc\\hd\\\u2060Ne\u2060f ")).isEqualTo("a\nb\nc\u00a0d\\Nef");
  }

  @Test
  void handsOnBlocksAndWordsInOrder() {
    List<String> seen = new ArrayList<>();
    AssText.read("{x}{}a{y}b", block -> seen.add("<" + block + ">"), seen::add);

    assertThat(seen).containsExactly("<x>", "<>", "a", "<y>", "b");
  }
}
