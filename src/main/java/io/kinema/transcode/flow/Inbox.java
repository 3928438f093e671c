package io.kinema.transcode.flow;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A stage's one bounded queue, for all its inputs. Every stage keeps taking from its inbox, and
 * stages form no cycle, so a full queue always drains. Closing it frees everyone who waits.
 */
public final class Inbox implements AutoCloseable {
  private static final long MOST_BYTES = 24 << 20;

  private final Deque<Item> items = new ArrayDeque<>();
  private final BitSet refused = new BitSet();
  private final int capacity;
  private final long mostBytes;
  private long bytes;
  private boolean closed;
  private boolean senderWaits;

  public Inbox(int capacity) {
    this(capacity, MOST_BYTES);
  }

  public Inbox(int capacity, long mostBytes) {
    this.capacity = capacity;
    this.mostBytes = mostBytes;
  }

  public Outlet port(int port) {
    return item -> put(item.at(port));
  }

  /**
   * Ignores interrupts: stopping a job interrupts its sources, whose last items must still arrive.
   */
  private synchronized boolean put(Item item) {
    boolean interrupted = false;
    while (!closed && (items.size() >= capacity || (bytes > mostBytes && items.size() > 1))) {
      try {
        senderWaits = true;
        wait();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    if (closed || refused.get(item.port())) {
      item.close();
      return false;
    }
    bytes += item.bytes();
    items.add(item);
    if (items.size() == 1) {
      notifyAll();
    }
    return true;
  }

  public Item take() {
    return requireNonNull(poll(0));
  }

  /** Waits up to {@code millis}, or with 0 for ever. Returns null if nothing came. */
  public synchronized @Nullable Item poll(long millis) {
    try {
      for (boolean waited = false;
          items.isEmpty() && !closed && !(waited && millis > 0);
          waited = true) {
        wait(millis);
      }
    } catch (InterruptedException e) {
      throw Errors.interrupted("go on with the job", e);
    }
    if (closed) {
      throw new CancelledException("The job was cancelled");
    }
    Item item = items.poll();
    bytes -= item == null ? 0 : item.bytes();
    // Senders are woken for a batch, since switching threads for each small packet costs more than
    // the packet.
    if (senderWaits && items.size() <= capacity / 2) {
      senderWaits = false;
      notifyAll();
    }
    return item;
  }

  public synchronized boolean isEmpty() {
    return items.isEmpty();
  }

  /** Tells the sender to one port that no more is wanted. */
  public synchronized void refuse(int port) {
    refused.set(port);
  }

  @Override
  public synchronized void close() {
    closed = true;
    notifyAll();
    Closing.all(items);
    items.clear();
  }
}
