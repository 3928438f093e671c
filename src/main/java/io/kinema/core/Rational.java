package io.kinema.core;

import org.jspecify.annotations.Nullable;

/**
 * An exact fraction, such as the frame rate 30000/1001. It is kept in lowest terms, with a positive
 * denominator.
 */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public record Rational(int numerator, int denominator) {
  /** The fraction 1/1. */
  public static final Rational ONE = new Rational(1, 1);

  /** Reduces the fraction. The denominator must be positive. */
  public Rational {
    if (denominator <= 0) {
      throw new IllegalArgumentException(
          "The denominator must be positive: " + numerator + "/" + denominator);
    }
    long divisor = Math.abs((long) numerator);
    for (long rest = denominator; rest != 0; ) {
      long next = divisor % rest;
      divisor = rest;
      rest = next;
    }
    numerator = (int) (numerator / divisor);
    denominator = (int) (denominator / divisor);
  }

  /** Returns {@code numerator / denominator}. */
  public static Rational of(int numerator, int denominator) {
    return new Rational(numerator, denominator);
  }

  /** Returns a whole number as a fraction. */
  public static Rational of(int value) {
    return new Rational(value, 1);
  }

  /** Returns one divided by this fraction, which must be positive. */
  public Rational inverse() {
    return new Rational(denominator, numerator);
  }

  /** Returns the nearest {@code double}. */
  public double toDouble() {
    return (double) numerator / denominator;
  }

  // Written out: a record's own take tens of milliseconds to link, which every short run would pay.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rational that
        && numerator == that.numerator
        && denominator == that.denominator;
  }

  @Override
  public int hashCode() {
    return 31 * numerator + denominator;
  }

  @Override
  public String toString() {
    return numerator + "/" + denominator;
  }
}
