package io.kinema.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpecifierTest {
  private static final List<Specifier.Candidate> STREAMS =
      List.of(
          stream(MediaType.VIDEO, 0x100, Map.of(), Set.of(Disposition.DEFAULT), "p:1"),
          stream(
              MediaType.AUDIO,
              0x101,
              Map.of("LANGUAGE", "fra"),
              Set.of(Disposition.DEFAULT, Disposition.DUB),
              "p:1"),
          stream(MediaType.AUDIO, 0x102, Map.of("language", "eng", "a:b", "c:d"), Set.of(), "g:0"),
          stream(MediaType.VIDEO, 3, Map.of(), Set.of(Disposition.ATTACHED_PIC), ""),
          stream(MediaType.SUBTITLE, 4, Map.of(), Set.of(), ""),
          stream(MediaType.DATA, 5, Map.of(), Set.of(), ""),
          stream(MediaType.ATTACHMENT, 6, Map.of(), Set.of(), ""));

  private static Specifier.Candidate stream(
      MediaType type, int id, Map<String, String> tags, Set<Disposition> flags, String group) {
    return new Specifier.Candidate(type, id, tags, flags, Set.of(group), !group.isEmpty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
``               | [0, 1, 2, 3, 4, 5, 6]
0                | [0]
6                | [6]
7                | []
v                | [0, 3]
V                | [0]
a:1              | [2]
s                | [4]
d                | [5]
t                | [6]
`#0x101`         | [1]
i:258            | [2]
p:1:a            | [1]
g:0              | [2]
disp:default     | [0, 1]
disp:default+dub | [1]
m:language       | [1, 2]
a:m:language:fra | [1]
m:a\\:b:c\\:d      | [2]
u                | [0, 1, 2]
""")
  void selects(String text, String indexes) {
    assertThat(Specifier.parse(text).select(STREAMS)).hasToString(indexes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "1:a", "va", "p:", "-1"})
  void refusesOtherText(String text) {
    assertThatThrownBy(() -> Specifier.parse(text))
        .hasMessageStartingWith("'" + text + "' is no stream specifier");
  }

  @Test
  void suggestsADisposition() {
    assertThatThrownBy(() -> Specifier.parse("disp:forcd"))
        .hasMessage("There is no disposition 'forcd'; did you mean 'forced'?");
  }
}
