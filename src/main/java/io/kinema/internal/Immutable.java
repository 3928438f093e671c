package io.kinema.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Copies for immutable values. */
public final class Immutable {
  private Immutable() {}

  /** Returns an unmodifiable copy that keeps the order. */
  public static <K, V> Map<K, V> copy(Map<K, V> map) {
    return Collections.unmodifiableMap(new LinkedHashMap<>(map));
  }

  /** Returns a copy with one more entry. */
  public static <K, V> Map<K, V> with(Map<K, V> map, K key, V value) {
    Map<K, V> copy = new LinkedHashMap<>(map);
    copy.put(requireNonNull(key), requireNonNull(value));
    return Collections.unmodifiableMap(copy);
  }

  /** Returns a copy with one more item. */
  public static <T> List<T> with(List<T> list, T item) {
    List<T> copy = new ArrayList<>(list);
    copy.add(item);
    return List.copyOf(copy);
  }
}
