package io.kinema.track.encode;

import io.kinema.core.Loss;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import java.util.Map;

/**
 * Brings frames into the form that an encoder takes, and remembers what that cost them. For one
 * stream and one thread.
 */
public interface Fit extends Refilter.Chooser {
  /**
   * Returns what the frames so far have lost unasked, each in words that go on from "The video of
   * 0:0 in out.mp4".
   */
  Map<Loss.Reason, String> lost();

  /** Tells whether such sound gets another number of channels, asked for or not. */
  default boolean remixes(FrameParameters frames) {
    return false;
  }

  /** Looks at frames that it will not be given, to know what they would lose. */
  default void foresee(FrameParameters frames) {
    try (NativeFrame example = prepare(NativeFrame.describing(frames))) {
      filters(example);
    } catch (UnsupportedMediaException unfit) {
      // The real frames may differ; if they do not, the job fails on the first.
    }
  }
}
