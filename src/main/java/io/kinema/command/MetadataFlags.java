package io.kinema.command;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.Program;
import io.kinema.internal.Times;
import io.kinema.internal.text.Specifier;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** The tags, chapters, programs and dispositions of one output. */
final class MetadataFlags {
  private final Section flags;
  private final OutputPlan output;
  private final List<MediaInfo> inputs;
  private final List<Map<String, String>> chapterTags = new ArrayList<>();
  private final List<Map<String, String>> programTags = new ArrayList<>();

  MetadataFlags(Section flags, OutputPlan output, List<MediaInfo> inputs) {
    this.flags = flags;
    this.output = output;
    this.inputs = inputs;
  }

  /**
   * Takes over what the inputs have. It comes before the encoders are chosen, which remove the tags
   * of the old encoding.
   */
  void carryOver(List<SourceSpec> sources) {
    int chaptersFrom =
        flags
            .get("map_chapters")
            .map(text -> input("map_chapters", text))
            .orElse(
                IntStream.range(0, inputs.size())
                    .filter(i -> !inputs.get(i).chapters().isEmpty())
                    .findFirst()
                    .orElse(-1));
    if (chaptersFrom >= 0) {
      output.carryChapters(inputs.get(chaptersFrom), sources.get(chaptersFrom));
    }
    Set<Character> manual = new HashSet<>();
    for (Section.Setting map : flags.all("map_metadata")) {
      String[] from = map.value().split(":", 2);
      boolean none = input("map_metadata", from[0]) < 0;
      manual.addAll(
          none && map.specifier().isEmpty()
              ? Set.of('g', 's', 'c')
              : List.of(
                  kind(map.specifier()),
                  kind(from.length > 1 ? from[1] : none ? map.specifier() : "")));
    }
    output.chapters.forEach(
        chapter ->
            chapterTags.add(new LinkedHashMap<>(manual.contains('c') ? Map.of() : chapter.tags())));
    if (manual.contains('s')) {
      output.lanes.stream()
          .filter(lane -> lane.source != null && lane.type != MediaType.ATTACHMENT)
          .forEach(lane -> lane.tags.clear());
    }
    if (!manual.contains('g') && !inputs.isEmpty()) {
      output.tags.putAll(inputs.get(0).tags());
      output
          .tags
          .keySet()
          .removeIf(
              key ->
                  key.matches(
                      "(?i)creation_time|company_name|product_name|product_version"
                          + (output.duration == Times.NONE ? "" : "|duration")));
    }
    flags.all("program").forEach(program -> program(program.value()));
    for (Section.Setting map : flags.all("map_metadata")) {
      String[] from = map.value().split(":", 2);
      int input = input("map_metadata", from[0]);
      if (input >= 0) {
        targets(map.specifier())
            .forEach(
                tags ->
                    source(inputs.get(input), from.length > 1 ? from[1] : "")
                        .forEach(tags::putIfAbsent));
      }
    }
    for (Section.Setting id : flags.all("streamid")) {
      String[] parts = id.value().split(":", 2);
      int index = Section.whole("streamid", parts[0], 0);
      if (parts.length < 2 || index >= output.lanes.size()) {
        throw new IllegalArgumentException(
            "-streamid takes STREAM:ID for a stream of the output, not '" + id.value() + "'");
      }
      output.lanes.get(index).id = Section.whole("streamid", parts[1], 0);
    }
  }

