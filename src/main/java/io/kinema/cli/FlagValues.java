package io.kinema.cli;

import io.kinema.core.Size;
import io.kinema.filter.Expression;
import io.kinema.frame.Notation;
import java.util.Map;

/**
 * Reads the values of flags. Each method throws {@link IllegalArgumentException} for a wrong one.
 */
final class FlagValues {
  private FlagValues() {}

  /**
   * Takes a number with k, M or G for thousands, or Ki, Mi or Gi for 1024s. A B after it changes
   * nothing.
   */
  static long bytes(String text) {
    if (!text.matches("\\d+(\\.\\d+)?([kKMG]i?)?B?")) {
      throw new IllegalArgumentException("'" + text + "' is no size; write 500k, 10M or 8Mi");
    }
    return Math.round(Expression.evaluate(text.replace("B", "")));
  }

  static long bitRate(String text) {
    long bits = (long) Expression.evaluate(text);
    if (bits < 4000) {
      throw new IllegalArgumentException(
          "A bit rate of " + text + " bits a second is too low; write 128k or 2M");
    }
    return bits;
  }

  /** Reads {@code WxH}, where a side that is left out has no limit. */
  static Size box(String text) {
    return Notation.size(
        text.replaceFirst("^x", Integer.MAX_VALUE + "x")
            .replaceFirst("(?<=\\d)x$", "x" + Integer.MAX_VALUE));
  }

  static Size grid(String text) {
    if (!text.matches("\\d+x\\d+")) {
      throw new IllegalArgumentException(
          "'" + text + "' is no grid; write columns and rows, such as 4x3");
    }
    return Notation.size(text);
  }

  static Map.Entry<String, String> pair(String word) {
    int sign = word.indexOf('=');
    if (sign < 1) {
      throw new IllegalArgumentException("'" + word + "' is not of the form KEY=VALUE");
    }
    return Map.entry(word.substring(0, sign), word.substring(sign + 1));
  }
}
