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
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.Covers;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Copies every stream, with other tags. A new cover is the job's second source. */
public record RetagGoal(boolean dropsCovers, boolean inPlace) implements Goal {
  @Override
  public Set<Need> needs() {
    return Set.of(Need.REPEATABLE_INPUTS, Need.UNTIMED_PHOTOS);
  }

  @Override
  public TranscodeSpec adjust(TranscodeSpec job) {
    return job.withTarget(job.target().withInPlace(inPlace));
  }

  @Override
  public PlanReport plan(GoalContext context) {
    return retagging(context).plan();
  }

  @Override
  public RunReport produce(GoalContext context) {
    return retagging(context).run(context.runs());
  }

  private Retagging retagging(GoalContext context) {
    List<SourceSpec> sources = new ArrayList<>();
    for (SourceSpec each : context.job().sources()) {
      sources.add(each.asCover() ? each.withClips(List.of(coverFile(each.first()))) : each);
    }
    return new Retagging(context.job().withSources(sources), this);
  }

  /** Returns an image as an upright JPEG or PNG, which players accept as a cover. */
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
    TargetSpec target = TargetSpec.DEFAULT.withOutput(memory).withQuality(90);
    new Run(TranscodeSpec.of(image, target).toJob()).execute();
    return InputSpec.bytes(ByteBuffer.wrap(requireNonNull(memory.result().get())));
  }
}
