package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;

/** What the steps of a sound share. */
public final class SoundFrames {
  private SoundFrames() {}

  /** Restores the sample format after filters, since it sets the depth of a lossless encoder. */
  public static String keepingFormat(String filters, NativeFrame like) {
    return filters + ",aformat=f=" + like.params().formatName();
  }

  /** Returns the sample at a time in microseconds. */
  static long sample(long micros, int rate) {
    return Times.ticks(micros, Rational.of(1, rate));
  }

  /** Gives a frame its position in samples, and returns its end. */
  static long stamp(NativeFrame frame, long position) {
    frame.setTiming(position, frame.samples(), Rational.of(1, frame.sampleRate()));
    return position + frame.samples();
  }
}
