package io.kinema.transcode.production;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.core.Rational;
import io.kinema.internal.Natives;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThinningTest {
  @BeforeAll
  static void load() {
    Natives.load();
  }

  /** At 60 frames a second the steps cost 1, 3/8, 3/20 and 1/12, and bytes go by scale^1.7. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
0 | 1   | 0.5     | 0 | 0.665  | 0/1
0 | 1   | 0.31    | 0 | 0.502  | 0/1
0 | 1   | 0.3     | 1 | 0.877  | 30/1
0 | 1   | 0.05    | 2 | 0.524  | 15/1
0 | 1   | 0.005   | 3 | 0.191  | 10/1
0 | 1   | 0.00001 | 5 | 0.0375 | 2/1
0 | 0.9 | 3       | 0 | 1      | 0/1
1 | 1   | 1       | 1 | 1      | 30/1
1 | 1   | 2       | 0 | 0.844  | 0/1
1 | 0.5 | 2       | 1 | 0.752  | 30/1
""")
  void shrinksWithinAStepBeforeItTakesTheNext(
      int step, double scale, double factor, int nextStep, double nextScale, String rate) {
    Budget next =
        new Thinning(1280 * 720, 600, 10)
            .next(Budget.AS_GIVEN.withStep(step).withScale(scale), factor);

    assertThat(next.step()).isEqualTo(nextStep);
    assertThat(next.scale()).isCloseTo(nextScale, within(0.001));
    assertThat(next.frameRate()).hasToString(rate);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
10000 | 250 | 0.2 | 19/10
1024  | 20  | 0.5 | 0/1
100   | 21  | 1   | 0/1
100   | 22  | 1   | 11/10
10000 | 0   | 0.2 | 0/1
""")
  void theLeastKeepsSixteenPixelsASideAndWholeFrames(
      int pixels, int frames, double scale, String rate) {
    Budget least = new Thinning(pixels, frames, 10).least();

    assertThat(least.scale()).isEqualTo(scale);
    assertThat(least.frameRate()).hasToString(rate);
  }

  @Test
  void twoFramesAreAlwaysLeft() {
    assertThat(new Thinning(10_000, 6, 0.1).least().frameRate()).isEqualTo(Rational.of(20));
  }
}
