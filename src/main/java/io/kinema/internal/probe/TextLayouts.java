package io.kinema.internal.probe;

import static java.util.Objects.requireNonNullElse;

import io.kinema.internal.Escape;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/** ffprobe's default, JSON, compact, CSV and flat text, to the byte. */
public final class TextLayouts {
  private static final Map<String, String> LONG_NAMES =
      Map.of(
          "nk",
          "nokey",
          "nw",
          "noprint_wrappers",
          "c",
          "compact",
          "s",
          "separator",
          "item_sep",
          "separator",
          "sep_char",
          "separator",
          "e",
          "escape",
          "p",
          "print_section",
          "h",
          "hierarchical");

  private TextLayouts() {}

  /** Returns the layout that {@code -of} names, with its options, such as {@code csv=p=0}. */
  public static ProbeLayout of(String named, Consumer<String> out) {
    String[] parts = named.split("=", 2);
    LayoutOptions options = new LayoutOptions(parts.length > 1 ? parts[1] : "");
    boolean csv = parts[0].equals("csv");
    ProbeLayout layout =
        switch (parts[0]) {
          case "default" ->
              new Default(
                  out, !options.isOn("nokey", false), !options.isOn("noprint_wrappers", false));
          case "json" -> new JsonText(out, options.isOn("compact", false));
          case "compact", "csv" ->
              new Compact(
                  out,
                  options.take("separator", csv ? "," : "|", "(?s)."),
                  !options.isOn("nokey", csv),
                  options.take("escape", csv ? "csv" : "c", "c|csv|none"),
                  options.isOn("print_section", true));
          case "flat" ->
              new Flat(
                  out, options.take("separator", ".", "(?s)."), options.isOn("hierarchical", true));
          default ->
              throw new IllegalArgumentException(
                  "There is no output format '"
                      + parts[0]
                      + "'; there are default, json, csv, compact and flat");
        };
    if (!options.left.isEmpty()) {
      throw new IllegalArgumentException(
          "The output format " + parts[0] + " has no option " + options.left.keySet());
    }
    return layout;
  }

  private static final class LayoutOptions {
    final Map<String, String> left = new LinkedHashMap<>();

    LayoutOptions(String text) {
      for (String option : text.isEmpty() ? new String[0] : text.split("(?<!\\\\):", -1)) {
        String[] pair = option.split("=", 2);
        left.put(
            LONG_NAMES.getOrDefault(pair[0], pair[0]),
            pair.length < 2
                ? ""
                : pair[1].replaceFirst("(?s)^'(.+)'$", "$1").replaceAll("(?s)\\\\(.)", "$1"));
      }
    }

    String take(String name, String usual, String valid) {
      String value = requireNonNullElse(left.remove(name), usual);
      if (!value.matches(valid)) {
        throw new IllegalArgumentException(
            "The output format's option " + name + " cannot be '" + value + "'");
      }
      return value;
    }

    boolean isOn(String name, boolean usual) {
      return take(name, Boolean.toString(usual), "[01]|true|false|yes|no|on|off")
          .matches("1|true|yes|on");
    }
  }

  private static final class Default extends ProbeLayout {
    private final Consumer<String> out;
    private final boolean keys;
    private final boolean wrappers;

    Default(Consumer<String> out, boolean keys, boolean wrappers) {
      this.out = out;
      this.keys = keys;
      this.wrappers = wrappers;
    }

    @Override
    void open(ProbeWriter.Level level) {
      level.prefix = level.isNested() ? level.section.element().toUpperCase(Locale.ROOT) + ":" : "";
      wrap(level, "[");
    }

    @Override
    void field(ProbeWriter.Level level, String key, Object value) {
      out.accept((keys ? level.prefix + key + "=" : "") + value + "\n");
    }

    @Override
    void close(ProbeWriter.Level level) {
      wrap(level, "[/");
    }

    private void wrap(ProbeWriter.Level level, String start) {
      if (wrappers && level.hasFields() && !level.isNested()) {
        out.accept(start + level.section.title.toUpperCase(Locale.ROOT) + "]\n");
      }
    }
  }

  private static final class JsonText extends ProbeLayout {
    private final Consumer<String> out;
    private final boolean compact;

    JsonText(Consumer<String> out, boolean compact) {
      this.out = out;
      this.compact = compact;
    }

