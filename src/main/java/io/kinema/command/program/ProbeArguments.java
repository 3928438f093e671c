package io.kinema.command.program;

import io.kinema.command.listing.Listing;
import io.kinema.command.probe.ProbeSelection;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.Secrets;
import io.kinema.internal.Settings;
import io.kinema.internal.Spelling;
import io.kinema.internal.probe.ProbeSection;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A command line of ffprobe. Its flags may stand before or after its one input. */
final class ProbeArguments {
  /** Each is named for the section that it adds. */
  private static final List<String> SECTIONS =
      List.of(
          "show_chapters show_error show_format show_frames show_packets show_programs show_streams"
              .split(" ", -1));

  private static final List<String> SWITCHES =
      List.of("count_frames", "count_packets", "sexagesimal", "show_private_data", "hide_banner");
  private static final List<String> WITH_VALUE =
      List.of("select_streams", "read_intervals", "of", "loglevel");
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "v", "loglevel",
          "print_format", "of",
          "output_format", "of",
          "codec", "c",
          "private", "show_private_data");

  /**
   * ffprobe's flags that Kinema lacks. They are listed so that none is taken for a codec's option.
   */
  private static final Set<String> UNSUPPORTED =
      Set.of(
          "unit prefix byte_binary_prefix pretty sections show_data show_data_hash show_log show_stream_groups show_program_version show_library_versions show_versions show_pixel_formats show_optional_fields noprivate noshow_private_data analyze_frames bitexact o print_filename find_stream_info report"
              .split(" ", -1));

  final ProbeSelection selection = new ProbeSelection();
  final Section global;
  final Section input;

  /** A flag such as {@code -codecs} and its topic, which takes the place of a report, or null. */
  @Nullable Listing listing;

  private String url = "";

  ProbeArguments(List<String> line) {
    Natives.load();
    List<Section.Setting> globals = new ArrayList<>();
    List<Section.Setting> options = new ArrayList<>();
    Deque<String> words = new ArrayDeque<>(line);
    while (!words.isEmpty() && listing == null) {
      String word = Memory.checkText(words.remove());
      String[] parts = word.replaceFirst("^-", "").split(":", 2);
      String name = SYNONYMS.getOrDefault(parts[0], parts[0]);
      if (word.equals("-i") || word.equals("--")) {
        setInput(Arguments.value(word, words));
      } else if (word.equals("-") || !word.startsWith("-")) {
        setInput(word);
      } else if (Listing.isFlag(word)) {
        listing = Listing.of(word, words);
      } else if (SECTIONS.contains(name)) {
        selection.add(
            ProbeSection.valueOf(name.substring("show_".length()).toUpperCase(Locale.ROOT)));
      } else if (name.equals("show_entries")) {
        selection.addEntries(Arguments.value(word, words));
      } else if (SWITCHES.contains(name) || WITH_VALUE.contains(name)) {
        String value = SWITCHES.contains(name) ? "1" : Arguments.value(word, words);
        globals.add(new Section.Setting(name, "", value, false));
      } else {
        boolean generic = !name.matches("[fc]");
        if (generic) {
          requireOption(name);
        }
        String specifier = parts.length > 1 ? parts[1] : "";
        options.add(new Section.Setting(name, specifier, Arguments.value(word, words), generic));
      }
    }
    Settings.require(!url.isEmpty() || listing != null, "You have to specify one input file");
    global = new Section("", globals);
    input = new Section(url, options);
  }

  private void setInput(String named) {
    Settings.require(
        url.isEmpty(), "ffprobe takes one input, and %s would be the second", Secrets.hide(named));
    url = named;
  }

  private static void requireOption(String name) {
    if (UNSUPPORTED.contains(name)) {
      throw new IllegalArgumentException(
          "-" + name + " is not supported; the flags are -" + String.join(" -", flags()));
    }
    if (!Options.exists(Options.Family.FORMAT, name)
        && !Options.exists(Options.Family.CODEC, name)) {
      throw new IllegalArgumentException(
          "There is no flag or option '-" + name + "'" + Spelling.suggest(name, flags()));
    }
  }

  static List<String> flags() {
    Set<String> synonyms = new TreeSet<>(SYNONYMS.keySet());
    List<String> ofInput = List.of("f", "c", "i");
    return Stream.of(SECTIONS, List.of("show_entries"), WITH_VALUE, SWITCHES, synonyms, ofInput)
        .flatMap(Collection::stream)
        .toList();
  }
}
