package io.kinema.command.program;

import static java.util.Objects.requireNonNull;

import io.kinema.command.listing.Listing;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.Secrets;
import io.kinema.internal.Settings;
import io.kinema.internal.Spelling;
import io.kinema.internal.text.PresetFile;
import io.kinema.internal.text.Specifier;
import io.kinema.internal.text.TextFile;
import io.kinema.transcode.planner.DiscSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A command line sorted into its global flags, inputs and outputs. A flag belongs to the next file.
 */
final class Arguments {
  final List<Section> inputs = new ArrayList<>();
  final List<Section> outputs = new ArrayList<>();
  final Section global;

  /** A flag such as {@code -codecs} and its topic, which takes the place of a job, or null. */
  @Nullable Listing listing;

  private final List<Section.Setting> globals = new ArrayList<>();
  private final List<Section.Setting> pending = new ArrayList<>();
  private final Deque<String> words;

  /**
   * With {@code lenient}, a flag after the last file only gets a warning, as it does from ffmpeg.
   */
  Arguments(List<String> line, boolean lenient) {
    Natives.load();
    words = new ArrayDeque<>(line);
    while (!words.isEmpty() && listing == null) {
      String word = Memory.checkText(words.remove());
      if (word.equals("-i")) {
        inputs.add(section(value(word, words), "i"));
      } else if (word.equals("--") || word.equals("-") || !word.startsWith("-")) {
        outputs.add(section(word.equals("--") ? value(word, words) : word, "o"));
      } else if (Listing.isFlag(word)) {
        listing = Listing.of(word, words);
      } else {
        flag(word);
      }
    }
    if (!pending.isEmpty() && listing == null && !outputs.isEmpty() && !lenient) {
      throw new IllegalArgumentException(
          pending.get(0)
              + " comes after the last file, where it would do nothing; put it before the file that it is for");
    }
    global = new Section("", globals);
    pending.forEach(
        setting -> global.note(setting + " comes after the last file, and has no effect"));
  }

  /** Takes the word that follows a flag. */
  static String value(String flag, Deque<String> words) {
    Settings.require(!words.isEmpty(), "%s needs a value", flag);
    return Memory.checkText(words.remove());
  }

  private Section section(String url, String place) {
    Settings.require(!url.isEmpty(), "A file name must not be empty");
    for (Section.Setting setting : pending) {
      if (!setting.generic() && !Flags.find(setting.name()).orElseThrow().where().contains(place)) {
        throw new IllegalArgumentException(
            "%s is for an %s, and stands before %s; move it before the file that it is for"
                .formatted(setting, place.equals("i") ? "output" : "input", Secrets.hide(url)));
      }
    }
    Section section = new Section(url, pending);
    pending.clear();
    return section;
  }

  private void flag(String word) {
    boolean fromFile = word.startsWith("-/");
    String[] parts = word.substring(fromFile ? 2 : 1).split(":", 2);
    String name = parts[0];
    String specifier = parts.length > 1 ? parts[1] : "";
    Settings.require(!Flags.REFUSED.containsKey(name), "-%s %s", name, Flags.REFUSED.get(name));
    if (Flags.SYNONYMS.containsKey(name)) {
      rewrite(word, name, specifier, fromFile);
      return;
    }
    boolean negated =
        name.startsWith("no")
            && Flags.find(name.substring(2)).filter(flag -> !flag.takesValue()).isPresent();
    String known = negated ? name.substring(2) : name;
    Flags.Flag flag = Flags.find(known).orElse(null);
    Stream<Options.Family> families = Arrays.stream(Options.Family.values());
    if (flag == null && families.noneMatch(family -> Options.exists(family, name))) {
      throw unknown(name);
    }
    boolean takesSpecifier = flag == null || flag.takesSpecifier();
    Settings.require(takesSpecifier || specifier.isEmpty(), "-%s takes no stream specifier", known);
    if (!known.endsWith("metadata")) {
      Specifier.parse(specifier);
    }
    String value = negated ? "0" : "1";
    if (flag == null || flag.takesValue()) {
      value = fromFile ? TextFile.read(Path.of(value(word, words))).strip() : value(word, words);
    }
    // Tutorials still write these switches with a value.
    if (name.equals("autorotate") && ("0".equals(words.peek()) || "1".equals(words.peek()))) {
      value = words.remove();
    }
    boolean videoOnly = specifier.isEmpty() && (name.equals("b") || name.equals("profile"));
    Section.Setting setting =
        new Section.Setting(known, videoOnly ? "v" : specifier, value, flag == null);
    switch (known) {
      case "target" -> target(value);
      case "fpre" -> preset(Path.of(value), "");
      case "pre" -> preset(findPreset(value), specifier);
      default -> (flag != null && flag.where().equals("g") ? globals : pending).add(setting);
    }
  }

