package io.kinema.internal;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Lets Kinema's packages reach the internals of each other's public classes, so that no exported
 * signature has to name them. A class registers itself when it is initialised.
 */
public final class Bridge {
  private static final Map<Class<?>, Function<Object, Object>> OPENERS = new ConcurrentHashMap<>();
  private static final Map<Class<?>, Function<Object, Object>> WRAPPERS = new ConcurrentHashMap<>();

  private Bridge() {}

  /** Registers the way from a facade to its inside, and back. */
  public static <F, I> void register(
      Class<F> facade, Class<I> inside, Function<F, I> open, Function<I, F> wrap) {
    register(facade, open);
    WRAPPERS.put(facade, value -> wrap.apply(inside.cast(value)));
  }

  /** Registers the way from a facade to its inside. */
  public static <F> void register(Class<F> facade, Function<F, ?> open) {
    OPENERS.put(facade, value -> open.apply(facade.cast(value)));
  }

  /** Returns the inside of {@code facade}, which still owns it. */
  public static <I> I open(Object facade, Class<I> inside) {
    return inside.cast(requireNonNull(OPENERS.get(facade.getClass())).apply(facade));
  }

  /** Returns a facade that owns {@code inside}. */
  public static <F> F wrap(Object inside, Class<F> facade) {
    if (!WRAPPERS.containsKey(facade)) {
      try {
        Class.forName(facade.getName(), true, facade.getClassLoader());
      } catch (ClassNotFoundException e) {
        throw new IllegalStateException(e);
      }
    }
    return facade.cast(requireNonNull(WRAPPERS.get(facade)).apply(inside));
  }
}
