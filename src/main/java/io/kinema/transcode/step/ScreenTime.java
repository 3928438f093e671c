package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import org.jspecify.annotations.Nullable;

/**
 * Gives each frame the time for which it is on screen, in a time base that is fine enough to cut
 * it. Files often state another length, or none.
 */
public final class ScreenTime extends FrameStep {
  private static final int FEWEST_TICKS_A_SECOND = 10_000;

  private @Nullable Rational timeBase;
  private @Nullable NativeFrame held;
  private long lastLength;

  @Override
  protected void edit(NativeFrame frame) {
    frame.rebase(timeBase(frame));
    if (held != null) {
      lastLength = Math.max(1, frame.pts() - held.pts());
      release(held, lastLength);
    }
    held = frame;
  }

  @Override
  protected void describe(NativeFrame example) {
    example.setTiming(0, 0, timeBase(example));
    emit(example);
  }

  private Rational timeBase(NativeFrame frame) {
    timeBase = timeBase != null ? timeBase : fine(Times.orElse(frame.timeBase(), Times.MICROS));
    return timeBase;
  }

  /** A whole fraction of a time base keeps its times exact. */
  static Rational fine(Rational own) {
    return Rational.of(
        own.numerator(),
        own.denominator() * (int) Math.ceil(FEWEST_TICKS_A_SECOND * own.toDouble()));
  }

  private void release(NativeFrame frame, long length) {
    held = null;
    frame.setTiming(frame.pts(), length, frame.timeBase());
    emit(frame);
  }

  @Override
  protected void flush() {
    if (held != null) {
      long usual = lastLength > 0 ? lastLength : Times.ticks(Subdivide.PIECE, held.timeBase());
      release(held, held.duration() > 0 ? held.duration() : usual);
    }
  }

  @Override
  public void close() {
    Closing.all(held);
  }
}
