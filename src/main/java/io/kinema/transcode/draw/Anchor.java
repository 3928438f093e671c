package io.kinema.transcode.draw;

/** One of nine points of a box, as fractions of its width and height from the top left. */
public record Anchor(double x, double y) {
  /** Takes a digit by its place on a numeric keypad, as ASS does. */
  public static Anchor ofKeypad(int digit) {
    return new Anchor((digit - 1) % 3 / 2.0, 1 - Math.floorDiv(digit - 1, 3) / 2.0);
  }
}
