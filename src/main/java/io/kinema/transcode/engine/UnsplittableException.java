package io.kinema.transcode.engine;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.transcode.plan.StreamPlan;

/**
 * The parts of a video would not join as they should. The job then starts over, and makes it in one
 * go.
 */
public final class UnsplittableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public UnsplittableException(String why) {
    super(why);
  }

  public UnsupportedMediaException explained(StreamPlan video) {
    return new UnsupportedMediaException(
        "Cannot make the video of " + video.label() + " in parts: " + getMessage(), this);
  }
}
