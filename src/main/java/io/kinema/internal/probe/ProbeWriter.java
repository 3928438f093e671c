package io.kinema.internal.probe;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Collection;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands the wanted fields of a report to a layout as they come, so that none is kept. For one
 * thread.
 */
public final class ProbeWriter {
  /** An open section. */
  static final class Level {
    final ProbeSection section;
    final @Nullable Level parent;
    final int depth;

    /** The kind of side data, or empty. */
    final String type;

    /** The fields and sections in it so far. */
    int items;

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

    /** Tells whether it lies among the fields of another section. */
    boolean isNested() {
      return parent != null && parent.hasFields();
    }
  }

  private final ProbeLayout layout;
  private final ProbeSelection selection;
  private final Set<ProbeSection> reached;
  private final boolean clockTimes;
  private @Nullable Level level;

  /** With {@code clockTimes}, times are hours, minutes and seconds. */
  public ProbeWriter(ProbeLayout layout, ProbeSelection selection, boolean clockTimes) {
    this.layout = layout;
    this.selection = selection;
    this.clockTimes = clockTimes;
    reached = selection.reached();
  }

  public boolean wants(ProbeSection section) {
    return reached.contains(section);
  }

  public void section(ProbeSection section, Runnable content) {
    section(section, "", content);
  }

  /** A failure closes it too, so that an error can follow in a report that is still well formed. */
  void section(ProbeSection section, String type, Runnable content) {
    Level parent = level;
    Level own = new Level(section, parent, type);
    level = own;
    layout.open(own);
    try {
      content.run();
    } finally {
      level = parent;
      if (parent != null) {
        parent.items++;
        parent.children.merge(section, 1, Integer::sum);
      }
      layout.close(own);
    }
  }

  private ProbeWriter field(String key, Object value) {
    Level own = requireNonNull(level);
    if (selection.has(own.section, key)) {
      layout.field(own, key, value);
      own.items++;
    }
    return this;
  }

  public ProbeWriter put(String key, long number) {
    return field(key, number);
  }

  public ProbeWriter put(String key, String text) {
    return field(key, text);
  }

  /**
   * Writes a text, or if it is empty what stands for that in the layouts that show unknown fields.
   */
  ProbeWriter put(String key, String text, String unknown) {
    return !text.isEmpty() ? put(key, text) : layout.showsUnknown() ? put(key, unknown) : this;
  }

  ProbeWriter ratio(String key, Rational ratio) {
    return put(
        key, ratio.equals(Times.UNKNOWN) ? "0/0" : ratio.numerator() + "/" + ratio.denominator());
  }

  /** Writes a count that is unknown below {@code least}. ffprobe has those as text. */
  ProbeWriter count(String key, long count, long least) {
    return put(key, count < least ? "" : Long.toString(count), "N/A");
  }

  ProbeWriter ticks(String key, long ticks) {
    return ticks == Times.NONE ? put(key, "", "N/A") : put(key, ticks);
  }

  ProbeWriter time(String key, long ticks, Rational base) {
    if (ticks == Times.NONE || !selection.has(requireNonNull(level).section, key)) {
      return put(key, "", "N/A");
    }
    double seconds = ticks * base.toDouble();
    int minutes = (int) seconds / 60;
    return put(
        key,
        clockTimes
            ? String.format(
                Locale.ROOT, "%d:%02d:%09.6f", minutes / 60, minutes % 60, seconds - 60.0 * minutes)
            : new BigDecimal(seconds).setScale(6, RoundingMode.HALF_EVEN).toPlainString());
  }

  /** Writes ticks, and their seconds under the same key with {@code _time}. */
  ProbeWriter timestamp(String key, long ticks, Rational base) {
    return ticks(key, ticks).time(key + "_time", ticks, base);
  }

  void tags(ProbeSection section, Collection<Map.Entry<String, String>> tags) {
    if (!tags.isEmpty()) {
      section(section, () -> tags.forEach(tag -> put(tag.getKey(), tag.getValue())));
    }
  }

  /** Writes a section of tags if it is wanted. */
  void wantedTags(ProbeSection section, Supplier<Collection<Map.Entry<String, String>>> tags) {
    if (wants(section)) {
      tags(section, tags.get());
    }
  }
}
