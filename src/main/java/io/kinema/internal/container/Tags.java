package io.kinema.internal.container;

import static org.bytedeco.ffmpeg.global.avformat.av_disposition_from_string;

import io.kinema.core.Disposition;
import io.kinema.internal.Immutable;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Tags and dispositions, between FFmpeg's forms and Java's. */
public final class Tags {
  private Tags() {}

  /** Containers differ in the case of their keys. */
  public static Optional<String> find(Map<String, String> tags, String key) {
    return tags.entrySet().stream()
        .filter(tag -> tag.getKey().equalsIgnoreCase(key))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** Returns a copy in which a key, in any case, has a value; an empty value removes it. */
  public static Map<String, String> with(Map<String, String> tags, String key, String value) {
    Map<String, String> others = without(tags, key::equalsIgnoreCase);
    return value.isEmpty() ? others : Immutable.with(others, key, value);
  }

  public static Map<String, String> with(Map<String, String> tags, Map<String, String> changes) {
    Map<String, String> changed = tags;
    for (Map.Entry<String, String> change : changes.entrySet()) {
      changed = with(changed, change.getKey(), change.getValue());
    }
    return changed;
  }

  public static Map<String, String> without(Map<String, String> tags, Predicate<String> keys) {
    Map<String, String> kept = new LinkedHashMap<>(tags);
    kept.keySet().removeIf(keys);
    return Collections.unmodifiableMap(kept);
  }

  public static Set<Disposition> dispositions(int bits) {
    Set<Disposition> found = EnumSet.noneOf(Disposition.class);
    for (Disposition disposition : Disposition.values()) {
      if (bits != 0 && (bits & bit(disposition)) != 0) {
        found.add(disposition);
      }
    }
    return found;
  }

  public static int bits(Set<Disposition> dispositions) {
    return dispositions.stream().mapToInt(Tags::bit).sum();
  }

  private static int bit(Disposition disposition) {
    return Math.max(0, av_disposition_from_string(disposition.toString()));
  }
}
