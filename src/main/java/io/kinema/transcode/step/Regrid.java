package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import org.jspecify.annotations.Nullable;

/**
 * Puts frames on the ticks of a rate, which drops the slivers that a cut leaves and the surplus of
 * a higher speed. No frame is repeated. Once the source proves to have no steady rate, frames keep
 * their own times.
 */
public final class Regrid extends FrameStep {
  /**
   * Up to this many ticks off, a frame gets one. With just a half, rounded timestamps would drop
   * and stretch frames by turns.
   */
  private static final double SLACK = 0.6;

  private final Rational tick;

  /** A whole fraction of a tick, fine enough for frames that lie between two. */
  private final Rational timeBase;

  private final @Nullable RateWatch source;
  private long lastStart = Times.NONE;
  private long next = Times.NONE;

  /** The picture of a clip that turns out shorter than a tick. */
  private @Nullable NativeFrame sliver;

  /** Without a {@code source} to watch, frames are thinned out however they are timed. */
  public Regrid(Rational rate, @Nullable RateWatch source) {
    this.source = source;
    tick = rate.inverse();
    timeBase = source == null ? tick : ScreenTime.fine(tick);
  }

  @Override
  protected void edit(NativeFrame frame) {
    if (source != null && !source.isSteady()) {
      if (lastStart == Times.NONE && sliver != null) {
        keepTime(sliver.retain());
      }
      keepTime(frame);
      return;
    }
    double scale = frame.timeBase().toDouble() / tick.toDouble();
    next = next != Times.NONE ? next : Math.round(frame.pts() * scale);
    double reach = (frame.pts() + frame.duration()) * scale - next;
    long ticks = Math.abs(reach - 1) <= SLACK ? 1 : Math.round(reach);
    if (ticks > 0) {
      place(frame, ticks);
    } else if (lastStart != Times.NONE) {
      frame.close();
    } else {
      Closing.all(sliver);
      sliver = frame;
    }
  }

  private void place(NativeFrame frame, long ticks) {
    frame.setTiming(next, ticks, tick);
    next += ticks;
    keepTime(frame);
  }

  private void keepTime(NativeFrame frame) {
    frame.rebase(timeBase);
    lastStart = lastStart == Times.NONE ? frame.pts() : Math.max(frame.pts(), lastStart + 1);
    frame.setTiming(lastStart, Math.max(1, frame.duration()), timeBase);
    emit(frame);
  }

  @Override
  protected void describe(NativeFrame example) {
    example.setTiming(0, 0, timeBase);
    emit(example);
  }

  @Override
  protected void flush() {
    if (lastStart == Times.NONE && sliver != null) {
      place(sliver.retain(), 1);
    }
  }

  @Override
  public void close() {
    Closing.all(sliver);
  }
}
