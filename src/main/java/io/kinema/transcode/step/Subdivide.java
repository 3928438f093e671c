package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.timing.Span;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;

/**
 * Repeats a frame that stays on screen for long, so that what changes over it can be seen to
 * change.
 */
public final class Subdivide extends FrameStep {
  /**
   * In microseconds: a frame of ordinary video, and the longest that nobody sees as a standstill.
   */
  static final long PIECE = 40_000;

  static final long LONG_FRAME = 100_000;

  private final Span changing;

  public Subdivide(Span changing) {
    this.changing = changing;
  }

  @Override
  protected void edit(NativeFrame frame) {
    if (frame.endMicros() - frame.startMicros() <= LONG_FRAME) {
      emit(frame);
      return;
    }
    split(
        frame,
        time ->
            time < changing.start()
                ? changing.start()
                : time < changing.end() ? time + PIECE : Span.OPEN,
        this::emit);
  }

  /**
   * Consumes a frame and hands it on in pieces, each of which lasts from a time until {@code
   * nextChange} of it.
   */
  static void split(NativeFrame frame, LongUnaryOperator nextChange, Consumer<NativeFrame> taker) {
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
