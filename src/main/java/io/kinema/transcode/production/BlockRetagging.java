package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Losses;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.ByteSink;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Sources;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.tag.Copier;
import io.kinema.transcode.tag.TagBlock;
import io.kinema.transcode.tag.TagChange;
import io.kinema.transcode.tag.UneditableException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongConsumer;

/** Changes tags, cover and chapters by editing the file's tag block, where its format has one. */
record BlockRetagging(TranscodeSpec job, RetagGoal goal, MediaInfo source, TagBlock block) {
  /** False if the output is another container, or if FFmpeg must read or write either end. */
  boolean canWrite(OutputSpec output) {
    boolean inJava = job.source().first().isReadInJava() && !output.isUrl();
    return inJava && output.options().isEmpty() && (goal.inPlace() || isSameContainer(output));
  }

  private boolean isSameContainer(OutputSpec output) {
    String muxer = OutputFormat.of(output).name();
    boolean quickTime = source.tag("major_brand").orElse("qt").startsWith("qt");
    boolean soundAlone = ContainerTraits.AUDIO_EXTENSIONS.contains(output.extension());
    return block.isWrittenBy(muxer)
        && (output.extension().isEmpty()
            || output.extension().equals(job.source().first().extension())
            || ((block != TagBlock.MP4 || quickTime == muxer.equals("mov"))
                && !(soundAlone && source.video().isPresent())));
  }

  /**
   * Writes the output, whole or not at all.
   *
   * @throws UneditableException if the change needs a remux
   */
  RunReport run(OutputSpec output, RunSequence runs) throws UneditableException {
    TagChange change = change();
    InputSpec input = job.source().first();
    Duration length = source.duration().orElse(Duration.ZERO);
    String step = "tag " + input.name();
    try (Watchdog reading = new Watchdog(input);
        Watchdog writing = new Watchdog(output)) {
      try (ByteSource file = Sources.open(input, reading)) {
        TagBlock.Rewrite rewrite = block.edit(file, change);
        double size = file.size();
        try (ByteSink sink = Sinks.open(output, writing)) {
          LongConsumer onCopied =
              position -> {
                reading.begin(step);
                runs.advance(length, position / size, position);
              };
          rewrite.writeTo(new Copier(file, sink, onCopied));
          if (!goal.inPlace()) {
            runs.finish();
          }
          sink.commit();
        }
      } catch (UneditableException e) {
        throw e;
      } catch (IOException e) {
        throw writing.failed(e, step);
      }
    }
    return report(length, runs.elapsed());
  }

  private TagChange change() {
    TargetSpec target = job.target();
    target.tags().forEach((key, value) -> Memory.checkText(key + value));
    List<Chapter> chapters = target.chapters();
    TagChange.Cover cover = job.sources().size() > 1 ? cover() : null;
    List<TagChange.Mark> marks = chapters == null ? null : marks(chapters);
    return new TagChange(target.tags(), target.dropsTags(), cover, goal.dropsCovers(), marks);
  }

  private static List<TagChange.Mark> marks(List<Chapter> chapters) {
    List<TagChange.Mark> marks = new ArrayList<>();
    for (Chapter each : chapters.stream().sorted(Comparator.comparing(Chapter::start)).toList()) {
      String title = each.title().orElse("");
      marks.add(new TagChange.Mark(millis(each.start()), millis(each.end()), title));
    }
    return marks;
  }

  /** No format counts below zero, or beyond 32 bits. */
  private static long millis(Duration time) {
    return Math.max(0, Math.min(Integer.MAX_VALUE, Times.micros(time) / 1000));
  }

  private TagChange.Cover cover() {
    try (MediaSource image = MediaSource.asStored(job.sources().get(1).first());
        NativePacket file = requireNonNull(image.packets().read())) {
      return new TagChange.Cover(
          ByteBuffer.wrap(file.data()), image.info().video().orElseThrow().size());
    }
  }

  private RunReport report(Duration length, Duration elapsed) {
    String why = "only the tags are rewritten";
    List<Plan.Step> steps = new ArrayList<>();
    List<Result.Written> written = new ArrayList<>();
    for (StreamInfo stream : source.streams()) {
      if (!stream.isCoverArt() || !goal.dropsCovers()) {
        String label = "0:" + stream.index();
        long frames = stream.frameCount().orElse(0);
        steps.add(new Plan.Step(0, label, stream.type(), Plan.Action.COPY, stream.codec(), why));
        written.add(
            new Result.Written(0, stream.index(), stream.type(), stream.codec(), frames, 0, 0, 0));
      }
    }
    return new RunReport(new PlanReport(steps, List.of()), length, elapsed, written, losses());
  }

  private List<Loss> losses() {
    List<String> keys =
        requireNonNullElse(job.target().chapters(), List.<Chapter>of()).stream()
            .flatMap(chapter -> chapter.tags().keySet().stream())
            .filter(key -> !key.equalsIgnoreCase("title"))
            .distinct()
            .toList();
    String message =
        "The chapters keep their titles, but not their tags " + String.join(", ", keys);
    return keys.isEmpty()
        ? List.of()
        : List.of(Losses.ofNames(Loss.Reason.CHAPTERS, 0, keys, message));
  }
}
