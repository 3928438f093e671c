package io.kinema.transcode.engine;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.transcode.plan.StreamPlan;

/**
 * The parts of a video would not join as they should. The job then starts over, and makes it in one
 * go.
 */
final class UnsplittableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  UnsplittableException(String why) {
    super(why);
  }

  UnsupportedMediaException explained(StreamPlan video) {
    return new UnsupportedMediaException(
        "Cannot make the video of " + video.label() + " in parts: " + getMessage(), this);
  }
}
