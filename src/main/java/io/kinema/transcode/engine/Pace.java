package io.kinema.transcode.engine;

import java.util.Set;
import java.util.function.LongSupplier;

/**
 * How far one stream has come before its encoder. The stage that feeds the stream writes it, and
 * the {@link Pacer} reads it. Times are microseconds.
 */
final class Pace {
  /** Interleaving alone leaves a stream without packets for up to this long. */
  private static final long LONGEST_INTERLEAVING = 2_000_000;

  private final LongSupplier idle;
  private volatile long position = Long.MIN_VALUE / 2;
  private volatile Set<Integer> sources = Set.of();
  private volatile boolean done;

  /** {@code idle} tells for how long the stream's input has had no packet for it. */
  Pace(LongSupplier idle) {
    this.idle = idle;
  }

  long position() {
    return position;
  }

  void moveTo(long time) {
    position = time;
  }

  /**
   * Like {@link #position}, but a stream that has paused moves on, so that it holds nobody back.
   */
  long reach() {
    return position + Math.max(0, idle.getAsLong() - LONGEST_INTERLEAVING);
  }

  /** Names the sources that must read for this stream to go on. */
  void waitFor(Set<Integer> needed) {
    sources = needed;
  }

  boolean needs(int source) {
    return !done && sources.contains(source);
  }

  void finish() {
    done = true;
  }

  boolean isDone() {
    return done;
  }
}
