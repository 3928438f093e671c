package io.kinema.internal;

/** Checks of what users set. */
public final class Settings {
  private Settings() {}

  /** Returns {@code value} if it is from 1 to {@code most}. */
  public static int requireCount(int value, int most, String what) {
    if (value < 1 || value > most) {
      throw new IllegalArgumentException(what + " must be from 1 to " + most + ", not " + value);
    }
    return value;
  }
}
