package io.kinema.internal;

/** Keeps FFmpeg's expression evaluator, which recurses once for each operator, within a stack. */
public final class Expressions {
  private static final int MOST_OPERATORS = 4000;

  private Expressions() {}

  /** Returns an expression, or a text with some among its options, unless one is too long. */
  public static String requireShallow(String text) {
    int operators = 0;
    for (int at = 0; at < text.length(); at++) {
      char unit = text.charAt(at);
      operators = unit == '=' || unit == '[' ? 0 : operators + ("+-*/^;".indexOf(unit) < 0 ? 0 : 1);
      if (operators > MOST_OPERATORS) {
        throw new IllegalArgumentException(
            "An expression may have %s operators; FFmpeg could overflow the stack with more"
                .formatted(MOST_OPERATORS));
      }
    }
    return text;
  }
}
