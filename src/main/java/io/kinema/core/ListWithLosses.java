package io.kinema.core;

import java.io.Serial;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.List;
import java.util.Optional;
import java.util.RandomAccess;

/**
 * An unmodifiable list that also carries losses. It lets {@link Plan} and {@link Result} hold them
 * with their components as they are, which programs rely on.
 */
final class ListWithLosses<T> extends AbstractList<T> implements RandomAccess, Serializable {
  @Serial private static final long serialVersionUID = 1;

  @SuppressWarnings("serial") // List.copyOf gives serializable lists.
  private final List<T> items;

  @SuppressWarnings("serial")
  private final List<Loss> losses;

  ListWithLosses(List<T> items, List<Loss> losses) {
    this.items = List.copyOf(items);
    this.losses = List.copyOf(losses);
  }

  /** Returns an unmodifiable copy, with the losses that a list carries. */
  static <T> List<T> copyOf(List<T> list) {
    return list instanceof ListWithLosses<?> ? list : List.copyOf(list);
  }

  static Optional<List<Loss>> lossesOf(List<?> list) {
    return list instanceof ListWithLosses<?> carrier
        ? Optional.of(carrier.losses)
        : Optional.empty();
  }

  @Override
  public T get(int index) {
    return items.get(index);
  }

  @Override
  public int size() {
    return items.size();
  }
}
