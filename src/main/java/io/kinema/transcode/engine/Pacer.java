package io.kinema.transcode.engine;

import io.kinema.internal.Errors;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps several sources in step, so that memory does not grow with length. A source reads only
 * while a stream that is furthest behind needs it; a graph that is piling frames up overrules that.
 */
final class Pacer {
  /**
   * Streams this close, in microseconds, count as level; any less would switch threads for each
   * packet.
   */
  private static final long TOLERANCE = 200_000;

  /** Then a source reads out of turn, since a filter may wait for it unseen. */
  private static final long LONGEST_STANDSTILL_MILLIS = 1000;

  private final List<Pace> streams = new ArrayList<>();
  private final AtomicLong changes = new AtomicLong();
  private volatile Set<Integer> urgent = Set.of();
  private final AtomicInteger waiting = new AtomicInteger();

  void add(Pace stream) {
    streams.add(stream);
  }

  /** Names the sources without which a graph cannot use the frames that it has; none lifts that. */
  void setUrgent(Set<Integer> sources) {
    urgent = sources;
  }

  void changed() {
    changes.incrementAndGet();
    if (waiting.get() > 0) {
      synchronized (this) {
        notifyAll();
      }
    }
  }

  boolean isAhead(Pace stream) {
    return stream.reach() - TOLERANCE > trailing();
  }

  private long trailing() {
    long least = Long.MAX_VALUE;
    for (Pace stream : streams) {
      least = stream.isDone() ? least : Math.min(least, stream.reach());
    }
    return least;
  }

  boolean mayRead(int source) {
    Set<Integer> first = urgent;
    if (!first.isEmpty()) {
      return first.contains(source);
    }
    long least = trailing();
    return least == Long.MAX_VALUE
        || streams.stream()
            .anyMatch(stream -> stream.needs(source) && stream.reach() - TOLERANCE <= least);
  }

  /** Waits for a source's turn, or until the whole job has stood still for a second. */
  void awaitTurn(int source) {
    if (mayRead(source)) {
      return;
    }
    synchronized (this) {
      waiting.incrementAndGet();
      try {
        for (long still = 0; !mayRead(source) && still < LONGEST_STANDSTILL_MILLIS; ) {
          long before = changes.get();
          wait(20);
          still = changes.get() == before ? still + 20 : 0;
        }
      } catch (InterruptedException e) {
        throw Errors.interrupted("read on", e);
      } finally {
        waiting.decrementAndGet();
      }
    }
  }
}
