package io.kinema.core.access;

import io.kinema.core.Loss;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The losses of each plan and result that Kinema has returned. Those are released records, which
 * can have no further component, so their losses are kept beside them. The key is the identity of
 * the record's list, so that a record that is made from another's components has its losses too.
 */
public final class LossTable {
  private static final Map<Key, List<Loss>> LOSSES = new ConcurrentHashMap<>();
  private static final ReferenceQueue<List<?>> COLLECTED = new ReferenceQueue<>();

  private LossTable() {}

  /** Returns an unmodifiable copy of a list, for which {@link #find} gives these losses. */
  public static <T> List<T> register(List<T> list, List<Loss> losses) {
    for (Reference<?> gone; (gone = COLLECTED.poll()) != null; ) {
      LOSSES.remove(gone);
    }
    List<T> own = Collections.unmodifiableList(new ArrayList<>(list));
    LOSSES.put(new Key(own, COLLECTED), List.copyOf(losses));
    return own;
  }

  public static Optional<List<Loss>> find(List<?> list) {
    return Optional.ofNullable(LOSSES.get(new Key(list, null)));
  }

  /** Like {@link List#copyOf}, but a registered list stays itself. */
  public static <T> List<T> copyOf(List<T> list) {
    return find(list).isPresent() ? list : List.copyOf(list);
  }

  private static final class Key extends WeakReference<List<?>> {
    private final int hash;

    Key(List<?> list, @Nullable ReferenceQueue<List<?>> queue) {
      super(list, queue);
      hash = System.identityHashCode(list);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      List<?> list = get();
      return this == other || (list != null && other instanceof Key that && that.refersTo(list));
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }
}
