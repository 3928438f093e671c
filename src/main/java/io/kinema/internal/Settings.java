package io.kinema.internal;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Checks of what users set. */
public final class Settings {
  private Settings() {}

  /** Returns {@code value} if it is from {@code least} to {@code most}. */
  public static double requireWithin(double value, double least, double most, String what) {
    if (!(value >= least && value <= most)) {
      String message = "%s must be from %s to %s, not %s".formatted(what, least, most, value);
      throw new IllegalArgumentException(message.replaceAll("\\.0\\b", ""));
    }
    return value;
  }

  /** Returns {@code value} if it is from 1 to {@code most}. */
  public static int requireCount(int value, int most, String what) {
    require(value >= 1 && value <= most, "%s must be from 1 to %s, not %s", what, most, value);
    return value;
  }

  /**
   * Throws an {@link IllegalArgumentException} unless a condition holds. The message is formatted
   * only then; it has a {@code %s} for each value.
   */
  @FormatMethod
  public static void require(boolean condition, String message, @Nullable Object... values) {
    if (!condition) {
      throw new IllegalArgumentException(String.format(Locale.ROOT, message, values));
    }
  }

  /** Like {@link #require}, with an {@link IllegalStateException}. */
  @FormatMethod
  public static void requireState(boolean condition, String message, @Nullable Object... values) {
    if (!condition) {
      throw new IllegalStateException(String.format(Locale.ROOT, message, values));
    }
  }
}
