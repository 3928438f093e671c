package io.kinema.internal;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Owns one native resource. All use goes through {@link #call}, one thread at a time, so nothing
 * can be freed while native code has it. A forgotten handle is freed by a cleaner.
 */
public final class Handle<T> implements AutoCloseable {
  private static final Cleaner CLEANER = Cleaner.create(task -> new Thread(task, "kinema-cleaner"));

  private final ReentrantLock lock = new ReentrantLock();
  private final String what;
  private final T resource;
  private final Cleaner.Cleanable cleanable;
  private final @Nullable Runnable abort;
  private volatile boolean closed;

  private Handle(String what, T resource, Consumer<T> free, @Nullable Runnable abort) {
    this.what = what;
    this.resource = resource;
    this.abort = abort;
    // The action captures only the parameters, or this handle would never become unreachable.
    this.cleanable = CLEANER.register(this, () -> free.accept(resource));
  }

  /** Owns data that calls only read, so they may nest. {@code free} must not refer to the owner. */
  public static <T> Handle<T> ofData(String what, T resource, Consumer<T> free) {
    return new Handle<>(what, resource, free, null);
  }

  /** Owns a context whose calls must not nest. */
  public static <T> Handle<T> of(String what, T resource, Consumer<T> free) {
    return new Handle<>(what, resource, free, () -> {});
  }

  /** Owns a context whose calls can block; {@code abort} makes a blocked call return. */
  public static <T> Handle<T> ofBlocking(
      String what, T resource, Consumer<T> free, Runnable abort) {
    return new Handle<>(what, resource, free, abort);
  }

  /** Runs {@code action} with sole use of the resource, which must not escape from it. */
  public <R extends @Nullable Object> R call(Function<T, R> action) {
    if (mustOffload()) {
      return Offload.call(() -> call(action));
    }
    enter();
    try {
      return action.apply(resource);
    } finally {
      leave();
    }
  }

  /** Like {@link #call}, without a result. */
  public void run(Consumer<T> action) {
    this.<@Nullable Void>call(
        owned -> {
          action.accept(owned);
          return null;
        });
  }

  /** Calls on a context can be long or wait; those on data only read or copy it. */
  private boolean mustOffload() {
    return abort != null && Offload.isNeeded();
  }

  public boolean isClosed() {
    return closed;
  }

  private void enter() {
    if (!lock.tryLock()) {
      try {
        lock.lockInterruptibly();
      } catch (InterruptedException e) {
        throw Errors.interrupted("wait for the " + what, e);
      }
    }
    if (closed || (abort != null && lock.getHoldCount() > 1)) {
      leave();
      throw new IllegalStateException(
          closed
              ? "This " + what + " is closed"
              : "This " + what + " was called from its own callback");
    }
    if (abort != null) {
      Log.attach();
    }
  }

  private void leave() {
    try {
      // A callback of this very call may have closed the handle.
      if (closed && lock.getHoldCount() == 1) {
        cleanable.clean();
      }
    } finally {
      lock.unlock();
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public void close() {
    closed = true;
    if (mustOffload()) {
      Offload.now(this::close);
      return;
    }
    if (!lock.tryLock()) {
      if (abort != null) {
        abort.run();
      }
      lock.lock();
    }
    leave();
  }
}
