package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.timing.Span;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;

/** Repeats a frame that stays on screen for long, so that a fade over it can be seen. */
public final class Subdivide extends FrameStep {
  /** The length of a frame of ordinary video, in microseconds. */
  static final long PIECE = 40_000;

  /** The longest frame that nobody sees as a standstill, in microseconds. */
  private static final long LONG_FRAME = 100_000;

  private final Span changing;

  public Subdivide(Span changing) {
    this.changing = changing;
  }

  @Override
  protected void edit(NativeFrame frame) {
    split(frame, this::nextChange, this::emit);
  }

  private long nextChange(long time) {
    if (time < changing.start()) {
      return changing.start();
    }
    return time < changing.end() ? time + PIECE : Span.OPEN;
  }

  /** Consumes a frame and hands it on; a long one in pieces that end at each next change. */
  static void split(NativeFrame frame, LongUnaryOperator nextChange, Consumer<NativeFrame> taker) {
    if (frame.endMicros() - frame.startMicros() <= LONG_FRAME) {
      taker.accept(frame);
      return;
    }
    try (frame) {
      Rational base = frame.timeBase();
      long end = frame.pts() + frame.duration();
      for (long at = frame.pts(); at < end; ) {
        long from = at;
        long change =
            Times.ceil(nextChange.applyAsLong(Times.micros(from, base)), Times.MICROS, base);
        long until = Math.min(end, Math.max(from + 1, change));
        taker.accept(frame.with(piece -> piece.setTiming(from, until - from, base)));
        at = until;
      }
    }
  }
}
