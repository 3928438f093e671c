package io.kinema.transcode.plan;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.Program;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One output of a job. */
public final class OutputPlan {
  public OutputSpec output;
  public final List<StreamPlan> lanes = new ArrayList<>();
  public final Map<String, String> tags = new LinkedHashMap<>();
  public final List<Chapter> chapters = new ArrayList<>();
  public final List<Program> programs = new ArrayList<>();
  public long start = Times.NONE;
  public long duration = Times.NONE;
  public long sizeLimit = Long.MAX_VALUE;
  public boolean shortest;

  public OutputPlan(OutputSpec output) {
    this.output = output;
  }

  /** Adds an input's chapters, moved and cut as its streams are. */
  public void carryChapters(MediaInfo input, SourceSpec source) {
    long skipped =
        source.seek == Times.NONE
            ? 0
            : source.seek < 0
                ? input.duration().map(Times::micros).orElse(0L) + source.seek
                : source.seek;
    long shift = source.offset - skipped - (start == Times.NONE ? 0 : start);
    long limit =
        Math.min(
            duration == Times.NONE ? Long.MAX_VALUE : duration,
            source.duration == Times.NONE ? Long.MAX_VALUE : source.duration + skipped + shift);
    for (Chapter chapter : input.chapters()) {
      long from = Math.max(0, Times.micros(chapter.start()) + shift);
      long to = Math.min(limit, Times.micros(chapter.end()) + shift);
      if (to > from || (to == from && chapter.start().equals(chapter.end()))) {
        chapters.add(
            new Chapter(
                Times.duration(from, Times.MICROS),
                Times.duration(to, Times.MICROS),
                chapter.tags()));
      }
    }
  }

  /** Marks the first stream of each type that has several, unless one is the default already. */
  public void ensureDefaults() {
    for (MediaType type : MediaType.values()) {
      List<StreamPlan> alike = lanes.stream().filter(lane -> lane.type == type).toList();
      if (alike.size() > 1
          && alike.stream().noneMatch(lane -> lane.dispositions.contains(Disposition.DEFAULT))) {
        alike.stream()
            .filter(lane -> !lane.isCoverArt())
            .findFirst()
            .ifPresent(lane -> lane.dispositions.add(Disposition.DEFAULT));
      }
    }
  }
}
