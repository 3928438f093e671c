package io.kinema.core;

/**
 * What must be done to a stored picture to show it upright: first mirror it left to right, if
 * {@link #mirrored()}, then rotate it clockwise. The constants are in the order of EXIF's values 1
 * to 8.
 */
public enum Orientation {
  UPRIGHT(0, false),
  MIRROR(0, true),
  TURN_180(180, false),
  MIRROR_TURN_180(180, true),
  MIRROR_TURN_270(270, true),
  TURN_90(90, false),
  MIRROR_TURN_90(90, true),
  TURN_270(270, false);

  private final int degrees;
  private final boolean mirrored;

  Orientation(int degrees, boolean mirrored) {
    this.degrees = degrees;
    this.mirrored = mirrored;
  }

  /** Returns the clockwise rotation: 0, 90, 180 or 270 degrees. */
  public int degrees() {
    return degrees;
  }

  /** Tells whether the picture is mirrored before it is rotated. */
  public boolean mirrored() {
    return mirrored;
  }

  /** Tells whether the rotation swaps width and height. */
  public boolean swapsSides() {
    return degrees % 180 != 0;
  }
}
