package io.kinema.transcode.plan;

import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.Program;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.track.encode.OutputProfile;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One output of a job. */
@RecordBuilder
public record OutputPlan(
    OutputSpec output,
    List<StreamPlan> streams,
    Map<String, String> tags,
    List<Chapter> chapters,
    List<Program> programs,
    long start,
    long duration,
    long sizeLimit,
    boolean shortest)
    implements OutputPlanBuilder.With {
  public OutputPlan(
      OutputSpec output, long start, long duration, long sizeLimit, boolean shortest) {
    this(output, List.of(), Map.of(), List.of(), List.of(), start, duration, sizeLimit, shortest);
  }

  public OutputProfile profile() {
    return OutputProfile.of(output);
  }

  /** Returns the time of the job's clock that becomes this output's zero. */
  public long shift() {
    return start == Times.NONE ? 0 : start;
  }

  /** Returns the most that is written. */
  public long limit() {
    return duration == Times.NONE ? Long.MAX_VALUE : duration;
  }

  /** Tells whether any of its streams stops after a number of frames. */
  public boolean limitsFrames() {
    return streams.stream().anyMatch(stream -> stream.mostFrames() != Long.MAX_VALUE);
  }

  /** Returns how many of its streams come from an origin. */
  public long uses(Origin origin) {
    return streams.stream().filter(stream -> stream.origin().equals(origin)).count();
  }

  /** Returns an input's chapters, moved and cut as its streams are. */
  public List<Chapter> chaptersOf(MediaInfo input, SourceSpec source) {
    long skipped = source.skipped(input);
    long shift = source.offset() - skipped - shift();
    long limit =
        source.duration() == Times.NONE
            ? limit()
            : Math.min(limit(), source.duration() + skipped + shift);
    List<Chapter> carried = new ArrayList<>();
    for (Chapter chapter : input.chapters()) {
      long from = Math.max(0, Times.micros(chapter.start()) + shift);
      long to = Math.min(limit, Times.micros(chapter.end()) + shift);
      if (to > from || (to == from && chapter.start().equals(chapter.end()))) {
        carried.add(new Chapter(Times.ofMicros(from), Times.ofMicros(to), chapter.tags()));
      }
    }
    return List.copyOf(carried);
  }
}