    @Override
    void open(ProbeWriter.Level level) {
      ProbeWriter.Level parent = level.parent;
      if (parent == null) {
        out.accept("{\n");
        return;
      }
      String name =
          parent.section.kind == ProbeSection.Kind.LIST ? "" : "\"" + level.section.title + "\": ";
      out.accept(
          (parent.items > 0 ? ",\n" : "")
              + indent(level.depth)
              + name
              + (!level.hasFields() ? "[\n" : compact ? "{ " : "{\n"));
      if (parent.section == ProbeSection.PACKETS_AND_FRAMES) {
        field(level, "type", level.section.title);
        level.items++;
      }
    }

    @Override
    void field(ProbeWriter.Level level, String key, Object value) {
      out.accept(
          (level.items == 0 ? "" : compact ? ", " : ",\n")
              + (compact ? "" : indent(level.depth + 1))
              + Escape.json(key)
              + ": "
              + (value instanceof String text ? Escape.json(text) : value));
    }

    @Override
    void close(ProbeWriter.Level level) {
      out.accept(
          level.depth == 0
              ? "\n}\n"
              : !level.hasFields()
                  ? "\n" + indent(level.depth) + "]"
                  : compact ? " }" : "\n" + indent(level.depth) + "}");
    }

    private static String indent(int depth) {
      return "    ".repeat(depth);
    }

    @Override
    boolean showsUnknown() {
      return false;
    }
  }

  private static final class Compact extends ProbeLayout {
    private final Consumer<String> out;
    private final String separator;
    private final boolean keys;
    private final String escape;
    private final boolean titles;

    Compact(Consumer<String> out, String separator, boolean keys, String escape, boolean titles) {
      this.out = out;
      this.separator = separator;
      this.keys = keys;
      this.escape = escape;
      this.titles = titles;
    }

    private static boolean continuesLine(ProbeWriter.Level level) {
      return !level.type.isEmpty() || (level.hasFields() && level.isNested());
    }

    @Override
    void open(ProbeWriter.Level level) {
      ProbeWriter.Level parent = level.parent;
      if (parent != null && continuesLine(level)) {
        level.prefix =
            level.section.element()
                + (level.type.isEmpty()
                    ? ""
                    : "/" + Escape.shellName(level.type).toLowerCase(Locale.ROOT))
                + ":";
        level.items = parent.items;
      } else {
        out.accept(
            (parent != null && level.isNested() && parent.items > 0 ? separator : "")
                + (titles && level.hasFields() ? level.section.title + separator : ""));
      }
    }

    @Override
    void field(ProbeWriter.Level level, String key, Object value) {
      String text = value.toString();
      out.accept(
          (level.items > 0 ? separator : "")
              + (keys ? level.prefix + key + "=" : "")
              + (value instanceof Long || escape.equals("none")
                  ? text
                  : escape.equals("csv")
                      ? Escape.csv(text, separator)
                      : Escape.controls(text, "\b\f\n\r", separator)));
    }

    @Override
    void close(ProbeWriter.Level level) {
      if (level.hasFields() && !continuesLine(level)) {
        out.accept("\n");
      }
    }
  }

  private static final class Flat extends ProbeLayout {
    private final Consumer<String> out;
    private final String separator;
    private final boolean hierarchical;

    Flat(Consumer<String> out, String separator, boolean hierarchical) {
      this.out = out;
      this.separator = separator;
      this.hierarchical = hierarchical;
    }

    @Override
    void open(ProbeWriter.Level level) {
      ProbeWriter.Level parent = level.parent;
      if (parent != null) {
        int number =
            parent.section == ProbeSection.PACKETS_AND_FRAMES
                ? parent.children.getOrDefault(level.section, 0)
                : parent.items;
        level.prefix =
            parent.prefix
                + (!hierarchical && !level.hasFields()
                    ? ""
                    : level.section.title
                        + separator
                        + (parent.section.kind == ProbeSection.Kind.LIST
                            ? number + separator
                            : ""));
      }
    }

    @Override
    void field(ProbeWriter.Level level, String key, Object value) {
      out.accept(
          level.prefix
              + Escape.shellName(key)
              + "="
              + (value instanceof String text
                  ? "\"" + Escape.controls(text, "\n\r", "\"`$") + "\""
                  : value)
              + "\n");
    }
  }
}
