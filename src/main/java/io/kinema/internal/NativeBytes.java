package io.kinema.internal;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Counts the native bytes that frames and packets hold. They are invisible to the collector, so
 * growth prompts a collection, which lets the cleaner free the forgotten ones.
 */
public final class NativeBytes {
  private static final long HEADROOM = 384L << 20;
  private static final AtomicLong HELD = new AtomicLong();
  private static final AtomicLong COLLECT_AT = new AtomicLong(HEADROOM);

  private NativeBytes() {}

  /** Returns the bytes held now. A buffer counts once for each reference to it. */
  public static long held() {
    return HELD.get();
  }

  /** Returns a handle for data whose bytes count until {@code free} has run. */
  public static <T> Handle<T> own(String what, T data, long bytes, Consumer<T> free) {
    Handle<T> handle = Handle.ofData(what, data, free.andThen(freed -> HELD.addAndGet(-bytes)));
    long threshold = COLLECT_AT.get();
    if (HELD.addAndGet(bytes) > threshold
        && COLLECT_AT.compareAndSet(threshold, threshold + HEADROOM / 2)) {
      long live = collect();
      COLLECT_AT.set(live + Math.max(HEADROOM, live));
    }
    return handle;
  }

  /** Collects, then waits while the cleaner is still freeing. */
  private static long collect() {
    System.gc();
    long before;
    long now = HELD.get();
    int rounds = 0;
    do {
      before = now;
      LockSupport.parkNanos(10_000_000);
      now = HELD.get();
    } while (now < before && ++rounds < 20);
    return now;
  }
}
