package io.kinema.core.notes;

import java.io.Serial;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.List;
import java.util.Optional;
import java.util.RandomAccess;

/**
 * An unmodifiable list that also carries notes, which take no part in {@code equals}. A plan and a
 * result hold their losses so.
 */
public final class AnnotatedList<T> extends AbstractList<T> implements RandomAccess, Serializable {
  @Serial private static final long serialVersionUID = 1;

  @SuppressWarnings("serial") // List.copyOf gives serializable lists.
  private final List<T> items;

  @SuppressWarnings("serial")
  private final List<?> notes;

  public AnnotatedList(List<T> items, List<?> notes) {
    this.items = List.copyOf(items);
    this.notes = List.copyOf(notes);
  }

  /** Returns an unmodifiable copy, with the notes that a list carries. */
  public static <T> List<T> copyOf(List<T> list) {
    return list instanceof AnnotatedList<?> ? list : List.copyOf(list);
  }

  public static <N> Optional<List<N>> notesOf(List<?> list, Class<N> type) {
    return list instanceof AnnotatedList<?> carrier
        ? Optional.of(carrier.notes.stream().map(type::cast).toList())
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
