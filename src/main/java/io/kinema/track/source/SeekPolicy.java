package io.kinema.track.source;

import java.util.function.LongFunction;

/**
 * What every seek has in common. A demuxer may land after the time that it is asked for, so each
 * attempt is checked by its caller, and the next aims further back:
 *
 * <pre>
 * origin      -21 s              -5 s     -1 s  aim
 *   |-----------4------------------3--------2----1     after the last, reading starts over
 * </pre>
 */
public final class SeekPolicy {
  /**
   * Long enough for every audio codec's state, and the resampler's, to settle before the first
   * sample that is kept.
   */
  public static final long AUDIO_PRE_ROLL_MICROS = 600_000;

  /** Up to here, reading on is cheaper than a seek, which resets the decoder. It is a long GOP. */
  public static final int SECONDS_WORTH_A_SEEK = 10;

  public enum Landing {
    IN_TIME,
    TOO_LATE,
    /** Aiming earlier would not help. */
    REFUSED
  }

  private SeekPolicy() {}

  /**
   * Tells whether some attempt landed in time; if none did, the caller starts over. Times are in
   * any one unit, of which {@code second} make a second.
   */
  public static boolean seekBefore(
      long time, long origin, long second, LongFunction<Landing> attempt) {
    long aim = time;
    for (int failures = 0; aim > origin; aim = stepBack(aim, origin, second, failures++)) {
      Landing landing = attempt.apply(aim);
      if (landing != Landing.TOO_LATE) {
        return landing == Landing.IN_TIME;
      }
    }
    return false;
  }

  /**
   * Returns the time to try next: four times as far back with each failure, so that any GOP takes
   * few attempts.
   */
  public static long stepBack(long time, long origin, long second, int failures) {
    double step = second * Math.pow(4, failures);
    return (double) time - origin > step ? time - (long) step : Long.MIN_VALUE + 1;
  }
}
