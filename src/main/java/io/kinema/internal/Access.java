package io.kinema.internal;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Typed ways into the public classes, for Kinema's other packages: no exported signature may name
 * an internal type. A class grants its conversions when it is initialised, and their users look
 * them up once, into a constant.
 */
public final class Access {
  private static final Map<List<Class<?>>, Function<Object, ?>> GRANTED = new ConcurrentHashMap<>();

  private Access() {}

  public static <A, B> void grant(Class<A> from, Class<B> to, Function<A, B> conversion) {
    GRANTED.put(List.of(from, to), value -> conversion.apply(from.cast(value)));
  }

  /** Returns the conversion that one of the two classes grants. */
  public static <A, B> Function<A, B> lookUp(Class<A> from, Class<B> to) {
    try {
      Class.forName(from.getName(), true, from.getClassLoader());
      Class.forName(to.getName(), true, to.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
    Function<Object, ?> granted = requireNonNull(GRANTED.get(List.of(from, to)));
    return value -> to.cast(granted.apply(value));
  }
}
