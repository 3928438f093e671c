package io.kinema.transcode.production;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.codec.Codec;
import io.kinema.core.Size;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The clip lasts eight seconds, so that a stream's bytes are also its bits a second. */
class RateCorrectionTest {
  private static final long LIMIT = 1_000_000;
  private static final Budget LEAST = new Budget(4000, 0.075, 12_000);

  private static RateCorrection of(boolean video, int tracks, boolean takesRate) {
    return new RateCorrection(
        new Budget.Streams(
            video ? Codec.encoder("mpeg4") : null,
            Size.of(1280, 720),
            25,
            tracks > 0 ? Codec.encoder("aac") : null,
            tracks,
            2,
            48_000,
            0,
            0),
        LIMIT,
        8,
        takesRate);
  }

  /** Returns a try whose headers leave so much of the 940,000 bytes that are aimed at. */
  private static RateCorrection.Weight weight(int available, int video, int audio) {
    return new RateCorrection.Weight(940_000 - available + video + audio, video, audio);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
1 | true  | 900000 | 2000000 | 100000 | 800000 1 0
1 | true  | 900000 | 2000000 | 225000 | 675000 1 0
1 | true  | 900000 | 2000000 | 225001 | 675000 1 225000
2 | true  | 900000 | 2000000 | 300000 | 675000 1 112500
1 | true  | 900000 | 500000  | 600000 | 500000 1 400000
1 | true  | 900000 | 1000    | 950000 | 4000 1 896000
0 | true  | 900000 | 2000000 | 0      | 900000 1 0
1 | true  | 115200 | 172800  | 28800  | 86400 1 0
1 | true  | 115200 | 172801  | 28800  | 86400 0.5 0
1 | false | 900000 | 3200000 | 100000 | 800000 0.5 0
1 | true  | 14000  | 1000000 | 100000 | 2000 0.0761 12000
1 | true  | 13999  | 1000000 | 100000 | 4000 0.075 12000
""")
  void dividesTheSizeAfterTheFirstTry(
      int tracks, boolean takesRate, int available, int video, int audio, String expected) {
    assertBudget(
        of(true, tracks, takesRate).next(Budget.AS_GIVEN, weight(available, video, audio), LEAST),
        expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
too large           | true  | 800000 1 0         | 1000000 | 100000  | 640000 1 0
too small           | true  | 800000 1 0         | 640000  | 100000  | 1000000 1 0
four times at most  | true  | 800000 1 0         | 100000  | 100000  | 3200000 1 0
near the floor      | true  | 800000 1 0         | 1040000 | 100000  | 615384 1 0
at the floor        | true  | 800000 1 0         | 1040001 | 100000  | 800000 0.7338 0
just fits           | true  | 400000 1 0         | 860000  | 100000  | 372093 1 0
one byte over       | true  | 400000 1 0         | 860001  | 100000  | 800000 0.8069 0
near the ceiling    | true  | 800000 1 100000    | 560000  | 100000  | 1142857 1 100000
at the ceiling      | true  | 800000 1 100000    | 559999  | 100000  | 800000 1 340001
shrunk too far      | true  | 800000 0.25 100000 | 200000  | 100000  | 800000 0.5 100000
takes no rate       | false | 800000 1 0         | 3200000 | 100000  | 800000 0.5 0
smallest already    | true  | 800000 0.075 0     | 2000000 | 100000  | 4000 0.075 12000
sound takes all     | true  | 4000 1 800000      | 100000  | 1000000 | 4000 1 640000
sound cannot shrink | true  | 4000 1 15000       | 100000  | 1000000 | 4000 0.075 12000
""")
  void correctsALaterTry(
      String name, boolean takesRate, String before, int video, int audio, String expected) {
    assertBudget(
        of(true, 1, takesRate).next(budget(before), weight(900_000, video, audio), LEAST),
        expected);
  }

  @ParameterizedTest
  @CsvSource({
    "0,900000,0,450000",
    "0,900000,100000,400000",
    "450000,900000,0,405000",
    "0,10000,0,12000"
  })
  void soundAloneSharesAllAmongItsTracks(long before, int available, int cover, long expected) {
    assertThat(
            of(false, 2, false)
                .next(
                    new Budget(0, 1, before), weight(available, cover, 1_000_000), Budget.AS_GIVEN))
        .isEqualTo(new Budget(0, 1, expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
true  | 2 | 12000 | 4000 0.075 12000
true  | 2 | 11999 | 4000 0.075 0
true  | 0 | 0     | 4000 0.075 0
false | 1 | 90000 | 0 1 12000
""")
  void theLeastBudgetLeavesSparingSoundAlone(
      boolean video, int tracks, int audio, String expected) {
    assertBudget(of(video, tracks, true).least(weight(900_000, 0, audio)), expected);
  }

  /** Each encoder misses its rate by a factor of its own, and has a floor for each pixel. */
  @Test
  void simulatedEncodersComeNearTheLimitWithinTheTriesOfASearch() {
    Random random = new Random(2);
    RateCorrection correction = of(true, 1, true);
    for (int round = 0; round < 300; round++) {
      double bias = random.nextDouble(0.75, 1.25);
      double floor = random.nextDouble(0, 3_000_000);
      double sound = random.nextDouble(50_000, 600_000);
      Budget budget = Budget.AS_GIVEN;
      RateCorrection.Weight took = weight(900_000, 4_000_000, (int) sound);
      for (int tries = 0; tries < 9 && (took.all() > LIMIT || took.all() < 0.85 * LIMIT); tries++) {
        budget = correction.next(budget, took, LEAST);
        took =
            weight(
                900_000,
                (int) Math.max(bias * budget.videoRate(), floor * budget.scale() * budget.scale()),
                (int) (budget.audioRate() == 0 ? sound : budget.audioRate()));
      }

      assertThat(took.all())
          .as("bias %s, floor %s, sound %s", bias, floor, sound)
          .isBetween(0.85 * LIMIT, 1.0 * LIMIT);
    }
  }

  /** Reads the video's rate, the scale and the sound's rate. */
  private static Budget budget(String text) {
    String[] parts = text.split(" ", -1);
    return new Budget(
        Long.parseLong(parts[0]), Double.parseDouble(parts[1]), Long.parseLong(parts[2]));
  }

  private static void assertBudget(Budget found, String expected) {
    assertThat(found.withScale(Math.round(found.scale() * 1e4) / 1e4)).isEqualTo(budget(expected));
  }
}
