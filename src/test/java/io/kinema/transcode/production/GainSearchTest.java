package io.kinema.transcode.production;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.core.Loudness;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GainSearchTest {
  private final GainSearch search = new GainSearch(-16, "0:1", 48_000);

  private void measure(double lufs, double peak) {
    search.learn(Optional.of(new Loudness(lufs, peak, 5)), peak);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
-20    | -7    | true  | 4    | 4    | NaN
-20    | -6.9  | false | 0    | 4    | NaN
-20    | -5.2  | false | 0    | 4    | NaN
-20    | -5.1  | false | 0    | 4    | -1.4
-16.39 | -2    | true  | 0    | 0.39 | NaN
-16.41 | -2    | false | 0    | 0.41 | NaN
-16    | -1.15 | true  | 0    | 0    | NaN
-16    | -1.14 | false | 0    | 0    | -1.4
-44.9  | -40   | true  | 28.9 | 28.9 | NaN
-45    | -40   | false | 0    | 29   | NaN
-6     | -0.1  | true  | -10  | -10  | NaN
-6     | 0     | false | 0    | -10  | NaN
""")
  void oneMeasurementIsEnoughWhereAPlainGainIsSafe(
      double lufs, double peak, boolean settled, double best, double next, double ceiling) {
    measure(lufs, peak);

    assertThat(search.settled).isEqualTo(settled);
    assertThat(search.best.gain()).isCloseTo(best, within(1e-9));
    assertLevel(next, ceiling, 50);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
-17   | -0.9 | 5.5 | -1.9 | 25
-17   | -1.2 | 5.5 | -1.4 | 25
-16.3 | -0.9 | 4.3 | -1.9 | 50
-15   | -1.4 | 3   | -1.4 | 50
-76   | 30   | 94  | -20  | 1
""")
  void aLimiterIsDrivenHarderAndHeldLower(
      double lufs, double peak, double gain, double ceiling, double release) {
    measure(-20, -2);
    measure(lufs, peak);

    assertLevel(gain, ceiling, release);
  }

  @Test
  void theBestLevelIsTheNearestWhosePeakIsLowEnough() {
    measure(-20, -2);
    measure(-18, -1.15);
    measure(-16, -1);
    measure(-13, -2);

    assertThat(search.best).isEqualTo(new GainSearch.Level(4, -1.4, 50));
    assertThat(search.shortfall().orElseThrow()).contains("not -16.0 LUFS");
  }

  @ParameterizedTest
  @CsvSource({"-17,-1,false", "-17.1,-1,true", "-14.9,-1,true", "-16,-0.9,true", "-30,-20,false"})
  void fallsShortBeyondOneUnitOrAboveThePeak(double lufs, double peak, boolean fallsShort) {
    measure(lufs, peak);

    assertThat(search.shortfall().isPresent()).isEqualTo(fallsShort);
  }

  @ParameterizedTest
  @CsvSource({"-80,false,70", "-10,false,0", "-9.9,true,0", "-Infinity,true,0"})
  void whatIsTooQuietToMeasureIsRaisedOnce(double peak, boolean settled, double gain) {
    search.learn(Optional.empty(), peak);

    assertThat(search.settled).isEqualTo(settled);
    assertLevel(gain, Double.NaN, 50);
    assertThat(search.shortfall().orElseThrow()).startsWith("keeps its level");
  }

  @Test
  void whatStaysUnmeasuredKeepsItsLevel() {
    search.learn(Optional.empty(), -80);
    search.learn(Optional.empty(), -12);

    assertThat(search.settled).isTrue();
    assertThat(search.best.gain()).isZero();
  }

  @Test
  void aLevelBecomesFilters() {
    assertThat(new GainSearch.Level(-2.5, Double.NaN, 50).filters(8000))
        .isEqualTo("volume=-2.500dB:precision=double");
    assertThat(new GainSearch.Level(3, -20, 50).filters(8000))
        .endsWith(
            ",aresample=192000,alimiter=limit=0.10000:attack=5.00:release=50.00:level=0:latency=1");
    assertThat(new GainSearch.Level(3, -20, 1).filters(96_000))
        .contains("aresample=384000", "attack=0.20");
  }

  private void assertLevel(double gain, double ceiling, double release) {
    assertThat(search.next.gain()).isCloseTo(gain, within(1e-9));
    assertThat(search.next.ceiling()).isCloseTo(ceiling, within(1e-9));
    assertThat(search.next.release()).isCloseTo(release, within(1e-9));
  }
}
