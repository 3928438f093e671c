package io.kinema.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Closes several things so that one failure does not keep the others open. */
public final class Closing {
  private Closing() {}

  /** Closes each item that is not null, then throws the first failure. */
  public static void all(@Nullable AutoCloseable... items) {
    all(Arrays.asList(items));
  }

  /** Closes each item that is not null, then throws the first failure. */
  public static void all(Iterable<? extends @Nullable AutoCloseable> items) {
    Throwable first = null;
    for (AutoCloseable item : items) {
      try {
        if (item != null) {
          item.close();
        }
      } catch (Exception | Error e) {
        if (first == null) {
          first = e;
        } else {
          first.addSuppressed(e);
        }
      }
    }
    if (first != null) {
      throw Errors.unchecked(first);
    }
  }

  /** Runs {@code action}, and closes {@code owned} only if it fails. */
  public static <R> R onFailure(AutoCloseable owned, Supplier<R> action) {
    try {
      return action.get();
    } catch (RuntimeException | Error e) {
      try {
        owned.close();
      } catch (Exception | Error closing) {
        e.addSuppressed(closing);
      }
      throw e;
    }
  }

  /** Like {@link #onFailure}, for an action without a result. */
  public static void runOrClose(AutoCloseable owned, Runnable action) {
    onFailure(
        owned,
        () -> {
          action.run();
          return owned;
        });
  }

  /** Prepares something new and returns it, or closes it if that fails. */
  public static <T extends AutoCloseable> T setUp(T owned, Consumer<T> preparation) {
    runOrClose(owned, () -> preparation.accept(owned));
    return owned;
  }

  /** Returns the list that {@code filler} fills, or closes its items if the filler fails. */
  public static <T extends AutoCloseable> List<T> collect(Consumer<List<T>> filler) {
    List<T> items = new ArrayList<>(2);
    runOrClose(() -> all(items), () -> filler.accept(items));
    return items;
  }

  /** Hands each item over to {@code owner}; those it never got to are closed. */
  public static <T extends AutoCloseable> void handOver(List<T> items, Consumer<? super T> owner) {
    int given = 0;
    try {
      while (given < items.size()) {
        owner.accept(items.get(given++));
      }
    } finally {
      if (given < items.size()) {
        all(items.subList(given, items.size()));
      }
    }
  }
}
