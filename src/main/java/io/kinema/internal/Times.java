package io.kinema.internal;

import static org.bytedeco.ffmpeg.global.avutil.av_reduce;

import io.kinema.core.Rational;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVRational;

/** Timestamp arithmetic, in Java because JavaCPP allocates every struct that is passed by value. */
public final class Times {
  /** FFmpeg's mark for a missing timestamp. */
  public static final long NONE = Long.MIN_VALUE;

  public static final Rational MICROS = Rational.of(1, 1_000_000);
  public static final Rational NANOS = Rational.of(1, 1_000_000_000);

  /** Stands for a rate, aspect or time base that is not known. */
  public static final Rational UNKNOWN = Rational.of(0);

  private Times() {}

  /** Converts between time bases, to the nearest tick, halves away from zero as FFmpeg does. */
  public static long rescale(long value, Rational from, Rational to) {
    return rescale(value, from, to, false);
  }

  /** Converts between time bases, to the tick at or before. */
  public static long floor(long value, Rational from, Rational to) {
    return rescale(value, from, to, true);
  }

  /** Converts between time bases, to the tick at or after. */
  public static long ceil(long value, Rational from, Rational to) {
    return -floor(-value, from, to);
  }

  private static long rescale(long value, Rational from, Rational to, boolean floor) {
    if (value == NONE || from.equals(to)) {
      return value;
    }
    long times = (long) from.numerator() * to.denominator();
    long over = (long) from.denominator() * to.numerator();
    long product = value * times;
    boolean fits = Math.multiplyHigh(value, times) == product >> 63;
    if (fits && product > -(1L << 62) && product < 1L << 62) {
      return floor
          ? Math.floorDiv(product, over)
          : (product + (product < 0 ? -over : over) / 2) / over;
    }
    RoundingMode rounding = floor ? RoundingMode.FLOOR : RoundingMode.HALF_UP;
    BigDecimal wideProduct = BigDecimal.valueOf(value).multiply(BigDecimal.valueOf(times));
    BigDecimal exact = wideProduct.divide(BigDecimal.valueOf(over), 0, rounding);
    BigDecimal largest = BigDecimal.valueOf(Long.MAX_VALUE);
    return exact.min(largest).max(largest.negate()).longValue();
  }

  /** Rounds down, so that a frame is on screen at the time that it reports. */
  public static Duration duration(long value, Rational base) {
    return Duration.ofNanos(floor(value, base, NANOS));
  }

  public static Duration ofMicros(long micros) {
    return duration(micros, MICROS);
  }

  /** Converts microseconds to the nearest tick. */
  public static long ticks(long micros, Rational base) {
    return rescale(micros, MICROS, base);
  }

  public static long micros(long ticks, Rational base) {
    return rescale(ticks, base, MICROS);
  }

  public static Optional<Duration> optional(long value, Rational base) {
    return value == NONE || !isKnown(base) ? Optional.empty() : Optional.of(duration(value, base));
  }

  /** Returns nanoseconds, capped at some 70 years either way so that sums cannot overflow. */
  public static long nanos(Duration time) {
    long cap = Long.MAX_VALUE / 4;
    return Math.max(-cap, Math.min(cap, TimeUnit.NANOSECONDS.convert(time)));
  }

  /** Returns the nearest tick. */
  public static long ticks(Duration time, Rational base) {
    return rescale(nanos(time), NANOS, base);
  }

  /** Returns the last tick whose {@link #duration} is not after {@code time}. */
  public static long tickAt(Duration time, Rational base) {
    return ceil(nanos(time) + 1, NANOS, base) - 1;
  }

  public static long micros(Duration time) {
    return ticks(time, MICROS);
  }

  public static double seconds(Duration time) {
    return nanos(time) / 1e9;
  }

  public static Duration fraction(Duration whole, double fraction) {
    return Duration.ofNanos(Math.round(nanos(whole) * requireFraction(fraction)));
  }

  public static double requireFraction(double fraction) {
    Settings.require(
        fraction >= 0 && fraction <= 1, "A fraction is from 0 to 1 (100%%), not %s", fraction);
    return fraction;
  }

  public static boolean isKnown(Rational value) {
    return value.numerator() > 0;
  }

  public static Rational orElse(Rational value, Rational fallback) {
    return isKnown(value) ? value : fallback;
  }

  public static Rational read(AVRational value) {
    int numerator = value.num();
    int denominator = value.den();
    return numerator > 0 && denominator > 0 ? Rational.of(numerator, denominator) : UNKNOWN;
  }

  /** Returns a stream's time base, or microseconds if it has none. */
  public static Rational baseOf(AVStream stream) {
    return orElse(read(stream.time_base()), MICROS);
  }

  public static void write(Rational value, AVRational target) {
    target.num(value.numerator()).den(value.denominator());
  }

  /** Returns the nearest fraction whose terms are at most {@code max}. */
  public static Rational reduce(long numerator, long denominator, int max) {
    int[] top = new int[1];
    int[] bottom = new int[1];
    av_reduce(top, bottom, numerator, denominator, max);
    return top[0] > 0 && bottom[0] > 0 ? Rational.of(top[0], bottom[0]) : UNKNOWN;
  }

  /** Returns the pixel aspect with which a picture of a size has a display aspect. */
  public static Rational pixelAspect(Rational display, int width, int height) {
    long numerator = (long) display.numerator() * height;
    return reduce(numerator, (long) display.denominator() * width, Integer.MAX_VALUE);
  }

  /** Writes a time as {@code HH:MM:SS.mmm}. */
  public static String clock(Duration time) {
    Duration size = time.abs();
    return String.format(
        Locale.ROOT,
        "%s%02d:%02d:%02d.%03d",
        time.isNegative() ? "-" : "",
        size.toHours(),
        size.toMinutesPart(),
        size.toSecondsPart(),
        size.toMillisPart());
  }

  public static Duration requireNotNegative(Duration time, String what) {
    Settings.require(!time.isNegative(), "%s must not be negative", what);
    return time;
  }

  public static Duration requirePositive(Duration time, String what) {
    Settings.require(!time.isNegative() && !time.isZero(), "%s must be longer than zero", what);
    return time;
  }

  public static Rational requirePositive(Rational value, String what) {
    Settings.require(isKnown(value), "%s must be positive: %s", what, value);
    return value;
  }

  /** Reads a date and time as FFmpeg does: in UTC after a Z, and otherwise in the local zone. */
  public static Instant moment(String text) {
    String iso = text.replace(' ', 'T') + (text.matches("[\\d-]+") ? "T00:00" : "");
    DateTimeFormatter parser = DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneId.systemDefault());
    try {
      return text.equals("now") ? Instant.now() : ZonedDateTime.parse(iso, parser).toInstant();
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is no time such as 2024-05-17T09:30:00Z", e);
    }
  }
}
