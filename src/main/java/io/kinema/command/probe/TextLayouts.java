package io.kinema.command.probe;

import static java.util.Objects.requireNonNullElse;

import io.kinema.command.probe.Layout.Level;
import io.kinema.internal.Escape;
import io.kinema.internal.Settings;
import io.kinema.internal.probe.ProbeSection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** ffprobe's default, JSON, compact, CSV and flat text, to the byte. */
final class TextLayouts {
  private static final String NAMES = "default, json, csv, compact and flat";

  private TextLayouts() {}

  /** Returns the layout that {@code -of} names, with its options, such as {@code csv=p=0}. */
  static Layout of(String named) {
    String[] parts = named.split("=", 2);
    LayoutOptions options = new LayoutOptions(parts.length > 1 ? parts[1] : "");
    boolean csv = parts[0].equals("csv");
    Layout layout =
        switch (parts[0]) {
          case "default" ->
              new Default(!options.isOn("nokey", false), !options.isOn("noprint_wrappers", false));
          case "json" -> new JsonText(options.isOn("compact", false));
          case "compact", "csv" ->
              new Compact(
                  options.take("separator", csv ? "," : "|", "(?s)."),
                  !options.isOn("nokey", csv),
                  options.take("escape", csv ? "csv" : "c", "c|csv|none"),
                  options.isOn("print_section", true));
          case "flat" ->
              new Flat(options.take("separator", ".", "(?s)."), options.isOn("hierarchical", true));
          default ->
              throw new IllegalArgumentException(
                  "There is no output format '" + parts[0] + "'; there are " + NAMES);
        };
    Set<String> unknown = options.left.keySet();
    Settings.require(unknown.isEmpty(), "The output format %s has no option %s", parts[0], unknown);
    return layout;
  }

  private static final class LayoutOptions {
    final Map<String, String> left = new LinkedHashMap<>();

    LayoutOptions(String text) {
      for (String option : text.isEmpty() ? new String[0] : text.split("(?<!\\\\):", -1)) {
        String[] pair = option.split("=", 2);
        String unquoted = pair.length < 2 ? "" : pair[1].replaceFirst("(?s)^'(.+)'$", "$1");
        left.put(longName(pair[0]), unquoted.replaceAll("(?s)\\\\(.)", "$1"));
      }
    }

    private static String longName(String name) {
      return switch (name) {
        case "nk" -> "nokey";
        case "nw" -> "noprint_wrappers";
        case "c" -> "compact";
        case "s", "item_sep", "sep_char" -> "separator";
        case "e" -> "escape";
        case "p" -> "print_section";
        case "h" -> "hierarchical";
        default -> name;
      };
    }

    String take(String name, String usual, String valid) {
      String value = requireNonNullElse(left.remove(name), usual);
      Settings.require(
          value.matches(valid), "The output format's option %s cannot be '%s'", name, value);
      return value;
    }

    boolean isOn(String name, boolean usual) {
      return take(name, Boolean.toString(usual), "[01]|true|false|yes|no|on|off")
          .matches("1|true|yes|on");
    }
  }

  private record Default(boolean keys, boolean wrappers) implements Layout {
    @Override
    public String open(Level level) {
      level.prefix = level.isNested() ? level.element().toUpperCase(Locale.ROOT) + ":" : "";
      return wrapper(level, "[");
    }

    @Override
    public String field(Level level, String key, Object value) {
      return (keys ? level.prefix + key + "=" : "") + value + "\n";
    }

    @Override
    public String close(Level level) {
      return wrapper(level, "[/");
    }

    private String wrapper(Level level, String start) {
      return wrappers && level.hasFields() && !level.isNested()
          ? start + level.section.title.toUpperCase(Locale.ROOT) + "]\n"
          : "";
    }
  }

  private record JsonText(boolean compact) implements Layout {
    @Override
    public String open(Level level) {
      Level parent = level.parent;
      if (parent == null) {
        return "{\n";
      }
      String name = parent.isList() ? "" : "\"" + level.section.title + "\": ";
      String bracket = level.isList() ? "[\n" : compact ? "{ " : "{\n";
      String text = (parent.items > 0 ? ",\n" : "") + indent(level.depth) + name + bracket;
      if (parent.section == ProbeSection.PACKETS_AND_FRAMES) {
        text += field(level, "type", level.section.title);
        level.items++;
      }
      return text;
    }

    @Override
    public String field(Level level, String key, Object value) {
      return (level.items == 0 ? "" : compact ? ", " : ",\n")
          + (compact ? "" : indent(level.depth + 1))
          + Escape.json(key)
          + ": "
          + (value instanceof String text ? Escape.json(text) : value);
    }

    @Override
    public String close(Level level) {
      return switch (level.section.kind) {
        case WRAPPER -> "\n}\n";
        case LIST -> "\n" + indent(level.depth) + "]";
        case FIELDS -> compact ? " }" : "\n" + indent(level.depth) + "}";
      };
    }

    private static String indent(int depth) {
      return "    ".repeat(depth);
    }

    @Override
    public boolean showsUnknown() {
      return false;
    }
  }

  private record Compact(String separator, boolean keys, String escape, boolean titles)
      implements Layout {
    private static boolean continuesLine(Level level) {
      return !level.type.isEmpty() || (level.hasFields() && level.isNested());
    }

    @Override
    public String open(Level level) {
      Level parent = level.parent;
      if (parent != null && continuesLine(level)) {
        String type = Escape.shellName(level.type).toLowerCase(Locale.ROOT);
        level.prefix = level.element() + (type.isEmpty() ? "" : "/" + type) + ":";
        level.items = parent.items;
        return "";
      }
      return (parent != null && level.isNested() && parent.items > 0 ? separator : "")
          + (titles && level.hasFields() ? level.section.title + separator : "");
    }

    @Override
    public String field(Level level, String key, Object value) {
      return (level.items > 0 ? separator : "")
          + (keys ? level.prefix + key + "=" : "")
          + (value instanceof String text ? escaped(text) : value);
    }

    private String escaped(String text) {
      return switch (escape) {
        case "csv" -> Escape.csv(text, separator);
        case "c" -> Escape.controls(text, "\b\f\n\r", separator);
        default -> text;
      };
    }

    @Override
    public String close(Level level) {
      return level.hasFields() && !continuesLine(level) ? "\n" : "";
    }
  }

  private record Flat(String separator, boolean hierarchical) implements Layout {
    @Override
    public String open(Level level) {
      Level parent = level.parent;
      if (parent != null) {
        int number =
            parent.section == ProbeSection.PACKETS_AND_FRAMES
                ? parent.children.getOrDefault(level.section, 0)
                : parent.items;
        String own = level.section.title + separator + (parent.isList() ? number + separator : "");
        level.prefix = parent.prefix + (hierarchical || level.hasFields() ? own : "");
      }
      return "";
    }

    @Override
    public String field(Level level, String key, Object value) {
      Object shown =
          value instanceof String text
              ? "\"" + Escape.controls(text, "\n\r", "\"`$") + "\""
              : value;
      return level.prefix + Escape.shellName(key) + "=" + shown + "\n";
    }

    @Override
    public String close(Level level) {
      return "";
    }
  }
}
