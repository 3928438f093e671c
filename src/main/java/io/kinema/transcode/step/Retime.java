package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.timing.TimeMap;

/** Moves frames by a time map, and drops those that it leaves no time. */
public final class Retime extends FrameStep {
  private final TimeMap map;
  private boolean over;

  public Retime(TimeMap map) {
    this.map = map;
  }

  @Override
  protected void edit(NativeFrame frame) {
    Rational base = frame.timeBase();
    over |= frame.endMicros() >= map.window().end();
    long start = Times.ticks(map.at(frame.startMicros()), base);
    long end = Times.ticks(map.at(frame.endMicros()), base);
    if (end <= start) {
      frame.close();
      return;
    }
    frame.setTiming(start, end - start, base);
    emit(frame);
  }

  @Override
  public boolean isOver() {
    return over || super.isOver();
  }
}
