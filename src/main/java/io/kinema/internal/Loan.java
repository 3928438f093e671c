package io.kinema.internal;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Lends items to a loop: each is closed when the next one is taken, or at the end. */
public final class Loan<T extends AutoCloseable> implements Iterator<T>, AutoCloseable {
  private final Supplier<Optional<T>> source;
  private volatile @Nullable T lent;
  private volatile @Nullable T upcoming;
  private boolean ended;

  public Loan(Supplier<Optional<T>> source) {
    this.source = source;
  }

  @Override
  public boolean hasNext() {
    if (upcoming == null && !ended) {
      upcoming = source.get().orElse(null);
      ended = upcoming == null;
      if (ended) {
        close();
      }
    }
    return upcoming != null;
  }

  @Override
  public T next() {
    T item = hasNext() ? upcoming : null;
    if (item == null) {
      throw new NoSuchElementException();
    }
    Closing.all(lent);
    lent = item;
    upcoming = null;
    return item;
  }

  /** Returns the items as a sequential stream, whose {@code close()} ends the loan. */
  public Stream<T> stream() {
    Spliterator<T> items =
        new Spliterators.AbstractSpliterator<>(
            Long.MAX_VALUE, Spliterator.ORDERED | Spliterator.NONNULL) {
          @Override
          public boolean tryAdvance(Consumer<? super T> action) {
            if (!hasNext()) {
              return false;
            }
            action.accept(next());
            return true;
          }

          // Splitting would buffer items that are no longer lent.
          @Override
          public @Nullable Spliterator<T> trySplit() {
            return null;
          }
        };
    return StreamSupport.stream(items, false).onClose(this::close);
  }

  @Override
  public void close() {
    Closing.all(lent, upcoming);
  }
}
