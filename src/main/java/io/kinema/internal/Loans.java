package io.kinema.internal;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One owner's loans. Closing them frees whatever an abandoned loop still holds. */
public final class Loans<T extends AutoCloseable> implements AutoCloseable {
  private final Set<Loan<T>> open = Collections.newSetFromMap(new WeakHashMap<>());
  private @Nullable Loan<T> latest;

  public synchronized Loan<T> lend(Supplier<Optional<T>> source) {
    latest = new Loan<>(source);
    open.add(latest);
    return latest;
  }

  @Override
  public synchronized void close() {
    Closing.all(List.copyOf(open));
  }
}
