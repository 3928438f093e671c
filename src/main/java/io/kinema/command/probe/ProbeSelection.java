package io.kinema.command.probe;

import io.kinema.internal.Spelling;
import io.kinema.internal.probe.ProbeSection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The sections and fields that a report is to have. */
public final class ProbeSelection {
  private final Set<ProbeSection> whole = EnumSet.noneOf(ProbeSection.class);
  private final Map<ProbeSection, Set<String>> keys = new EnumMap<>(ProbeSection.class);

  /** Adds a section with all that is in it. */
  public ProbeSelection add(ProbeSection section) {
    Stream.of(ProbeSection.values()).filter(each -> each.isWithin(section)).forEach(whole::add);
    return this;
  }

  /** Adds what {@code -show_entries} names, such as {@code stream=width,height:format}. */
  public void addEntries(String entries) {
    for (String entry : entries.split(":", -1)) {
      String[] parts = entry.split("=", 2);
      String name = parts[0].strip();
      List<ProbeSection> named =
          Stream.of(ProbeSection.values())
              .filter(section -> section.title.equals(name) || uniqueName(section).equals(name))
              .toList();
      if (named.isEmpty() && !entry.isEmpty()) {
        List<String> valid =
            Stream.of(ProbeSection.values()).map(ProbeSelection::uniqueName).toList();
        throw new IllegalArgumentException(
            "-show_entries knows no section '" + name + "'" + Spelling.suggest(name, valid));
      }
      for (ProbeSection section : named) {
        if (parts.length == 1) {
          add(section);
        } else {
          addKeys(section, parts[1]);
        }
      }
    }
  }

  private void addKeys(ProbeSection section, String list) {
    whole.remove(section);
    for (String key : list.split(",", -1)) {
      if (!key.isBlank()) {
        keys.computeIfAbsent(section, none -> new TreeSet<>(String.CASE_INSENSITIVE_ORDER))
            .add(key.strip());
      }
    }
  }

  private static String uniqueName(ProbeSection section) {
    return section.name().toLowerCase(Locale.ROOT);
  }

  /** Returns the sections in or below which any field is wanted. */
  Set<ProbeSection> reached() {
    Set<ProbeSection> reached = EnumSet.noneOf(ProbeSection.class);
    for (ProbeSection section : ProbeSection.values()) {
      if (Stream.concat(whole.stream(), keys.keySet().stream())
          .anyMatch(wanted -> wanted.isWithin(section))) {
        reached.add(section);
      }
    }
    return reached;
  }

  boolean has(ProbeSection section, String key) {
    return whole.contains(section) || keys.getOrDefault(section, Set.of()).contains(key);
  }
}
