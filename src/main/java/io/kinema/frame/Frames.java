package io.kinema.frame;

import io.kinema.core.MediaType;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import java.time.Duration;

/** What video and audio frames have in common. */
final class Frames {
  private Frames() {}

  static Duration time(NativeFrame frame) {
    return Times.optional(frame.pts(), frame.timeBase()).orElse(Duration.ZERO);
  }

  static String describe(String kind, NativeFrame frame) {
    try {
      String samples = frame.type() == MediaType.AUDIO ? frame.samples() + " samples, " : "";
      return kind + "[" + samples + frame.params() + " at " + Times.clock(time(frame)) + "]";
    } catch (IllegalStateException closed) {
      return kind + "[closed]";
    }
  }
}
