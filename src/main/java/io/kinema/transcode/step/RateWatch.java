package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.media.NativeFrame;

/**
 * Notices when a source's frames leave the ticks of its stated rate. No header tells that: a
 * variable rate may have the stated one as its average.
 */
public final class RateWatch extends FrameStep {
  /** In seconds. Many files have been through a container that counts milliseconds. */
  private static final double LEAST_ROUNDING = 0.001;

  private final double tick;
  private long frames;
  private double origin;
  private long lastTick;
  private boolean steady = true;

  public RateWatch(Rational rate) {
    tick = rate.inverse().toDouble();
  }

  boolean isSteady() {
    return steady;
  }

  @Override
  protected void edit(NativeFrame frame) {
    double unit = frame.timeBase().toDouble();
    double time = frame.pts() * unit;
    // The first frame may have lost its start to a seek.
    if (frames++ < 2) {
      origin = time;
    } else {
      long nearest = Math.round((time - origin) / tick);
      double rounding = Math.min(tick / 4, 1.01 * Math.max(unit, LEAST_ROUNDING));
      steady &= nearest > lastTick && Math.abs(time - origin - nearest * tick) <= rounding;
      lastTick = nearest;
    }
    emit(frame);
  }
}
