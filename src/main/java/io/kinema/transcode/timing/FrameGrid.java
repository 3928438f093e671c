package io.kinema.transcode.timing;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.media.NativeFrame;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gives each tick of a frame rate the picture that belongs to its time, and the video the number of
 * ticks that is nearest to its length. Only the next frame tells how long one lasts, since files
 * often state another length. Times are in ticks.
 */
final class FrameGrid implements AutoCloseable {
  /**
   * A frame takes a tick that lies up to this share of the way back to the frame before it. At a
   * half, rounded timestamps would decide between the two.
   */
  private static final double REACH_BACK = 0.45;

  /** How much further a frame may be off, in frames, if that spares a repeat or a drop. */
  private static final double SLACK = 0.1;

  /** A gap of more ticks than this is a broken timestamp, not a pause to fill. */
  static final long LONGEST_GAP = 3600 * 30 * 30;

  private final FrameCounts counts;
  private final Rational tick;
  private final boolean repeats;
  private final Predicate<NativeFrame> next;
  private @Nullable NativeFrame held;
  private double heldStart;
  private double heldEnd;

  /** The first tick of the held frame, and the first that is still free. */
  private long first;

  private long free;
  private boolean wanted = true;

  /**
   * Unless it {@code repeats}, a frame is sent once for all its ticks. {@code next} consumes each
   * frame, and returns false once it wants no more.
   */
  FrameGrid(FrameCounts counts, Rational tick, boolean repeats, Predicate<NativeFrame> next) {
    this.counts = counts;
    this.tick = tick;
    this.repeats = repeats;
    this.next = next;
  }

  /** Consumes a frame. */
  void accept(NativeFrame frame, double start, double length) {
    if (start - free > LONGEST_GAP) {
      frame.close();
      counts.dropped().incrementAndGet();
      return;
    }
    if (held != null) {
      Closing.runOrClose(frame, () -> release(firstTick(start)));
    } else if (!repeats) {
      free = Math.max(0, Math.round(start));
    }
    held = frame;
    heldStart = start;
    heldEnd = start + (length > LONGEST_GAP ? 1 : length);
    first = free;
    if (repeats && start >= free && heldEnd >= free + 0.5) {
      // No later frame can take this tick, so a live stream need not wait for one.
      showUntil(free + 1);
    }
  }

  private long firstTick(double start) {
    double spacing = Math.max(0, start - heldStart);
    double from = start - Math.min(0.5, REACH_BACK * spacing);
    double slack = SLACK * Math.min(1, spacing);
    boolean follows = from > first - slack && from <= first + 1 + slack;
    return follows && spacing > 0 ? first + 1 : (long) Math.ceil(from);
  }

  private void release(long until) {
    showUntil(until);
    counts.dropped().addAndGet(free == first ? 1 : 0);
    close();
  }

  private void showUntil(long until) {
    while (free < until && wanted) {
      long at = free;
      long length = repeats ? 1 : until - at;
      free += length;
      counts.duplicated().addAndGet(at > first ? 1 : 0);
      wanted = next.test(requireNonNull(held).with(copy -> copy.setTiming(at, length, tick)));
    }
  }

  void finish() {
    if (held != null) {
      // A clip that is shorter than a tick still has a picture.
      release(Math.max(1, Math.round(heldEnd)));
    }
  }

  @Override
  public void close() {
    Closing.all(held);
    held = null;
  }
}
