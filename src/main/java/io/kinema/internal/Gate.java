package io.kinema.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CountDownLatch;

/** Lets a limited number of threads in at once, and the others in the order of their arrival. */
final class Gate {
  private final int limit;
  private final Deque<CountDownLatch> queue = new ArrayDeque<>();
  private int inside;

  Gate(int limit) {
    this.limit = limit;
  }

  /**
   * Waits for room, at the front of the queue if {@code first}. An interrupted thread is let in at
   * once with its flag still set, so that its work reports the interrupt in the usual way.
   */
  void enter(boolean first) {
    CountDownLatch admitted = new CountDownLatch(1);
    synchronized (this) {
      if (first) {
        queue.addFirst(admitted);
      } else {
        queue.addLast(admitted);
      }
      admit();
    }
    try {
      admitted.await();
    } catch (InterruptedException e) {
      synchronized (this) {
        inside += queue.remove(admitted) ? 1 : 0;
      }
      Thread.currentThread().interrupt();
    }
  }

  synchronized boolean tryEnter() {
    boolean room = inside < limit;
    inside += room ? 1 : 0;
    return room;
  }

  /** Enters even if there is no room. The queue then waits until there is again. */
  synchronized void enterOverLimit() {
    inside++;
  }

  synchronized void leave() {
    inside--;
    admit();
  }

  private void admit() {
    for (; inside < limit && !queue.isEmpty(); inside++) {
      queue.remove().countDown();
    }
  }
}
