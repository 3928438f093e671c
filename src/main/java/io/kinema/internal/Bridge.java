package io.kinema.internal;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * Lets Kinema's other packages call a private member of a public class. No exported signature may
 * name an internal type, so the class hands over a function for that member when it is initialised.
 *
 * @param <T> the type of the function
 */
public final class Bridge<T> {
  private final Class<?> owner;
  private volatile @Nullable T function;

  public Bridge(Class<?> owner) {
    this.owner = owner;
  }

  /** For the owner's static initialiser. */
  public void connect(T member) {
    function = member;
  }

  public T get() {
    if (function == null) {
      try {
        MethodHandles.lookup().ensureInitialized(owner);
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
    return requireNonNull(function);
  }
}
