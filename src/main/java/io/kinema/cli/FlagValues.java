package io.kinema.cli;

import io.kinema.core.Size;
import io.kinema.filter.Expression;
import io.kinema.frame.Notation;
import io.kinema.internal.Settings;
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
    Settings.require(
        text.matches("\\d+(\\.\\d+)?([kKMG]i?)?B?"),
        "'%s' is no size; write 500k, 10M or 8Mi",
        text);
    return Math.round(Expression.evaluate(text.replace("B", "")));
  }

  static long bitRate(String text) {
    long bits = (long) Expression.evaluate(text);
    Settings.require(
        bits >= 4000, "A bit rate of %s bits a second is too low; write 128k or 2M", text);
    return bits;
  }

  /** Reads {@code WxH}, where a side that is left out has no limit. */
  static Size box(String text) {
    return Notation.size(
        text.replaceFirst("^x", Integer.MAX_VALUE + "x")
            .replaceFirst("(?<=\\d)x$", "x" + Integer.MAX_VALUE));
  }

  static Size grid(String text) {
    Settings.require(
        text.matches("\\d+x\\d+"), "'%s' is no grid; write columns and rows, such as 4x3", text);
    return Notation.size(text);
  }

  static Map.Entry<String, String> pair(String word) {
    int sign = word.indexOf('=');
    Settings.require(sign > 0, "'%s' is not of the form KEY=VALUE", word);
    return Map.entry(word.substring(0, sign), word.substring(sign + 1));
  }
}
