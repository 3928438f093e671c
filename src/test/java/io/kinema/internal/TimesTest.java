package io.kinema.internal;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Rational;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimesTest {
  private static final Rational SECONDS = Rational.ONE;
  private static final Rational QUARTERS = Rational.of(1, 4);

  @ParameterizedTest
  @CsvSource({
    "5, 1, 1, 2",
    "6, 2, 1, 2",
    "8, 2, 2, 2",
    "0, 0, 0, 0",
    "-5, -1, -2, -1",
    "-6, -2, -2, -1",
    "9223372036854775806, 2305843009213693952, 2305843009213693951, 2305843009213693952",
    "-9223372036854775806, -2305843009213693952, -2305843009213693952, -2305843009213693951"
  })
  void rounds(long quarters, long nearest, long floor, long ceil) {
    assertThat(Times.rescale(quarters, QUARTERS, SECONDS)).isEqualTo(nearest);
    assertThat(Times.floor(quarters, QUARTERS, SECONDS)).isEqualTo(floor);
    assertThat(Times.ceil(quarters, QUARTERS, SECONDS)).isEqualTo(ceil);
  }

  @Test
  void saturatesAndKeepsAMissingTimestamp() {
    assertThat(Times.rescale(3, Rational.of(2, 3), Rational.of(2, 7))).isEqualTo(7);
    assertThat(Times.rescale(1L << 62, SECONDS, QUARTERS)).isEqualTo(Long.MAX_VALUE);
    assertThat(Times.rescale(-1L << 62, SECONDS, QUARTERS)).isEqualTo(-Long.MAX_VALUE);
    assertThat(Times.rescale(Times.NONE, SECONDS, QUARTERS)).isEqualTo(Times.NONE);
    assertThat(Times.nanos(Duration.ofDays(99_999))).isEqualTo(Long.MAX_VALUE / 4);
    assertThat(Times.nanos(Duration.ofDays(-99_999))).isEqualTo(-(Long.MAX_VALUE / 4));
  }

  @Test
  void aFrameIsOnScreenAtItsOwnTime() {
    Rational base = Rational.of(1, 3);

    assertThat(Times.duration(2, base)).isEqualTo(Duration.ofNanos(666_666_666));
    assertThat(Times.tickAt(Duration.ofNanos(666_666_666), base)).isEqualTo(2);
    assertThat(Times.tickAt(Duration.ofNanos(666_666_665), base)).isEqualTo(1);
  }

  @Test
  void convertsDurations() {
    assertThat(Times.ticks(ofMillis(375), QUARTERS)).isEqualTo(2);
    assertThat(Times.micros(ofMillis(3))).isEqualTo(3000);
    assertThat(Times.seconds(ofMillis(1500))).isEqualTo(1.5);
    assertThat(Times.fraction(ofSeconds(8), 0.25)).isEqualTo(ofSeconds(2));
    assertThat(Times.optional(2, QUARTERS)).hasValue(ofMillis(500));
    assertThat(Times.optional(Times.NONE, QUARTERS)).isEmpty();
    assertThat(Times.optional(2, Times.UNKNOWN)).isEmpty();
  }

  @Test
  void reducesFractions() {
    Natives.load();

    assertThat(Times.reduce(314_159, 100_000, 100)).isEqualTo(Rational.of(22, 7));
    assertThat(Times.reduce(1, 0, 100)).isEqualTo(Times.UNKNOWN);
    assertThat(Times.pixelAspect(Rational.of(16, 9), 720, 576)).isEqualTo(Rational.of(64, 45));
    assertThat(Times.orElse(Times.UNKNOWN, QUARTERS)).isEqualTo(QUARTERS);
    assertThat(Times.orElse(SECONDS, QUARTERS)).isEqualTo(SECONDS);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 00:00:00.000",
    "3723004, 01:02:03.004",
    "-1500, -00:00:01.500",
    "360000000, 100:00:00.000"
  })
  void writesAClock(long millis, String clock) {
    assertThat(Times.clock(ofMillis(millis))).isEqualTo(clock);
  }

  @Test
  void acceptsValuesAtTheirBounds() {
    assertThat(Times.requireFraction(0)).isZero();
    assertThat(Times.requireFraction(1)).isOne();
    assertThat(Times.requireNotNegative(Duration.ZERO, "It")).isZero();
    assertThat(Times.requirePositive(ofMillis(1), "It")).hasMillis(1);
    assertThat(Times.requirePositive(QUARTERS, "It")).isEqualTo(QUARTERS);
  }

  @Test
  void refusesValuesBeyondThem() {
    for (double fraction : new double[] {-0.01, 1.01, Double.NaN}) {
      assertThatThrownBy(() -> Times.requireFraction(fraction))
          .hasMessage("A fraction is from 0 to 1 (100%), not " + fraction);
    }
    assertThatThrownBy(() -> Times.requireNotNegative(ofMillis(-1), "It"))
        .hasMessage("It must not be negative");
    assertThatThrownBy(() -> Times.requirePositive(Duration.ZERO, "It"))
        .hasMessage("It must be longer than zero");
    assertThatThrownBy(() -> Times.requirePositive(ofMillis(-1), "It"))
        .hasMessage("It must be longer than zero");
    assertThatThrownBy(() -> Times.requirePositive(Times.UNKNOWN, "It"))
        .hasMessage("It must be positive: 0/1");
  }

  @Test
  void readsMoments() {
    assertThat(Times.moment("1970-01-01 00:01:00Z")).isEqualTo(Instant.ofEpochSecond(60));
    assertThat(Times.moment("2024-05-17"))
        .isEqualTo(LocalDate.of(2024, 5, 17).atStartOfDay(ZoneId.systemDefault()).toInstant());
    assertThat(Times.moment("now")).isAfter(Instant.EPOCH);
    assertThatThrownBy(() -> Times.moment("soon")).hasMessageStartingWith("'soon' is no time");
  }
}
