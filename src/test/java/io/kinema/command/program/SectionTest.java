package io.kinema.command.program;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SectionTest {
  private static Section flags(String line) {
    return new Arguments(ShellWords.split(line + " out"), false).outputs.get(0);
  }

  @Test
  void theLastFlagThatAppliesWins() {
    Section flags = flags("-c a -c:v b -c:v e -c:a c -c:s d");
    assertThat(flags.matching("v"::equals).get("c")).contains("e");
    assertThat(flags.matching(any -> false).get("c")).contains("a");
    assertThat(flags.codecFor("v")).contains("e");
    assertThat(flags.codecFor("d")).isEmpty();
    flags.matching(any -> true).note("A note");
    assertThat(flags.unused())
        .containsExactly("A note", "-c:a has no effect on out", "-c:s has no effect on out");
    assertThat(flags.get("c")).contains("d");
    assertThat(flags.unused()).containsExactly("A note");
  }

  @ParameterizedTest
  @CsvSource({"-an,true,false", "-an -noan,false,true", "-vn,false,false"})
  void aSwitchIsOnOffOrAbsent(String line, boolean on, boolean off) {
    assertThat(flags(line).isOn("an")).isEqualTo(on);
    assertThat(flags(line).isOff("an")).isEqualTo(off);
  }

  @Test
  void onlySignedFlagsAddUp() {
    Section flags = flags("-flags +a -flags -b -fflags +c -fflags d -g 1 -g +2 -bf 1 -ar 8");
    assertThat(flags.options(name -> !name.equals("bf")))
        .hasToString("{flags=+a-b, fflags=d, g=+2}");
    assertThat(flags.unused())
        .containsExactly("-bf has no effect on out", "-ar has no effect on out");
  }

  @ParameterizedTest
  @CsvSource({
    "-t 0,0",
    "-t 1 -to 5,1000000",
    "-to 5,5000000",
    "-ss 2 -to 5,3000000",
    "-ss -2 -to 5,5000000",
    "-ss 2,-9223372036854775808"
  })
  void theDurationIsTOrWhatToLeaves(String line, long micros) {
    assertThat(flags(line).duration()).isEqualTo(micros);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-t -1", "-ss 2 -to 2", "-ss 2 -to 1"})
  void anEmptyRangeIsRefused(String line) {
    assertThatIllegalArgumentException().isThrownBy(flags(line)::duration);
  }

  @ParameterizedTest
  @CsvSource({"2,2", "1.5k,1500", "2Ki,2048", "0x10,16", "1e2,100", "1B,8"})
  void numbersTakeSuffixes(String text, double value) {
    assertThat(flags("-q " + text).number("q", 2, 2048)).contains(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.9", "2049", "1+1", "nan"})
  void otherNumbersAreRefused(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Section.number("q", text, 2, 2048))
        .withMessage("-q takes a number from 2 to 2048, not '%s'", text);
  }

  @Test
  void absentValuesHaveDefaults() {
    Section flags = flags("-fs 1k -r 25 -ac 2.9");
    assertThat(flags.limit("fs", 1)).isEqualTo(1000);
    assertThat(flags.limit("frames", 0)).isEqualTo(Long.MAX_VALUE);
    assertThat(flags.frameRate("r")).isEqualTo(Rational.of(25));
    assertThat(flags.frameRate("fpsmax")).isEqualTo(Times.UNKNOWN);
    assertThat(flags.whole("ac", 1)).contains(2);
  }
}
