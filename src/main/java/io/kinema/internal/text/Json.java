package io.kinema.internal.text;

import io.kinema.internal.Escape;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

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
      String colon = step.isEmpty() ? ":" : ": ";
      StringJoiner members = enclosed("{", "}", margin, inner);
      map.forEach(
          (key, item) ->
              members.add(Escape.json(key.toString()) + colon + write(item, inner, step)));
      return members.toString();
    }
    if (value instanceof List<?> list) {
      StringJoiner items = enclosed("[", "]", margin, inner);
      list.forEach(item -> items.add(write(item, inner, step)));
      return items.toString();
    }
    return value instanceof Number || value instanceof Boolean
        ? value.toString()
        : Escape.json(value.toString());
  }

  private static StringJoiner enclosed(String open, String close, String margin, String inner) {
    return new StringJoiner("," + inner, open + inner, margin + close).setEmptyValue(open + close);
  }
}
