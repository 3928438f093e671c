package io.kinema.internal.probe;

import io.kinema.core.Rational;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Collection;
import java.util.Map;
import java.util.function.Supplier;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** Takes the sections and fields of a report as they are read. For one thread. */
public abstract class ProbeWriter {
  /** Tells whether any field in or below a section is wanted. */
  public abstract boolean wants(ProbeSection section);

  /** Starts a section inside the current one. {@code type} is the kind of side data, or empty. */
  protected abstract void open(ProbeSection section, String type);

  public void open(ProbeSection section) {
    open(section, "");
  }

  /** Ends the current section. */
  public abstract void close();

  /** The value is a {@code Long} or a {@code String}. */
  protected abstract void field(String key, Object value);

  /** Takes a field that has no value, and the word that some layouts print in its place. */
  protected void unknown(String key, String placeholder) {}

  protected void seconds(String key, double seconds) {
    field(key, new BigDecimal(seconds).setScale(6, RoundingMode.HALF_EVEN).toPlainString());
  }

  public ProbeWriter put(String key, long number) {
    field(key, number);
    return this;
  }

  public ProbeWriter put(String key, String text) {
    field(key, text);
    return this;
  }

  /** Writes a text that is unknown if it is empty. */
  ProbeWriter put(String key, String text, String placeholder) {
    if (text.isEmpty()) {
      unknown(key, placeholder);
    } else {
      field(key, text);
    }
    return this;
  }

  /** Writes one of FFmpeg's names, which is null for what it does not know. */
  ProbeWriter name(String key, @Nullable BytePointer name) {
    return put(key, Memory.text(name), "unknown");
  }

  /** Writes the name of a colour property. FFmpeg has a name of its own for an unknown one. */
  ProbeWriter colour(String key, @Nullable BytePointer name) {
    String unknown = key.equals("chroma_location") ? "unspecified" : "unknown";
    String text = Memory.text(name);
    return put(key, text.equals(unknown) ? "" : text, unknown);
  }

  ProbeWriter ratio(String key, Rational ratio) {
    return put(
        key, ratio.equals(Times.UNKNOWN) ? "0/0" : ratio.numerator() + "/" + ratio.denominator());
  }

  ProbeWriter aspect(String key, Rational ratio) {
    return put(
        key, Times.isKnown(ratio) ? ratio.numerator() + ":" + ratio.denominator() : "", "N/A");
  }

  /** Writes a count that is unknown below {@code least}. ffprobe writes counts as text. */
  ProbeWriter count(String key, long count, long least) {
    return put(key, count < least ? "" : Long.toString(count), "N/A");
  }

  ProbeWriter ticks(String key, long ticks) {
    return ticks == Times.NONE ? put(key, "", "N/A") : put(key, ticks);
  }

  ProbeWriter time(String key, long ticks, Rational base) {
    if (ticks == Times.NONE) {
      return ticks(key, ticks);
    }
    seconds(key, ticks * base.toDouble());
    return this;
  }

  /** Writes ticks, and their seconds under the same key with {@code _time}. */
  ProbeWriter timestamp(String key, long ticks, Rational base) {
    return ticks(key, ticks).time(key + "_time", ticks, base);
  }

  void tags(ProbeSection section, Collection<Map.Entry<String, String>> tags) {
    if (!tags.isEmpty()) {
      open(section);
      tags.forEach(tag -> put(tag.getKey(), tag.getValue()));
      close();
    }
  }

  /** Writes a section of tags if it is wanted. */
  void wantedTags(ProbeSection section, Supplier<Collection<Map.Entry<String, String>>> tags) {
    if (wants(section)) {
      tags(section, tags.get());
    }
  }
}
