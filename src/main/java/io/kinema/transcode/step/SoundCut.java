package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;

/** Keeps parts of a sound, to the sample. */
public final class SoundCut extends FrameStep {
  /**
   * The sound dips for this many microseconds on each side of a seam, where a jump in the wave
   * would click.
   */
  private static final long RAMP = 2000;

  private final TimeMap map;
  private int index;

  public SoundCut(TimeMap map) {
    this.map = map;
  }

  @Override
  protected void edit(NativeFrame frame) {
    try (frame) {
      Rational sample = frame.sampleBase();
      long end = Samples.position(frame) + frame.samples();
      for (; index < map.kept().size(); index++) {
        Span span = map.kept().get(index);
        // Each part's length comes from the map, so that rounding never adds up.
        long from = Times.ticks(span.start(), sample);
        long place = Times.ticks(map.at(span.start()), sample);
        long until = from + Times.ticks(map.at(span.end()), sample) - place;
        NativeFrame part = Samples.trim(frame.retain(), from, until);
        if (part != null) {
          long ramp = Math.max(1, Times.ticks(RAMP, sample));
          NativeFrame fadedIn = span.start() > 0 ? ramp(part, "in", from, ramp) : part;
          NativeFrame smooth = ramp(fadedIn, "out", until - ramp, ramp);
          stamp(smooth, Samples.position(smooth) - from + place);
          emit(smooth);
        }
        if (until > end) {
          return;
        }
      }
    }
  }

  /** Consumes a frame, and returns it faded where it meets a ramp. */
  private static NativeFrame ramp(NativeFrame frame, String direction, long start, long length) {
    long first = Samples.position(frame);
    if (first >= start + length || first + frame.samples() <= start) {
      return frame;
    }
    try (frame) {
      String fade = "afade=t=%s:ss=%s:ns=%s".formatted(direction, Math.max(0, start), length);
      return Graph.apply(Filtering.keepingFormat(fade, frame), frame);
    }
  }

  @Override
  public boolean isOver() {
    return index == map.kept().size() || super.isOver();
  }
}
