package io.kinema.internal.text;

import io.kinema.internal.Escape;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes maps, lists, texts, numbers and booleans as JSON. */
public final class Json {
  /** What {@link #pretty} wrote, to go into one {@link #line}. */
  public record Raw(String pretty) {}

  private Json() {}

  public static String pretty(Object value) {
    return write(value, "\n", "  ");
  }

  public static String line(Object value) {
    return write(value, "", "");
  }

  private static String write(Object value, String margin, String step) {
    String inner = margin + step;
    // Line breaks inside texts are escaped, so each real one is layout.
    if (value instanceof Raw raw) {
      return raw.pretty().replaceAll("\n *", "");
    }
    if (value instanceof Map<?, ?> map) {
      return map.isEmpty()
          ? "{}"
          : map.entrySet().stream()
              .map(
                  entry ->
                      Escape.json(entry.getKey().toString())
                          + (step.isEmpty() ? ":" : ": ")
                          + write(entry.getValue(), inner, step))
              .collect(Collectors.joining("," + inner, "{" + inner, margin + "}"));
    }
    if (value instanceof List<?> list) {
      return list.isEmpty()
          ? "[]"
          : list.stream()
              .map(item -> write(item, inner, step))
              .collect(Collectors.joining("," + inner, "[" + inner, margin + "]"));
    }
    return value instanceof Number || value instanceof Boolean
        ? value.toString()
        : Escape.json(value.toString());
  }
}
