package io.kinema.core;

import org.jspecify.annotations.Nullable;

/** A width and a height in pixels, both at least 1. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public record Size(int width, int height) {
  /** Checks that both sides are positive. */
  public Size {
    if (width <= 0 || height <= 0) {
      throw new IllegalArgumentException("A size must be positive: " + width + "x" + height);
    }
  }

  /** Returns {@code width} by {@code height} pixels. */
  public static Size of(int width, int height) {
    return new Size(width, height);
  }

  /** Returns the largest size of this shape inside {@code box}, but no larger than this one. */
  public Size fitInside(Size box) {
    double factor = Math.min(1, Math.min((double) box.width / width, (double) box.height / height));
    return new Size(scaled(width, factor), scaled(height, factor));
  }

  /**
   * Returns the size at which a player shows a picture stored at this size: stretched sideways
   * until its pixels are square, then rotated upright.
   */
  public Size displayed(Rational pixelAspect, Orientation orientation) {
    int stretched = scaled(width, pixelAspect.toDouble());
    return orientation.swapsSides() ? new Size(height, stretched) : new Size(stretched, height);
  }

  private static int scaled(int side, double factor) {
    return (int) Math.max(1, Math.min(Integer.MAX_VALUE, Math.round(side * factor)));
  }

  // Written out: a record's own take tens of milliseconds to link, which every short run would pay.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Size that && width == that.width && height == that.height;
  }

  @Override
  public int hashCode() {
    return 31 * width + height;
  }

  @Override
  public String toString() {
    return width + "x" + height;
  }
}
