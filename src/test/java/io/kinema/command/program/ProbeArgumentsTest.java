package io.kinema.command.program;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.kinema.command.listing.Listing;
import io.kinema.command.probe.TextReport;
import io.kinema.internal.probe.ProbeSection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProbeArgumentsTest {
  private static ProbeArguments parse(String line) {
    return new ProbeArguments(ShellWords.split(line));
  }

  @Test
  void flagsStandOnEitherSideOfTheInput() {
    ProbeArguments line =
        parse("-v error -codec:a mp3 a -print_format csv -count_frames -probesize 32 -f ogg");
    assertThat(line.input.url()).isEqualTo("a");
    assertThat(ArgumentsTest.shown(line.global))
        .isEqualTo("-loglevel error -of csv -count_frames 1");
    assertThat(ArgumentsTest.shown(line.input)).isEqualTo("-c:a mp3 -probesize 32 -f ogg");
    assertThat(line.input.options(name -> true)).containsOnlyKeys("probesize");
  }

  @ParameterizedTest
  @CsvSource({"-i a,a", "-- -a,-a", "-,-"})
  void theInputHasThreeSpellings(String line, String url) {
    assertThat(parse(line).input.url()).isEqualTo(url);
  }

  @ParameterizedTest
  @CsvSource({
    "-show_format,FORMAT_TAGS",
    "-show_error,ERROR",
    "-show_packets,PACKET",
    "-show_entries chapter=id,CHAPTERS"
  })
  void sectionsAreSelected(String flag, ProbeSection section) {
    TextReport report = new TextReport("default", parse(flag + " a").selection, false, text -> {});
    assertThat(report.wants(section)).isTrue();
    assertThat(report.wants(ProbeSection.STREAMS)).isFalse();
  }

  @Test
  void aListingNeedsNoInput() {
    assertThat(parse("-version").listing).isEqualTo(new Listing("version", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          -show_format => You have to specify one input file
          a b => ffprobe takes one input, and b would be the second
          a -of => -of needs a value
          a -report => -report is not supported; the flags are -show_chapters -show_error
          a -show_fromat => show_format
          """)
  void aMistakeIsNamed(String line, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse(line))
        .withMessageContaining(message);
  }
}
