package io.kinema.transcode.edit;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import org.jspecify.annotations.Nullable;

/**
 * Puts frames on the ticks of a rate, which drops the slivers that a cut leaves and the surplus of
 * a higher speed. No frame is repeated.
 */
final class Regrid extends FrameStep {
  /**
   * Up to this many ticks off, a frame gets one. With just a half, rounded timestamps would drop
   * and stretch frames by turns.
   */
  private static final double SLACK = 0.6;

  private final Rational tick;
  private long next = Times.NONE;
  private boolean begun;

  /** The picture of a clip that turns out shorter than a tick. */
  private @Nullable NativeFrame sliver;

  Regrid(Rational rate) {
    tick = rate.inverse();
  }

  @Override
  protected void edit(NativeFrame frame) {
    double scale = frame.timeBase().toDouble() / tick.toDouble();
    next = next != Times.NONE ? next : Math.round(frame.pts() * scale);
    double reach = (frame.pts() + frame.duration()) * scale - next;
    long ticks = Math.abs(reach - 1) <= SLACK ? 1 : Math.round(reach);
    if (ticks > 0) {
      begun = true;
      place(frame, ticks);
    } else if (begun) {
      frame.close();
    } else {
      Closing.all(sliver);
      sliver = frame;
    }
  }

  private void place(NativeFrame frame, long ticks) {
    frame.setTiming(next, ticks, tick);
    next += ticks;
    emit(frame);
  }

  @Override
  protected void describe(NativeFrame example) {
    example.setTiming(0, 0, tick);
    emit(example);
  }

  @Override
  protected void flush() {
    if (!begun && sliver != null) {
      place(sliver.retain(), 1);
    }
  }

  @Override
  public void close() {
    Closing.all(sliver);
  }
}
