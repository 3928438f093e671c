package io.kinema.command.program;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.Program;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.text.Specifier;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamPlan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** The tags, chapters, programs and dispositions of one output. */
final class MetadataFlags {
  private final Section flags;
  private final List<MappedStream> streams;
  private final Map<String, String> tags = new LinkedHashMap<>();
  private final List<MediaInfo> inputs;
  private final List<Map<String, String>> chapterTags = new ArrayList<>();
  private final List<Map<String, String>> programTags = new ArrayList<>();

  MetadataFlags(Section flags, List<MappedStream> streams, List<MediaInfo> inputs) {
    this.flags = flags;
    this.streams = streams;
    this.inputs = inputs;
  }

  /**
   * Takes over what the inputs have. It comes before the encoders are chosen, which remove the tags
   * of the old encoding.
   */
  OutputPlan carryOver(OutputPlan output, List<SourceSpec> sources) {
    int firstWithChapters = each(inputs, (input, i) -> input.chapters().isEmpty()).indexOf(false);
    Optional<Double> named = flags.number("map_chapters", -1, inputs.size() - 1);
    int chaptersFrom = named.map(Double::intValue).orElse(firstWithChapters);
    List<Chapter> chapters =
        chaptersFrom < 0
            ? List.of()
            : output.chaptersOf(inputs.get(chaptersFrom), sources.get(chaptersFrom));
    Set<Character> manual = new HashSet<>();
    for (Section.Setting map : flags.all("map_metadata")) {
      String[] from = map.value().split(":", 2);
      boolean none = input(from[0]) < 0;
      if (none && map.specifier().isEmpty()) {
        manual.addAll(Set.of('g', 's', 'c'));
      } else {
        String implied = none ? map.specifier() : "";
        manual.addAll(List.of(kind(map.specifier()), kind(from.length > 1 ? from[1] : implied)));
      }
    }
    for (Chapter chapter : chapters) {
      chapterTags.add(new LinkedHashMap<>(manual.contains('c') ? Map.of() : chapter.tags()));
    }
    if (manual.contains('s')) {
      streams.stream()
          .filter(stream -> stream.origin.type() != MediaType.ATTACHMENT)
          .forEach(stream -> stream.tags.clear());
    }
    if (!manual.contains('g') && !inputs.isEmpty()) {
      tags.putAll(inputs.get(0).tags());
      String stale =
          "(?i)creation_time|company_name|product_name|product_version"
              + (output.duration() == Times.NONE ? "" : "|duration");
      tags.keySet().removeIf(key -> key.matches(stale));
    }
    List<Program> programs =
        flags.all("program").stream().map(program -> program(program.value())).toList();
    for (Section.Setting map : flags.all("map_metadata")) {
      String[] from = map.value().split(":", 2);
      int input = input(from[0]);
      if (input >= 0) {
        for (Map<String, String> target : targets(map.specifier())) {
          source(inputs.get(input), from.length > 1 ? from[1] : "").forEach(target::putIfAbsent);
        }
      }
    }
    for (Section.Setting id : flags.all("streamid")) {
      String[] parts = id.value().split(":", 2);
      int index = Section.whole("streamid", parts[0], 0);
      Settings.require(
          parts.length == 2 && index < streams.size(),
          "-streamid takes STREAM:ID for a stream of the output, not '%s'",
          id.value());
      streams.get(index).id = Section.whole("streamid", parts[1], 0);
    }
    return output.withChapters(chapters).withPrograms(programs);
  }

