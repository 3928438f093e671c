package io.kinema.transcode.plan;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;

/** Tells a photo from a moving picture. */
public final class Stills {
  private Stills() {}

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
