package io.kinema.transcode.timing;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps the frames of one stream from a time on, for a length; audio is cut at the sample. */
public final class Trim implements AutoCloseable {
  private final long start;
  private final long length;

  /**
   * A player shows the last frame before the start until the next one; ffmpeg drops it, and counts
   * the length from the first frame kept.
   */
  private final boolean exact;

  private @Nullable NativeFrame held;
  private long end = Times.NONE;
  private boolean over;
  private boolean lingers;

  public Trim(long start, long length, boolean exact) {
    this.start = start;
    this.length = length;
    this.exact = exact;
  }

  /** Lets the last picture count as on screen at the start, however long before that it ended. */
  public void linger() {
    lingers = true;
  }

  public boolean isOver() {
    return over;
  }

  /** Consumes a frame, and hands on what is kept. */
  public void apply(NativeFrame frame, Consumer<NativeFrame> next) {
    if ((start == Times.NONE && length == Times.NONE) || !frame.hasData()) {
      next.accept(frame);
    } else if (over) {
      frame.close();
    } else if (frame.type() == MediaType.AUDIO) {
      audio(frame, next);
    } else {
      video(frame, next);
    }
  }

  private void audio(NativeFrame frame, Consumer<NativeFrame> next) {
    Rational sample = frame.sampleBase();
    long first = Samples.position(frame);
    long from = Times.ticks(start, sample);
    if (first + frame.samples() > from) {
      settleEnd(Math.max(first, from), sample);
    }
    long to = end == Times.NONE ? Long.MAX_VALUE : Times.ticks(end, sample);
    over = first + frame.samples() >= to;
    NativeFrame kept = Samples.trim(frame, from, to);
    if (kept != null) {
      next.accept(kept);
    }
  }

  private void video(NativeFrame frame, Consumer<NativeFrame> next) {
    Rational base = frame.timeBase();
    long from = Times.ticks(start, base);
    if (frame.pts() < from) {
      close();
      held = frame;
      return;
    }
    settleEnd(frame.pts(), base);
    Closing.runOrClose(frame, () -> release(frame.pts(), next));
    emit(frame, next);
  }

  private void release(long until, Consumer<NativeFrame> next) {
    NativeFrame first = held;
    long from = first == null ? 0 : Times.ticks(start, first.timeBase());
    if (first == null || !exact || until <= from) {
      close();
      return;
    }
    held = null;
    first.setTiming(from, until - from, first.timeBase());
    emit(first, next);
  }

  private void emit(NativeFrame frame, Consumer<NativeFrame> next) {
    long to = end == Times.NONE ? Long.MAX_VALUE / 2 : Times.ticks(end, frame.timeBase());
    over = frame.pts() >= to;
    if (over) {
      frame.close();
      return;
    }
    if (exact) {
      frame.setTiming(frame.pts(), Math.min(frame.duration(), to - frame.pts()), frame.timeBase());
    }
    next.accept(frame);
  }

  private void settleEnd(long firstKept, Rational base) {
    if (end == Times.NONE && length != Times.NONE) {
      long first = start == Times.NONE ? 0 : start;
      end = (exact ? first : Times.micros(firstKept, base)) + length;
    }
  }

  /** Hands on a last frame that began before the start and is still on screen then. */
  public void finish(Consumer<NativeFrame> next) {
    NativeFrame last = held;
    if (last != null) {
      settleEnd(last.pts(), last.timeBase());
      long until = last.pts() + last.duration();
      long lingering = Times.ticks(start, last.timeBase()) + Math.max(1, last.duration());
      release(lingers ? Math.max(until, lingering) : until, next);
    }
  }

  @Override
  public void close() {
    Closing.all(held);
    held = null;
  }
}
