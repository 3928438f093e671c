package io.kinema.transcode.step;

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
      int rate = frame.sampleRate();
      long end = Samples.position(frame) + frame.samples();
      for (; index < map.kept().size(); index++) {
        Span span = map.kept().get(index);
        // Each part's length comes from the map, so that rounding never adds up.
        long from = SoundFrames.sample(span.start(), rate);
        long place = SoundFrames.sample(map.at(span.start()), rate);
        long until = from + SoundFrames.sample(map.at(span.end()), rate) - place;
        NativeFrame part = Samples.trim(frame.retain(), from, until);
        if (part != null) {
          long ramp = Math.max(1, SoundFrames.sample(RAMP, rate));
          NativeFrame fadedIn = span.start() > 0 ? ramp(part, "in", from, ramp) : part;
          NativeFrame smooth = ramp(fadedIn, "out", until - ramp, ramp);
          SoundFrames.stamp(smooth, Samples.position(smooth) - from + place);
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
      return Graph.apply(SoundFrames.keepingFormat(fade, frame), frame);
    }
  }

  @Override
  public boolean isOver() {
    return index == map.kept().size() || super.isOver();
  }
}
