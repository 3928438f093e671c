package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Repeats the last frame until the clip ends, as a player would go on showing it. */
public final class LastFrameHold extends FrameStep {
  private final long length;
  private final BooleanSupplier stopping;
  private @Nullable NativeFrame last;

  public LastFrameHold(long length, BooleanSupplier stopping) {
    this.length = length;
    this.stopping = stopping;
  }

  @Override
  protected void edit(NativeFrame frame) {
    Closing.all(last);
    last = frame.retain();
    emit(frame);
  }

  @Override
  protected void flush() {
    if (last == null) {
      return;
    }
    Rational base = last.timeBase();
    long piece = Times.ticks(Subdivide.PIECE, base);
    long step =
        last.duration() > piece / 4 && last.duration() < 2 * piece ? last.duration() : piece;
    long end = Times.ticks(length, base);
    for (long at = last.pts() + last.duration();
        at + step / 2 < end && !isOver() && !stopping.getAsBoolean();
        at += step) {
      long from = at;
      emit(last.with(copy -> copy.setTiming(from, step, base)));
    }
  }

  @Override
  public void close() {
    Closing.all(last);
  }
}
