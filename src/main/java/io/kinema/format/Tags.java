package io.kinema.format;

import static org.bytedeco.ffmpeg.global.avformat.av_disposition_from_string;

import io.kinema.core.Disposition;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Tags and dispositions, between FFmpeg's forms and Java's. */
final class Tags {
  private Tags() {}

  /** Containers differ in the case of their keys. */
  static Optional<String> find(Map<String, String> tags, String key) {
    return tags.entrySet().stream()
        .filter(tag -> tag.getKey().equalsIgnoreCase(key))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  static Set<Disposition> dispositions(int bits) {
    Set<Disposition> found = EnumSet.noneOf(Disposition.class);
    for (Disposition disposition : Disposition.values()) {
      if (bits != 0 && (bits & bit(disposition)) != 0) {
        found.add(disposition);
      }
    }
    return found;
  }

  static int bits(Set<Disposition> dispositions) {
    return dispositions.stream().mapToInt(Tags::bit).sum();
  }

  private static int bit(Disposition disposition) {
    return Math.max(0, av_disposition_from_string(disposition.toString()));
  }
}
