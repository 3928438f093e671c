package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Orientation;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.source.Playback;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.Covers;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** Copies every stream, with other tags. A new cover is the job's second source. */
public record RetagGoal(boolean dropsCovers, boolean inPlace) implements Goal {
  @Override
  public Set<Need> needs() {
    return Set.of(Need.REPEATABLE_INPUTS);
  }

  @Override
  public TranscodeSpec adjust(TranscodeSpec job) {
    return job.withTarget(job.target().withKeepsPhotos(true).withInPlace(inPlace));
  }

  @Override
  public PlanReport plan(GoalContext context) {
    Retagging copy = retagging(context);
    PlanReport plan = new Run(copy.job().toJob()).plan();
    return plan.withLosses(copy.losses(plan.losses()));
  }

  @Override
  public RunReport produce(GoalContext context) {
    return retagging(context).run(context.runs());
  }

  private Retagging retagging(GoalContext context) {
    TranscodeSpec job =
        context
            .job()
            .withSources(
                context.job().sources().stream()
                    .map(
                        source ->
                            source.asCover()
                                ? source.withClips(List.of(coverFile(source.first())))
                                : source)
                    .toList());
    return new Retagging(job, this, Timeline.describeAll(job.toJob()));
  }

  /**
   * Returns an image as a file that players take for a cover: itself if it is an upright JPEG or
   * PNG.
   */
  private static InputSpec coverFile(InputSpec image) {
    boolean clear;
    try (VideoTrack track = VideoTrack.open(image, ShownSize.NONE);
        NativeFrame picture = track.frameAt(Duration.ZERO)) {
      if (Playback.isStill(track.input.info())
          && Covers.isCoverCodec(track.stream.codec())
          && picture.params().orientation() == Orientation.UPRIGHT) {
        return image;
      }
      clear = picture.params().hasAlpha();
    }
    OutputSpec memory = OutputSpec.memory(clear ? "png" : "jpg");
    new Run(
            TranscodeSpec.of(List.of(SourceSpec.of(List.of(image))))
                .withTarget(TargetSpec.DEFAULT.withOutput(memory).withQuality(90))
                .toJob())
        .execute();
    return InputSpec.bytes(ByteBuffer.wrap(requireNonNull(memory.result().get())));
  }
}
