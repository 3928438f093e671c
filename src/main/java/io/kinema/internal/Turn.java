package io.kinema.internal;

import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A permit to run one job or call that comes from a virtual thread. There can be any number of
 * those, so they queue for permits. While work waits for its input or output, it lends its permit
 * to other work. It still holds its threads and buffers, so work that may wait must first take a
 * seat, of which there are more than permits.
 */
public final class Turn implements AutoCloseable {
  /** How work queues. */
  public enum Kind {
    /** A call on a reader, writer, codec or frame. */
    CALL,
    /**
     * A call soon after another. It skips the queue, so that open readers finish before more are
     * opened.
     */
    NEXT_CALL,
    /** A job that probes or makes pictures. */
    SHORT_JOB,
    /** These can last for hours, so they have a queue of their own. */
    CONVERSION,
    /** Work that frees something, or follows a live source. It never queues. */
    URGENT
  }

  /** Twice the cores, so that none idles while some work is in a system call. */
  private static final int AT_ONCE = Math.max(4, 2 * Runtime.getRuntime().availableProcessors());

  /** Waiting work holds up to 200 kB of the heap. */
  private static final long HEAP_PER_SEAT = 512 << 10;

  /** Each seat is two platform threads. */
  private static final int SEATS =
      (int) Math.max(AT_ONCE, Math.min(2048, Runtime.getRuntime().maxMemory() / HEAP_PER_SEAT));

  /** A conversion keeps its frames while it waits. */
  private static final int CONVERSION_SEATS = Math.min(SEATS, 256);

  private record Gates(Gate working, Gate seats) {}

  private static final Gates SHORT = new Gates(new Gate(AT_ONCE), new Gate(SEATS));

  /** Loops over readers can fill a gate for long, and must not keep jobs out. */
  private static final Gates CALLS = new Gates(new Gate(AT_ONCE), SHORT.seats);

  private static final Gates LONG = new Gates(new Gate(AT_ONCE), new Gate(CONVERSION_SEATS));

  /** The threads that a job starts share its turn. */
  private static final ThreadLocal<@Nullable Turn> CURRENT = new InheritableThreadLocal<>();

  private final ReentrantLock lock = new ReentrantLock();
  private final Kind kind;
  private final Gates gates;
  private volatile boolean seated;
  private int waits;
  private boolean ended;

  /** Queues until the work may start. */
  Turn(Kind kind, boolean mayWait) {
    this.kind = kind;
    gates =
        switch (kind) {
          case CALL, NEXT_CALL -> CALLS;
          case CONVERSION -> LONG;
          default -> SHORT;
        };
    ended = kind == Kind.URGENT;
    seated = mayWait && !ended;
    if (seated) {
      gates.seats.enter(kind == Kind.NEXT_CALL);
    }
    if (kind == Kind.NEXT_CALL) {
      gates.working.enterOverLimit();
    } else if (!ended) {
      gates.working.enter(false);
    }
  }

  /** Makes this the turn of the current thread. */
  void adopt() {
    CURRENT.set(this);
  }

  /**
   * Lets other work have the current thread's turn, if it has one. Running the result, once, takes
   * it back.
   */
  public static Runnable stepAside() {
    Turn turn = CURRENT.get();
    // A call needs no seat: there are no more of them than objects that the user has opened.
    if (turn == null || !(turn.seated || turn.kind == Kind.CALL || turn.kind == Kind.NEXT_CALL)) {
      return () -> {};
    }
    turn.countWaits(1);
    return () -> turn.countWaits(-1);
  }

  /** Like {@link #stepAside}, for a listener that blocks. A conversion works on meanwhile. */
  static Runnable stepAsideForListener() {
    Turn turn = CURRENT.get();
    if (turn == null || turn.kind != Kind.SHORT_JOB) {
      return () -> {};
    }
    turn.seated = turn.seated || turn.gates.seats.tryEnter();
    return stepAside();
  }

  private void countWaits(int change) {
    lock.lock();
    try {
      boolean worked = waits == 0;
      waits += change;
      if (ended || worked == (waits == 0)) {
        return;
      }
      if (worked) {
        gates.working.leave();
      } else if (kind == Kind.SHORT_JOB) {
        gates.working.enter(true);
      } else {
        // A live source would not wait while this work queued.
        gates.working.enterOverLimit();
      }
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void close() {
    lock.lock();
    try {
      if (!ended && waits == 0) {
        gates.working.leave();
      }
      if (!ended && seated) {
        gates.seats.leave();
      }
      ended = true;
    } finally {
      lock.unlock();
    }
  }
}
