package io.kinema.cli;

import static java.util.Objects.requireNonNullElse;

import io.kinema.Media;
import io.kinema.core.Result;
import io.kinema.format.Chapter;
import io.kinema.frame.Notation;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.transcode.Tagging;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Change tags, cover or chapters, and copy every stream. Without -o, the file itself is replaced.")
final class TagCommand extends InputCommand {
  @Parameters(
      index = "1..*",
      paramLabel = "KEY=VALUE",
      description = "Tags to set; an empty value removes one.")
  List<String> tags = new ArrayList<>();

  @Option(names = "--cover", paramLabel = "IMAGE", description = "The front cover.")
  @Nullable String cover;

  @Option(names = "--no-covers", description = "Drop the covers that the file has.")
  boolean noCovers;

  @Option(names = "--no-tags", description = "Drop the tags that the file has.")
  boolean noTags;

  @Option(
      names = "--chapter",
      paramLabel = "TIME=TITLE",
      description = "Where a chapter starts, in place of the file's own; may repeat.")
  List<String> chapters = new ArrayList<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "OUT",
      description = "Write a copy.")
  @Nullable String output;

  @Option(
      names = {"-y", "--overwrite"},
      description = "Replace an existing copy.")
  boolean overwrite;

  @Override
  public void run() {
    Settings.require(
        !tags.isEmpty() || cover != null || !chapters.isEmpty() || noCovers || noTags,
        "Name a tag, a --cover or a --chapter; kinema probe shows those that a file has");
    Tagging job = Media.tag(input());
    for (Map.Entry<String, String> tag : tags.stream().map(FlagValues::pair).toList()) {
      job = job.tag(tag.getKey(), tag.getValue());
    }
    job = cover != null ? job.cover(input(cover)) : job;
    job = noCovers ? job.withoutCovers() : job;
    job = noTags ? job.withoutTags() : job;
    job = chapters.isEmpty() ? job : job.chapters(chapters());
    Tagging ready = overwrite ? job.overwrite() : job;
    Function<Tagging, Result> write = each -> output == null ? each.inPlace() : each.to(output);
    Terminal.warn(Terminal.watch(bar -> write.apply(ready.onProgress(bar))).losses());
  }

  /** Each lasts until the next. */
  private List<Chapter> chapters() {
    NavigableMap<Duration, String> starts = new TreeMap<>();
    for (Map.Entry<String, String> pair : chapters.stream().map(FlagValues::pair).toList()) {
      starts.put(Notation.time(pair.getKey()), pair.getValue());
    }
    Duration end = Media.probe(input()).duration().orElse(starts.lastKey());
    boolean inside = !starts.firstKey().isNegative() && starts.lastKey().compareTo(end) <= 0;
    Settings.require(inside, "A chapter starts from 0 to %s", Times.clock(end));
    Function<Duration, Duration> endOf = start -> requireNonNullElse(starts.higherKey(start), end);
    return starts.entrySet().stream()
        .map(start -> Chapter.of(start.getValue(), start.getKey(), endOf.apply(start.getKey())))
        .toList();
  }
}
