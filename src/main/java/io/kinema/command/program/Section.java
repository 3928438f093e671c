package io.kinema.command.program;

import io.kinema.filter.Expression;
import io.kinema.frame.Notation;
import io.kinema.internal.Secrets;
import io.kinema.internal.Times;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The flags of one input or output, or the global ones. It remembers which were looked at, so that
 * none is ignored without a word.
 */
final class Section {
  /** {@code generic} marks an option of a library object rather than one of ffmpeg's own flags. */
  record Setting(String name, String specifier, String value, boolean generic) {
    @Override
    public String toString() {
      return "-" + name + (specifier.isEmpty() ? "" : ":" + specifier);
    }
  }

  final String url;
  final List<Setting> settings;
  private final Set<Setting> used = new HashSet<>();
  private final List<String> notes = new ArrayList<>();

  Section(String url, List<Setting> settings) {
    this.url = url;
    this.settings = List.copyOf(settings);
  }

  /** Returns the settings of a name whose specifier is accepted, in order. */
  List<Setting> all(String name, Predicate<String> applies) {
    List<Setting> found =
        settings.stream()
            .filter(
                setting ->
                    setting.name.equals(name)
                        && (setting.specifier.isEmpty() || applies.test(setting.specifier)))
            .toList();
    used.addAll(found);
    return found;
  }

  List<Setting> all(String name) {
    return all(name, any -> true);
  }

  /** The last one wins. */
  Optional<String> get(String name, Predicate<String> applies) {
    return all(name, applies).stream().map(Setting::value).reduce((first, last) -> last);
  }

  Optional<String> get(String name) {
    return get(name, any -> true);
  }

  boolean isOn(String name) {
    return get(name).filter("1"::equals).isPresent();
  }

  long time(String name) {
    return get(name).map(Notation::time).map(Times::micros).orElse(Times.NONE);
  }

  /** Returns {@code -t}, or what {@code -to} leaves after {@code -ss}. */
  long duration() {
    long to = time("to");
    long length =
        time("t") != Times.NONE || to == Times.NONE ? time("t") : to - Math.max(0, time("ss"));
    if (length != Times.NONE && (length < 0 || (length == 0 && time("t") == Times.NONE))) {
      throw new IllegalArgumentException(
          "-to must be after -ss, and -t must not be negative, for " + Secrets.hide(url));
    }
    return length;
  }

  /**
   * Returns the library options that pass both tests. A value that starts with a sign adds to
   * earlier flags.
   */
  Map<String, String> options(Predicate<String> takesName, Predicate<String> applies) {
    Map<String, String> options = new LinkedHashMap<>();
    for (Setting setting : settings) {
      if (setting.generic
          && takesName.test(setting.name)
          && (setting.specifier.isEmpty() || applies.test(setting.specifier))) {
        used.add(setting);
        options.merge(
            setting.name,
            setting.value,
            (earlier, later) ->
                setting.name.contains("flags") && later.matches("[+-].*")
                    ? earlier + later
                    : later);
      }
    }
    return options;
  }

  List<String> unused() {
    return Stream.concat(
            notes.stream(),
            settings.stream()
                .filter(setting -> !used.contains(setting))
                .map(
                    setting ->
                        setting
                            + " has no effect"
                            + (url.isEmpty() ? "" : " on " + Secrets.hide(url))))
        .distinct()
        .toList();
  }

  /** Adds a warning about a flag that could not be obeyed in full. */
  void note(String warning) {
    notes.add(warning);
  }

  /** Reads a number as ffmpeg does, with suffixes such as {@code k} and {@code Mi}. */
  static double number(String flag, String text, double least, double most) {
    double value =
        text.matches("[-+]?(0x\\p{XDigit}+|[\\d.]+([eE][-+]?\\d+)?([kKMG]i?)?B?)")
            ? Expression.evaluate(text)
            : Double.NaN;
    if (!(value >= least && value <= most)) {
      throw new IllegalArgumentException(
          "-%s takes a number from %s to %s, not '%s'"
              .formatted(flag, (long) least, (long) most, text));
    }
    return value;
  }

  static int whole(String flag, String text, int least) {
    return (int) number(flag, text, least, Integer.MAX_VALUE);
  }
}
