package io.kinema.command.probe;

import static io.kinema.internal.probe.ProbeSection.FORMAT;
import static io.kinema.internal.probe.ProbeSection.FORMAT_TAGS;
import static io.kinema.internal.probe.ProbeSection.PROGRAM;
import static io.kinema.internal.probe.ProbeSection.PROGRAMS;
import static io.kinema.internal.probe.ProbeSection.PROGRAM_STREAM;
import static io.kinema.internal.probe.ProbeSection.PROGRAM_STREAMS;
import static io.kinema.internal.probe.ProbeSection.ROOT;
import static io.kinema.internal.probe.ProbeSection.STREAM;
import static io.kinema.internal.probe.ProbeSection.STREAM_TAGS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ProbeSelectionTest {
  private static ProbeSelection of(String entries) {
    ProbeSelection selection = new ProbeSelection();
    selection.addEntries(entries);
    return selection;
  }

  @Test
  void aSectionAloneMeansAllThatIsInIt() {
    assertThat(of("format:").reached()).containsExactly(ROOT, FORMAT, FORMAT_TAGS);
    assertThat(new ProbeSelection().add(FORMAT).has(FORMAT_TAGS, "any")).isTrue();
    assertThat(of("format").has(STREAM, "any")).isFalse();
  }

  @Test
  void keysNarrowASectionAndIgnoreCase() {
    ProbeSelection selection = of("format: format_tags = Title , ,year");
    assertThat(
            Stream.of("TITLE", "year", "artist", "").filter(key -> selection.has(FORMAT_TAGS, key)))
        .containsExactly("TITLE", "year");
  }

  @Test
  void aTitleNamesAllItsSectionsAndAUniqueNameOnlyOne() {
    assertThat(of("stream=id").reached())
        .contains(STREAM, PROGRAM_STREAM)
        .doesNotContain(STREAM_TAGS);
    assertThat(of("program_stream=id").reached())
        .containsExactly(ROOT, PROGRAMS, PROGRAM, PROGRAM_STREAMS, PROGRAM_STREAM);
    assertThat(of("stream=").reached()).isEmpty();
  }

  @Test
  void anUnknownSectionGetsASuggestion() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> of("stream_tag"))
        .withMessageContainingAll("no section 'stream_tag'", "stream_tags");
  }
}
