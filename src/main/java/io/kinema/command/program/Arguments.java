package io.kinema.command.program;

import static java.util.Objects.requireNonNull;

import io.kinema.command.listing.Listing;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.Secrets;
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

  /** With {@code lenient}, flags after the last file are only warned of, as by the program. */
  Arguments(List<String> line, boolean lenient) {
    Natives.load();
    words = new ArrayDeque<>(line);
    while (!words.isEmpty() && listing == null) {
      String word = Memory.checkText(words.remove());
      if (word.equals("-i")) {
        inputs.add(section(value(word), "i"));
      } else if (word.equals("--") || word.equals("-") || !word.startsWith("-")) {
        outputs.add(section(word.equals("--") ? value(word) : word, "o"));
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

  private String value(String flag) {
    return value(flag, words);
  }

  /** Takes the word that follows a flag. */
  static String value(String flag, Deque<String> words) {
    if (words.isEmpty()) {
      throw new IllegalArgumentException(flag + " needs a value");
    }
    return Memory.checkText(words.remove());
  }

  private Section section(String url, String place) {
    if (url.isEmpty()) {
      throw new IllegalArgumentException("A file name must not be empty");
    }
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
    if (Flags.REFUSED.containsKey(name)) {
      throw new IllegalArgumentException("-" + name + " " + Flags.REFUSED.get(name));
    }
    if (Flags.SYNONYMS.containsKey(name)) {
      rewrite(word, name, specifier, fromFile);
      return;
    }
    boolean negated =
        name.startsWith("no")
            && Flags.find(name.substring(2)).filter(flag -> !flag.takesValue()).isPresent();
    String known = negated ? name.substring(2) : name;
    Flags.Flag flag = Flags.find(known).orElse(null);
    if (flag == null
        && Arrays.stream(Options.Family.values())
            .noneMatch(family -> Options.exists(family, name))) {
      throw unknown(name);
    }
    if (flag != null && !flag.takesSpecifier() && !specifier.isEmpty()) {
      throw new IllegalArgumentException("-" + known + " takes no stream specifier");
    }
    if (!known.endsWith("metadata")) {
      Specifier.parse(specifier);
    }
    String value = negated ? "0" : "1";
    if (flag == null || flag.takesValue()) {
      value = fromFile ? TextFile.read(Path.of(value(word))).strip() : value(word);
    }
    // Tutorials still write these switches with a value.
    if (known.equals("autorotate")
        && !negated
        && ("0".equals(words.peek()) || "1".equals(words.peek()))) {
      value = words.remove();
    }
    boolean videoOnly = specifier.isEmpty() && (name.equals("b") || name.equals("profile"));
    (flag != null && flag.where().equals("g") ? globals : pending)
        .add(new Section.Setting(known, videoOnly ? "v" : specifier, value, flag == null));
    if (known.equals("target")) {
      target(value);
    }
    if (known.equals("fpre")) {
      preset(Path.of(value), "");
    }
    if (known.equals("pre")) {
      preset(findPreset(value), specifier);
    }
  }

  private void rewrite(String word, String name, String specifier, boolean fromFile) {
    String[] rule = requireNonNull(Flags.SYNONYMS.get(name)).split(" ", 2);
    String given = rule[1].contains("%") ? value(word) : "";
    // Old releases named the output first: OUT:IN.
    String value =
        name.equals("map_meta_data") ? given.replaceFirst("^[^:]*:(?=-?\\d+$)", "") : given;
    words.addFirst(rule[1].replace("%", fromFile ? TextFile.read(Path.of(value)).strip() : value));
    words.addFirst(
        specifier.isEmpty()
            ? rule[0]
            : rule[0].replaceFirst(":.*", "")
                + ":"
                + (name.equals("qscale") || !rule[0].contains(":")
                    ? specifier
                    : rule[0].split(":", 2)[1] + ":" + specifier.replaceFirst("^[vas](:|$)", "")));
  }

  private static IllegalArgumentException unknown(String name) {
    Set<String> valid = new LinkedHashSet<>(Flags.names());
    valid.addAll(new TreeSet<>(Flags.SYNONYMS.keySet()));
    Arrays.stream(Options.Family.values()).forEach(family -> valid.addAll(Options.namesOf(family)));
    return new IllegalArgumentException(
        "There is no flag or option '-%s'%s"
            .formatted(
                name,
                name.startsWith("x26")
                    ? "; it belongs to the GPL build, which 'kinema --gpl' or org.bytedeco:ffmpeg-platform-gpl adds"
                    : Spelling.suggest(name, valid)));
  }

  private void target(String name) {
    pending.remove(pending.size() - 1);
    DiscSettings disc = DiscSettings.of(name);
    List<String> equal =
        new ArrayList<>(
            List.of(
                "-f",
                disc.format(),
                "-c:v",
                disc.videoCodec(),
                "-c:a",
                disc.audioCodec(),
                "-s",
                disc.size().toString(),
                "-r",
                disc.frameRate().toString(),
                "-pix_fmt",
                disc.pixelFormat(),
                "-ar",
                Integer.toString(disc.sampleRate())));
    if (disc.channels() > 0) {
      equal.addAll(List.of("-ac", Integer.toString(disc.channels())));
    }
    Map.of(":v", disc.video(), ":a", disc.audio(), "", disc.muxer())
        .forEach(
            (streams, options) ->
                options.forEach(
                    (option, value) -> equal.addAll(List.of("-" + option + streams, value))));
    insert(equal);
  }

  private void preset(Path file, String specifier) {
    pending.remove(pending.size() - 1);
    List<String> equal = new ArrayList<>();
    PresetFile.read(file)
        .forEach(
            (option, value) -> {
              if (option.matches("[fvas]?pre([:].*)?|i|-")) {
                throw new IllegalArgumentException(
                    "The preset " + file + " must not set " + option);
              }
              equal.addAll(
                  List.of(
                      "-"
                          + option
                          + (specifier.isEmpty() || option.contains(":") || option.endsWith("codec")
                              ? ""
                              : ":" + specifier),
                      value));
            });
    insert(equal);
  }

  private Path findPreset(String name) {
    String codec =
        pending.stream()
            .filter(setting -> setting.name().equals("c"))
            .map(Section.Setting::value)
            .reduce("", (first, last) -> last);
    List<Path> folders =
        Stream.of(System.getenv("FFMPEG_DATADIR"), System.getProperty("user.home") + "/.ffmpeg")
            .filter(Objects::nonNull)
            .map(Path::of)
            .toList();
    return folders.stream()
        .flatMap(
            folder ->
                Stream.of(
                    folder.resolve(name + ".ffpreset"),
                    folder.resolve(codec + "-" + name + ".ffpreset")))
        .filter(Files::isRegularFile)
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "There is no preset '%s' in %s; x264's presets go by -preset, and a file by -fpre"
                        .formatted(name, folders)));
  }

  private void insert(List<String> more) {
    for (int i = more.size() - 1; i >= 0; i--) {
      words.addFirst(more.get(i));
    }
  }
}