  /** Applies what the flags set. */
  OutputPlan apply(OutputPlan output) {
    flags.get("timestamp").ifPresent(time -> tags.put("creation_time", time));
    flags.get("timecode").ifPresent(code -> tags.put("timecode", code));
    for (Section.Setting tag : flags.all("metadata")) {
      String[] parts = tag.value().split("=", 2);
      Settings.require(parts.length == 2, "-metadata takes KEY=VALUE, not '%s'", tag.value());
      for (Map<String, String> target : targets(tag.specifier())) {
        target.keySet().removeIf(parts[0]::equalsIgnoreCase);
        if (!parts[1].isEmpty()) {
          target.put(parts[0], parts[1]);
        }
      }
    }
    List<Optional<String>> changes =
        each(streams, (stream, i) -> MappedStream.flagsOf(flags, streams, i).get("disposition"));
    for (int i = 0; i < streams.size(); i++) {
      Set<Disposition> dispositions = streams.get(i).dispositions;
      changes.get(i).ifPresent(text -> change(dispositions, text));
    }
    List<StreamPlan> labelled = each(streams, (stream, i) -> stream.label(output.streams().get(i)));
    boolean automatic = changes.stream().allMatch(Optional::isEmpty);
    List<Chapter> chapters =
        each(
            output.chapters(), (old, i) -> new Chapter(old.start(), old.end(), chapterTags.get(i)));
    List<Program> programs =
        each(
            output.programs(),
            (old, i) -> new Program(old.id(), old.streams(), programTags.get(i)));
    return output
        .withStreams(automatic ? StreamPlan.withDefaults(labelled) : labelled)
        .withTags(Immutable.copy(tags))
        .withChapters(chapters)
        .withPrograms(programs);
  }

  private static <T, R> List<R> each(List<T> items, BiFunction<T, Integer, R> mapper) {
    return IntStream.range(0, items.size()).mapToObj(i -> mapper.apply(items.get(i), i)).toList();
  }

  private static void change(Set<Disposition> dispositions, String text) {
    if (!text.matches("[+-].*")) {
      dispositions.clear();
    }
    for (String part : text.equals("0") ? new String[0] : text.split("(?=[+-])", -1)) {
      Disposition named = Specifier.disposition(part.replaceFirst("^[+-]", ""));
      if (part.startsWith("-")) {
        dispositions.remove(named);
      } else {
        dispositions.add(named);
      }
    }
  }

  private Program program(String text) {
    int id = programTags.size() + 1;
    List<Integer> members = new ArrayList<>();
    Map<String, String> own = new LinkedHashMap<>();
    for (String part : text.split(":", -1)) {
      String value = part.substring(part.indexOf('=') + 1);
      if (part.startsWith("title=")) {
        own.put("title", value);
      } else if (part.startsWith("program_num=")) {
        id = Section.whole("program", value, 0);
      } else if (part.startsWith("st=")) {
        members.add((int) Section.number("program", value, 0, streams.size() - 1));
      } else {
        throw new IllegalArgumentException(
            "-program takes title=, program_num= and st=, not '" + part + "'");
      }
    }
    programTags.add(own);
    return new Program(id, members, own);
  }

  private int input(String text) {
    return (int) Section.number("map_metadata", text, -1, inputs.size() - 1);
  }

  private static char kind(String specifier) {
    Settings.require(
        specifier.matches("|g|s(:.*)?|[cp](:\\d{1,6})?"),
        "'%s' is no metadata specifier; those are g, s:STREAMS, c:N and p:N",
        specifier);
    return specifier.isEmpty() ? 'g' : specifier.charAt(0);
  }

  private static String rest(String specifier) {
    return specifier.length() > 2 ? specifier.substring(2) : "";
  }

  private static <T> T numbered(List<T> items, String specifier) {
    int index = rest(specifier).isEmpty() ? 0 : Integer.parseInt(rest(specifier));
    Settings.require(index < items.size(), "There is no chapter or program '%s'", specifier);
    return items.get(index);
  }

  private List<Map<String, String>> targets(String specifier) {
    return switch (kind(specifier)) {
      case 'g' -> List.of(tags);
      case 's' ->
          MappedStream.matching(rest(specifier), streams).stream()
              .map(index -> streams.get(index).tags)
              .toList();
      case 'c' -> List.of(numbered(chapterTags, specifier));
      default -> List.of(numbered(programTags, specifier));
    };
  }

  private static Map<String, String> source(MediaInfo input, String specifier) {
    return switch (kind(specifier)) {
      case 'g' -> input.tags();
      case 's' -> {
        List<StreamInfo> found = input.select(rest(specifier));
        Settings.require(!found.isEmpty(), "-map_metadata finds no stream '%s'", specifier);
        yield found.get(0).tags();
      }
      case 'c' -> numbered(input.chapters(), specifier).tags();
      default -> numbered(input.programs(), specifier).tags();
    };
  }
}
