package io.kinema.core;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * How far a running job is.
 *
 * @param position the media time written so far
 * @param fraction from 0 to 1; empty if the length is not known
 * @param frames the video frames written so far
 * @param bytes the bytes of the packets written so far
 * @param elapsed the wall time so far
 */
public record Progress(
    Duration position, OptionalDouble fraction, long frames, long bytes, Duration elapsed) {
  /** Returns the seconds of media written per second of wall time. */
  public double speed() {
    return elapsed.isZero() ? 0 : seconds(position) / seconds(elapsed);
  }

  /** Returns the wall time still to go at the pace so far. */
  public Optional<Duration> timeLeft() {
    double done = fraction.orElse(0);
    return done <= 0
        ? Optional.empty()
        : Optional.of(Duration.ofMillis(Math.round(1000 * seconds(elapsed) * (1 - done) / done)));
  }

  static double seconds(Duration time) {
    return time.toSeconds() + time.toNanosPart() / 1e9;
  }

  @Override
  public String toString() {
    return (fraction.isPresent() ? (int) (100 * fraction.getAsDouble()) + "%, " : "")
        + String.format(Locale.ROOT, "%.1f s written at %.1fx", seconds(position), speed())
        + timeLeft().map(left -> ", " + left.toSeconds() + " s left").orElse("");
  }
}
