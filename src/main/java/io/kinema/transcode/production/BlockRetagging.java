package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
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
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** Changes tags, cover and chapters by editing the file's tag block, where its format has one. */
final class BlockRetagging {
  private final TranscodeSpec job;
  private final RetagGoal goal;
  private final List<MediaInfo> inputs;
  private final MediaInfo source;
  private final InputSpec input;
  private final TagBlock block;

  private BlockRetagging(
      TranscodeSpec job, RetagGoal goal, List<MediaInfo> inputs, TagBlock block) {
    this.job = job;
    this.goal = goal;
    this.inputs = inputs;
    this.block = block;
    source = inputs.get(0);
    input = job.source().first();
  }

  /** Empty if the output is another container, or either end is FFmpeg's to read or write. */
  static Optional<BlockRetagging> of(
      TranscodeSpec job, RetagGoal goal, List<MediaInfo> inputs, OutputSpec output) {
    InputSpec input = job.source().first();
    return TagBlock.of(inputs.get(0).format())
        .filter(block -> input.isReadInJava() && !output.isUrl() && output.options().isEmpty())
        .filter(block -> goal.inPlace() || isSameContainer(block, input, inputs.get(0), output))
        .map(block -> new BlockRetagging(job, goal, inputs, block));
  }

  private static boolean isSameContainer(
      TagBlock block, InputSpec input, MediaInfo source, OutputSpec output) {
    String muxer = OutputFormat.of(output).name();
    boolean quickTime = source.tag("major_brand").orElse("qt").startsWith("qt");
    boolean soundAlone = ContainerTraits.AUDIO_EXTENSIONS.contains(output.extension());
    return block.isWrittenBy(muxer)
        && (output.extension().isEmpty()
            || output.extension().equals(input.extension())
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
    String step = "tag " + input.name();
    try (Watchdog reading = new Watchdog(input);
        Watchdog writing = new Watchdog(output)) {
      try (ByteSource file = Sources.open(input, reading)) {
        TagBlock.Rewrite rewrite = block.edit(file, change);
        double size = file.size();
        try (ByteSink sink = Sinks.open(output, writing)) {
          rewrite.writeTo(
              new Copier(
                  file,
                  sink,
                  position -> {
                    reading.begin(step);
                    runs.advance(length(), position / size, position);
                  }));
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
    return new RunReport(plan(), length(), runs.elapsed(), written(), losses());
  }

  private Duration length() {
    return source.duration().orElse(Duration.ZERO);
  }

  private TagChange change() {
    TargetSpec target = job.target();
    target.tags().forEach((key, value) -> Memory.checkText(key + value));
    List<Chapter> chapters = target.chapters();
    return new TagChange(
        target.tags(),
        target.dropsTags(),
        inputs.size() > 1 ? cover() : null,
        goal.dropsCovers(),
        chapters == null
            ? null
            : chapters.stream()
                .sorted(Comparator.comparing(Chapter::start))
                .map(
                    chapter ->
                        new TagChange.Mark(
                            millis(chapter.start()),
                            millis(chapter.end()),
                            chapter.title().orElse("")))
                .toList());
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

  private Stream<StreamInfo> kept() {
    return source.streams().stream().filter(stream -> !stream.isCoverArt() || !goal.dropsCovers());
  }

  private PlanReport plan() {
    return new PlanReport(
        kept()
            .map(
                stream ->
                    new Plan.Step(
                        0,
                        "0:" + stream.index(),
                        stream.type(),
                        Plan.Action.COPY,
                        stream.codec(),
                        "only the tags are rewritten"))
            .toList(),
        List.of());
  }

  private List<Result.Written> written() {
    return kept()
        .map(
            stream ->
                new Result.Written(
                    0,
                    stream.index(),
                    stream.type(),
                    stream.codec(),
                    stream.frameCount().orElse(0),
                    0,
                    0,
                    0))
        .toList();
  }

  private List<Loss> losses() {
    List<String> keys =
        requireNonNullElse(job.target().chapters(), List.<Chapter>of()).stream()
            .flatMap(chapter -> chapter.tags().keySet().stream())
            .filter(key -> !key.equalsIgnoreCase("title"))
            .distinct()
            .toList();
    return keys.isEmpty()
        ? List.of()
        : List.of(
            new Loss(
                Loss.Reason.CHAPTERS,
                OptionalInt.of(0),
                Optional.empty(),
                keys,
                "The chapters keep their titles, but not their tags " + String.join(", ", keys)));
  }
}
