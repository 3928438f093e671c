package io.kinema.transcode.ladder;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.graph.PictureCorrection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Chooses the sizes, the bit rates and the frame rate of a ladder's video. */
final class Renditions {
  /** A bit rate of 0 is constant quality, under the usual {@link #ceiling}. */
  record Rung(Size box, Size size, long bitRate) {}

  private static final List<Integer> USUAL_LINES = List.of(2160, 1080, 720, 480, 360, 240);

  /** A rendition that is nearly as large as the one above it would save no bandwidth. */
  private static final double LARGEST_STEP = 0.8;

  private static final double FASTEST = 60.5;

  /** Segments start at frames, so there must be enough of them. */
  private static final double SLOWEST = 5;

  private Renditions() {}

  /** Returns them from the largest down. */
  static List<Rung> choose(Size picture, List<LadderSpec.Rendition> named) {
    List<Rung> rungs = new ArrayList<>();
    if (!named.isEmpty()) {
      // Of those that shrink to the source's size, the one that was asked for at that size counts.
      List<LadderSpec.Rendition> rising = new ArrayList<>(named);
      rising.sort(Comparator.comparingInt(LadderSpec.Rendition::lines));
      for (LadderSpec.Rendition each : rising) {
        Size size = size(picture, each.lines());
        if (rungs.isEmpty() || !rungs.get(0).size.equals(size)) {
          rungs.add(0, new Rung(box(picture, each.lines()), size, each.bitRate()));
        }
      }
      return rungs;
    }
    for (int lines : USUAL_LINES) {
      Size size = size(picture, lines);
      if (rungs.isEmpty()
          || size.width() <= LARGEST_STEP * rungs.get(rungs.size() - 1).size.width()) {
        rungs.add(new Rung(box(picture, lines), size, 0));
      }
    }
    return rungs;
  }

  /** 720 lines are a box of 1280x720, which stands upright for a portrait. */
  static Size box(Size picture, int lines) {
    int longer = 2 * (int) Math.ceil(lines * 8 / 9.0);
    return picture.width() >= picture.height() ? Size.of(longer, lines) : Size.of(lines, longer);
  }

  private static Size size(Size picture, int lines) {
    Size fitted = picture.fitInside(box(picture, lines));
    return Size.of(PictureCorrection.even(fitted.width()), PictureCorrection.even(fitted.height()));
  }

  /**
   * Returns the most bits a second: 6 million for 1080p, and less than in proportion for more
   * pixels and frames.
   */
  static long ceiling(Size size, Rational frameRate) {
    double forPixels = Math.pow(size.width() * (double) size.height() / (1920 * 1080), 0.75);
    double forFrames = Math.sqrt(Math.max(1, frameRate.toDouble() / 30));
    return Math.max(50_000, Math.round(6e6 * forPixels * forFrames));
  }

  /** Returns one constant rate from a nominal and an average one; either may be unknown. */
  static Rational frameRate(Rational nominal, Rational average) {
    double usual = average.toDouble();
    // Such a nominal rate counts fields.
    if (Math.abs(nominal.toDouble() - 2 * usual) < 0.02 * usual) {
      return frameRate(average, average);
    }
    if (!Times.isKnown(nominal)
        || (nominal.toDouble() > FASTEST && usual > 0 && usual <= FASTEST)) {
      return Rational.of(usual > 0 ? (int) Math.max(SLOWEST, Math.min(60, Math.ceil(usual))) : 30);
    }
    long times = (long) Math.ceil(SLOWEST / nominal.toDouble());
    long over = (long) Math.ceil(nominal.toDouble() / FASTEST);
    return Times.reduce(
        nominal.numerator() * times, nominal.denominator() * over, CodecTraits.LARGEST_COARSE_TERM);
  }
}
