package io.kinema.command.probe;

import io.kinema.internal.probe.ProbeSection;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Returns the text for each part of a report. A value is a {@code Long} or a {@code String}. */
interface Layout {
  /** An open section. */
  final class Level {
    final ProbeSection section;
    final @Nullable Level parent;
    final int depth;

    /** The kind of side data, or empty. */
    final String type;

    /** How many fields and sections it has so far. */
    int items;

    /** How many sections of each kind it has so far. */
    final Map<ProbeSection, Integer> children = new EnumMap<>(ProbeSection.class);

    /** What the layout puts before each key. */
    String prefix = "";

    Level(ProbeSection section, @Nullable Level parent, String type) {
      this.section = section;
      this.parent = parent;
      this.type = type;
      depth = parent == null ? 0 : parent.depth + 1;
    }

    boolean hasFields() {
      return section.kind == ProbeSection.Kind.FIELDS;
    }

    boolean isList() {
      return section.kind == ProbeSection.Kind.LIST;
    }

    /** Tells whether it lies among the fields of another section. */
    boolean isNested() {
      return parent != null && parent.hasFields();
    }

    /** Returns the word before each of its fields when it is nested. */
    String element() {
      return switch (section.title) {
        case "tags" -> "tag";
        case "side_data" -> "side_datum";
        default -> section.title;
      };
    }
  }

  String open(Level level);

  String field(Level level, String key, Object value);

  String close(Level level);

  /** Tells whether a field without a value is printed with a placeholder such as {@code N/A}. */
  default boolean showsUnknown() {
    return true;
  }
}
