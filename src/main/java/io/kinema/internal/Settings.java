package io.kinema.internal;

import java.util.function.Consumer;

/**
 * The fields of an immutable job. Change only the copy that {@link #changed} makes, before it is
 * published.
 */
public abstract class Settings implements Cloneable {
  /** Returns a changed copy. */
  public static <S extends Settings> S changed(S original, Consumer<S> change) {
    @SuppressWarnings("unchecked") // A clone has its original's class.
    S copy = (S) ((Settings) original).copy();
    change.accept(copy);
    return copy;
  }

  private Object copy() {
    try {
      return super.clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** Returns {@code value} if it is from 1 to {@code most}. */
  public static int requireCount(int value, int most, String what) {
    if (value < 1 || value > most) {
      throw new IllegalArgumentException(what + " must be from 1 to " + most + ", not " + value);
    }
    return value;
  }
}
