package io.kinema.core;

import java.time.Duration;
import java.util.Locale;

/** A stretch of media time, from its start up to but without its end. Immutable. */
public record TimeRange(Duration start, Duration end) {
  /** Checks that the start is not negative, and that the end is after it. */
  public TimeRange {
    if (start.isNegative() || end.compareTo(start) <= 0) {
      throw new IllegalArgumentException(
          "A range starts at 0 or later and ends after its start, unlike %s-%s s"
              .formatted(seconds(start), seconds(end)));
    }
  }

  /**
   * Returns the range between two times.
   *
   * @throws IllegalArgumentException unless the start is zero or more and the end is after it
   */
  public static TimeRange of(Duration start, Duration end) {
    return new TimeRange(start, end);
  }

  /**
   * Returns the range between two times in seconds.
   *
   * @throws IllegalArgumentException unless the start is zero or more and the end is after it
   */
  public static TimeRange ofSeconds(double start, double end) {
    if (Double.isNaN(start)) {
      throw new IllegalArgumentException("A range's start must be a number");
    }
    return of(Duration.ofNanos(Math.round(start * 1e9)), Duration.ofNanos(Math.round(end * 1e9)));
  }

  /** Returns how long it lasts. */
  public Duration length() {
    return end.minus(start);
  }

  private static String seconds(Duration time) {
    return String.format(Locale.ROOT, "%.3f", Progress.seconds(time));
  }

  @Override
  public String toString() {
    return seconds(start) + "-" + seconds(end) + " s";
  }
}
