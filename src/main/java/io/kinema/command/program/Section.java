package io.kinema.command.program;

import io.kinema.core.Rational;
import io.kinema.filter.Expression;
import io.kinema.frame.Notation;
import io.kinema.internal.Secrets;
import io.kinema.internal.Settings;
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
 * the others get a warning.
 */
record Section(
    String url,
    List<Setting> settings,
    Predicate<String> takesSpecifier,
    Set<Setting> used,
    List<String> notes) {
  /** {@code generic} marks an option of a library object rather than one of ffmpeg's own flags. */
  record Setting(String name, String specifier, String value, boolean generic) {
    @Override
    public String toString() {
      return "-" + name + (specifier.isEmpty() ? "" : ":" + specifier);
    }
  }

  Section(String url, List<Setting> settings) {
    this(url, List.copyOf(settings), any -> true, new HashSet<>(), new ArrayList<>());
  }

  /** Returns a view of the flags that have no stream specifier, or one that passes the test. */
  Section matching(Predicate<String> specifier) {
    return new Section(url, settings, specifier, used, notes);
  }

  private List<Setting> take(Predicate<Setting> wanted) {
    Predicate<Setting> applies =
        setting -> setting.specifier.isEmpty() || takesSpecifier.test(setting.specifier);
    List<Setting> found = settings.stream().filter(wanted).filter(applies).toList();
    used.addAll(found);
    return found;
  }

  /** Returns the settings of a name, in order. */
  List<Setting> all(String name) {
    return take(setting -> setting.name.equals(name));
  }

  /** The last one wins. */
  Optional<String> get(String name) {
    return all(name).stream().map(Setting::value).reduce((first, last) -> last);
  }

  /** Returns the codec that exactly this specifier names, without counting it as used. */
  Optional<String> codecFor(String specifier) {
    return settings.stream()
        .filter(setting -> setting.name.equals("c") && setting.specifier.equals(specifier))
        .map(Setting::value)
        .reduce((first, last) -> last);
  }

  boolean isOn(String name) {
    return get(name).equals(Optional.of("1"));
  }

  boolean isOff(String name) {
    return get(name).equals(Optional.of("0"));
  }

  Optional<Double> number(String name, double least, double most) {
    return get(name).map(text -> number(name, text, least, most));
  }

  Optional<Integer> whole(String name, int least) {
    return get(name).map(text -> whole(name, text, least));
  }

  /** Returns a limit on frames or bytes, or {@link Long#MAX_VALUE} if there is none. */
  long limit(String name, int least) {
    return number(name, least, 1e18).map(Double::longValue).orElse(Long.MAX_VALUE);
  }

  Rational frameRate(String name) {
    return get(name).map(Notation::frameRate).orElse(Times.UNKNOWN);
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
   * Returns the library options whose names pass the test. A value that starts with a sign adds to
   * earlier flags.
   */
  Map<String, String> options(Predicate<String> takesName) {
    Map<String, String> options = new LinkedHashMap<>();
    for (Setting option : take(setting -> setting.generic && takesName.test(setting.name))) {
      boolean adds = option.name.contains("flags") && option.value.matches("[+-].*");
      options.put(option.name, (adds ? options.getOrDefault(option.name, "") : "") + option.value);
    }
    return options;
  }

  /** Returns the notes, and a warning for each flag that was never looked at. */
  List<String> unused() {
    String warning = " has no effect" + (url.isEmpty() ? "" : " on " + Secrets.hide(url));
    Stream<Setting> ignored = settings.stream().filter(setting -> !used.contains(setting));
    return Stream.concat(notes.stream(), ignored.map(setting -> setting + warning))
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
    boolean fits = value >= least && value <= most;
    Settings.require(
        fits, "-%s takes a number from %s to %s, not '%s'", flag, (long) least, (long) most, text);
    return value;
  }

  static int whole(String flag, String text, int least) {
    return (int) number(flag, text, least, Integer.MAX_VALUE);
  }
}
