package io.kinema.transcode.plan;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;

/** Tells a photo from a moving picture. */
public final class Stills {
  /** In microseconds: how long a photo is shown that was given no time. */
  public static final long USUAL_TIME = 3_000_000;

  private Stills() {}

  /** Tells whether a job makes a video of its photo, and leaves the timing to Kinema. */
  static boolean becomesVideo(TranscodeSpec job) {
    return job.sources().get(0).loops() == 0
        && job.allPlainOutputs(
            profile ->
                !profile.codec(MediaType.AUDIO).isEmpty() && !profile.has(ContainerTrait.DISCARDS));
  }

  public static boolean isStill(MediaInfo input) {
    return input.duration().isEmpty()
        && input.audio().isEmpty()
        && input
            .best(MediaType.VIDEO)
            .filter(
                picture ->
                    ContainerTraits.of(input.format()).has(ContainerTrait.STILL)
                        || picture.frameCount().orElse(0) == 1)
            .isPresent();
  }
}