  /** Applies what the flags set. */
  void apply() {
    flags.get("timestamp").ifPresent(time -> output.tags.put("creation_time", time));
    flags.get("timecode").ifPresent(code -> output.tags.put("timecode", code));
    for (Section.Setting tag : flags.all("metadata")) {
      String[] parts = tag.value().split("=", 2);
      if (parts.length < 2) {
        throw new IllegalArgumentException("-metadata takes KEY=VALUE, not '" + tag.value() + "'");
      }
      for (Map<String, String> tags : targets(tag.specifier())) {
        tags.keySet().removeIf(parts[0]::equalsIgnoreCase);
        if (!parts[1].isEmpty()) {
          tags.put(parts[0], parts[1]);
        }
      }
    }
    for (int i = 0; i < chapterTags.size(); i++) {
      output.chapters.set(
          i,
          new Chapter(
              output.chapters.get(i).start(), output.chapters.get(i).end(), chapterTags.get(i)));
    }
    for (int i = 0; i < programTags.size(); i++) {
      output.programs.set(
          i,
          new Program(
              output.programs.get(i).id(), output.programs.get(i).streams(), programTags.get(i)));
    }
    List<Optional<String>> changes =
        IntStream.range(0, output.lanes.size())
            .mapToObj(
                i ->
                    flags.get(
                        "disposition",
                        specifier -> StreamFlags.matches(specifier, output).contains(i)))
            .toList();
    for (int i = 0; i < changes.size(); i++) {
      if (changes.get(i).isPresent()) {
        change(output.lanes.get(i).dispositions, changes.get(i).orElseThrow());
      }
    }
    if (changes.stream().allMatch(Optional::isEmpty)) {
      output.ensureDefaults();
    }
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

  private void program(String text) {
    int id = output.programs.size() + 1;
    List<Integer> streams = new ArrayList<>();
    Map<String, String> tags = new LinkedHashMap<>();
    for (String part : text.split(":", -1)) {
      String value = part.substring(part.indexOf('=') + 1);
      if (part.startsWith("title=")) {
        tags.put("title", value);
      } else if (part.startsWith("program_num=")) {
        id = Section.whole("program", value, 0);
      } else if (part.startsWith("st=")) {
        streams.add((int) Section.number("program", value, 0, output.lanes.size() - 1));
      } else {
        throw new IllegalArgumentException(
            "-program takes title=, program_num= and st=, not '" + part + "'");
      }
    }
    output.programs.add(new Program(id, streams, tags));
    programTags.add(tags);
  }

  private int input(String flag, String text) {
    return (int) Section.number(flag, text, -1, inputs.size() - 1);
  }

  private static char kind(String specifier) {
    if (!specifier.matches("|g|s(:.*)?|[cp](:\\d{1,6})?")) {
      throw new IllegalArgumentException(
          "'" + specifier + "' is no metadata specifier; those are g, s:STREAMS, c:N and p:N");
    }
    return specifier.isEmpty() ? 'g' : specifier.charAt(0);
  }

  private static String rest(String specifier) {
    return specifier.length() > 2 ? specifier.substring(2) : "";
  }

  private static <T> T numbered(List<T> items, String specifier) {
    int index = rest(specifier).isEmpty() ? 0 : Integer.parseInt(rest(specifier));
    if (index >= items.size()) {
      throw new IllegalArgumentException("There is no chapter or program '" + specifier + "'");
    }
    return items.get(index);
  }

  private List<Map<String, String>> targets(String specifier) {
    return switch (kind(specifier)) {
      case 'g' -> List.of(output.tags);
      case 's' ->
          StreamFlags.matches(rest(specifier), output).stream()
              .map(index -> output.lanes.get(index).tags)
              .toList();
      case 'c' -> List.of(numbered(chapterTags, specifier));
      default -> List.of(numbered(programTags, specifier));
    };
  }

  private static Map<String, String> source(MediaInfo input, String specifier) {
    return switch (kind(specifier)) {
      case 'g' -> input.tags();
      case 's' ->
          input.select(rest(specifier)).stream()
              .findFirst()
              .orElseThrow(
                  () ->
                      new IllegalArgumentException(
                          "-map_metadata finds no stream '" + specifier + "'"))
              .tags();
      case 'c' -> numbered(input.chapters(), specifier).tags();
      default -> numbered(input.programs(), specifier).tags();
    };
  }
}
