package io.kinema.transcode.step;

import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import java.util.function.BooleanSupplier;

/**
 * Makes a sound start at a given time and run without gaps or overlaps, so that counting samples
 * tells the time.
 */
public final class Gapless extends FrameStep {
  /** Timestamps jitter by up to this many microseconds; mending that would click. */
  private static final long JITTER = 30_000;

  private static final int SAMPLES_AT_ONCE = 4096;

  private final long start;
  private long position = Times.NONE;

  public Gapless(long start) {
    this.start = start;
  }

  @Override
  protected void edit(NativeFrame frame) {
    long stamped = Samples.position(frame);
    long slack = position == Times.NONE ? 0 : Times.ticks(JITTER, frame.sampleBase());
    position = position != Times.NONE ? position : Times.ticks(start, frame.sampleBase());
    if (stamped - position > slack) {
      position = fill(this, frame.params(), position, stamped, () -> false);
    }
    NativeFrame rest =
        position - stamped > slack ? Samples.trim(frame, position, Long.MAX_VALUE) : frame;
    if (rest != null) {
      position = stamp(rest, position);
      emit(rest);
    }
  }

  /** Makes a step emit silence between two sample positions, and returns the position reached. */
  static long fill(
      FrameStep step, FrameParameters sound, long from, long until, BooleanSupplier stopping) {
    long at = from;
    while (at < until && !step.isOver() && !stopping.getAsBoolean()) {
      Errors.checkInterrupt("edit on");
      int count = (int) Math.min(SAMPLES_AT_ONCE, until - at);
      step.emit(Samples.silence(sound, count, at));
      at += count;
    }
    return at;
  }
}
