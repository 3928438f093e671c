package io.kinema.transcode.production;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import java.util.List;

/**
 * Brings video whose encoder takes no bit rate, such as a GIF, to a size. It gives up frames and
 * colours in steps, and meets the size within a step by the number of pixels.
 *
 * @param pixels of a frame, as the job has it
 * @param frames of the whole clip; 0 if none may be left out
 */
record Thinning(double pixels, double frames, double seconds) {
  /**
   * @param quality for an encoder that has one instead of a palette
   * @param cost roughly what a pixel takes then, beside one of the first step
   * @param fewestPixels with {@code leastScale}: the next step is taken before the picture gets
   *     smaller than both
   */
  record Step(
      int frameRate, int colours, int quality, double cost, int fewestPixels, double leastScale) {}

  static final List<Step> STEPS =
      List.of(
          new Step(Integer.MAX_VALUE, 256, 80, 1, 640 * 360, 0.7),
          new Step(30, 128, 65, 0.75, 480 * 270, 0.35),
          new Step(15, 64, 50, 0.6, 240 * 135, 0.3),
          new Step(10, 32, 35, 0.5, 128 * 72, 0.25),
          new Step(5, 16, 20, 0.4, 96 * 54, 0.2),
          new Step(2, 8, 10, 0.3, 48 * 27, 0.2));

  /** A smaller picture has more detail in each pixel, so bytes fall more slowly than pixels. */
  private static final double BYTES_BY_PIXELS = 0.85;

  /** Returns the budget that should take {@code factor} times the bytes that another took. */
  Budget next(Budget before, double factor) {
    int first = factor > 1 && before.scale() == 1 ? Math.max(0, before.step() - 1) : before.step();
    for (int step = first; step < STEPS.size(); step++) {
      double bytes = factor * cost(before.step()) / cost(step);
      double scale = before.scale() * Math.pow(bytes, 0.5 / BYTES_BY_PIXELS);
      if (scale >= leastScale(step)) {
        return budget(step, Math.min(1, scale));
      }
    }
    return least();
  }

  Budget least() {
    return budget(STEPS.size() - 1, leastScale(STEPS.size() - 1));
  }

  private double leastScale(int step) {
    Step limits = STEPS.get(step);
    double least = Math.min(limits.leastScale, Math.sqrt(limits.fewestPixels / pixels));
    return Math.min(1, Math.max(Math.sqrt(16 * 16 / pixels), least));
  }

  private double cost(int step) {
    return STEPS.get(step).cost / stride(step);
  }

  /** Keeping every second or third frame leaves the motion even. */
  private double stride(int step) {
    double wanted = Math.ceil(frames / seconds / STEPS.get(step).frameRate - 0.05);
    return Math.max(1, Math.min(Math.floor(frames / 2), wanted));
  }

  private Budget budget(int step, double scale) {
    // A whole number of frames keeps the clip's length.
    long kept = Math.round(frames / stride(step));
    Rational rate =
        stride(step) == 1
            ? Times.UNKNOWN
            : Times.reduce(1000 * kept, Math.round(1000 * seconds), 10_000);
    return new Budget(1, scale, 0, step, rate);
  }
}
