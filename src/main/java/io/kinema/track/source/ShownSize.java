package io.kinema.track.source;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Times;
import io.kinema.internal.media.Parameters;
import java.util.List;

/**
 * The sizes at which a picture will be shown, so that less of it may be decoded.
 *
 * @param boxes none if all of the picture is needed
 * @param covers whether it covers each box, rather than fit inside it
 * @param rough whether a difference that nobody can see is allowed
 * @param retries whether the job starts over if a JPEG cannot be decoded at a reduced size
 */
public record ShownSize(List<Size> boxes, boolean covers, boolean rough, boolean retries) {
  public static final ShownSize NONE = new ShownSize(List.of(), false, false, false);

  /** Returns the size that a picture is scaled to for a box. */
  public Size scaled(Size shown, Size box) {
    double cover =
        Math.max((double) box.width() / shown.width(), (double) box.height() / shown.height());
    return !covers
        ? shown.fitInside(box)
        : Size.of(
            Math.max(box.width(), (int) Math.round(shown.width() * cover)),
            Math.max(box.height(), (int) Math.round(shown.height() * cover)));
  }

  /**
   * Returns the least factor by which a stored picture will be shrunk, whatever its rotation proves
   * to be.
   */
  public double factor(Parameters stream) {
    Size stored = Size.of(Math.max(1, stream.width()), Math.max(1, stream.height()));
    Rational pixel = Times.orElse(stream.effectiveAspect(), Rational.ONE);
    double least = boxes.isEmpty() ? 1 : Double.MAX_VALUE;
    for (Orientation turn : List.of(Orientation.UPRIGHT, Orientation.TURN_90)) {
      for (Size box : boxes) {
        Size small = scaled(stored.displayed(pixel, turn), box).displayed(Rational.ONE, turn);
        least = Math.min(least, (double) stored.width() / small.width());
        least = Math.min(least, (double) stored.height() / small.height());
      }
    }
    return least;
  }

  /**
   * Tells whether a smaller copy gives every size that the whole picture does, without being
   * enlarged.
   */
  boolean isServedBy(Size copy, Size whole) {
    return !boxes.isEmpty()
        && boxes.stream()
            .allMatch(
                box ->
                    scaled(copy, box).equals(scaled(whole, box))
                        && scaled(copy, box).width() <= copy.width()
                        && scaled(copy, box).height() <= copy.height());
  }
}