  /** Replaces a synonym with the flag and value that it stands for. */
  private void rewrite(String word, String name, String specifier, boolean fromFile) {
    String[] rule = requireNonNull(Flags.SYNONYMS.get(name)).split(" ", 2);
    String given = rule[1].contains("%") ? value(word, words) : "";
    // Old releases named the output first: OUT:IN.
    String value =
        name.equals("map_meta_data") ? given.replaceFirst("^[^:]*:(?=-?\\d+$)", "") : given;
    String[] flag = rule[0].split(":", 2);
    String spelled = rule[0];
    if (!specifier.isEmpty()) {
      boolean typed = flag.length > 1 && !name.equals("qscale");
      String untyped = specifier.replaceFirst("^[vas](:|$)", "");
      spelled = flag[0] + ":" + (typed ? flag[1] + ":" + untyped : specifier);
    }
    words.push(rule[1].replace("%", fromFile ? TextFile.read(Path.of(value)).strip() : value));
    words.push(spelled);
  }

  private static IllegalArgumentException unknown(String name) {
    Set<String> valid = new LinkedHashSet<>(Flags.names());
    valid.addAll(new TreeSet<>(Flags.SYNONYMS.keySet()));
    Arrays.stream(Options.Family.values()).forEach(family -> valid.addAll(Options.namesOf(family)));
    String hint =
        name.startsWith("x26")
            ? "; it belongs to the GPL build, which 'kinema --gpl' or org.bytedeco:ffmpeg-platform-gpl adds"
            : Spelling.suggest(name, valid);
    return new IllegalArgumentException("There is no flag or option '-" + name + "'" + hint);
  }

  private void target(String name) {
    DiscSettings disc = DiscSettings.of(name);
    Map<String, Object> equal = new LinkedHashMap<>();
    equal.put("-f", disc.format());
    equal.put("-c:v", disc.videoCodec());
    equal.put("-c:a", disc.audioCodec());
    equal.put("-s", disc.size());
    equal.put("-r", disc.frameRate());
    equal.put("-pix_fmt", disc.pixelFormat());
    equal.put("-ar", disc.sampleRate());
    if (disc.channels() > 0) {
      equal.put("-ac", disc.channels());
    }
    disc.video().forEach((option, value) -> equal.put("-" + option + ":v", value));
    disc.audio().forEach((option, value) -> equal.put("-" + option + ":a", value));
    disc.muxer().forEach((option, value) -> equal.put("-" + option, value));
    insert(equal);
  }

  private void preset(Path file, String specifier) {
    Map<String, Object> equal = new LinkedHashMap<>();
    for (Map.Entry<String, String> entry : PresetFile.read(file).entrySet()) {
      String option = entry.getKey();
      boolean allowed = !option.matches("[fvas]?pre([:].*)?|i|-");
      Settings.require(allowed, "The preset %s must not set %s", file, option);
      boolean complete = specifier.isEmpty() || option.contains(":") || option.endsWith("codec");
      equal.put("-" + option + (complete ? "" : ":" + specifier), entry.getValue());
    }
    insert(equal);
  }

  private Path findPreset(String name) {
    String codec = new Section("", pending).get("c").orElse("");
    List<Path> folders =
        Stream.of(System.getenv("FFMPEG_DATADIR"), System.getProperty("user.home") + "/.ffmpeg")
            .filter(Objects::nonNull)
            .map(Path::of)
            .toList();
    for (Path folder : folders) {
      for (String file : List.of(name + ".ffpreset", codec + "-" + name + ".ffpreset")) {
        if (Files.isRegularFile(folder.resolve(file))) {
          return folder.resolve(file);
        }
      }
    }
    throw new IllegalArgumentException(
        "There is no preset '%s' in %s; x264's presets go by -preset, and a file by -fpre"
            .formatted(name, folders));
  }

  /** Makes these flags and their values the next words to be read. */
  private void insert(Map<String, Object> flags) {
    Deque<String> reversed = new ArrayDeque<>();
    flags.forEach((flag, value) -> List.of(flag, value.toString()).forEach(reversed::push));
    reversed.forEach(words::push);
  }
}
