package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.FrameRateMode;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.plan.StreamPlan;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Puts video frames on the encoder's clock, repeating and dropping them as the frame rate mode
 * asks. The thresholds are the ffmpeg program's, so that both pick the same frames.
 */
final class VideoSync implements AutoCloseable {
  private static final int MPEG4_LARGEST_TERM = 65535;

  /** A gap of more frames than this is a broken timestamp, not a pause to fill. */
  private static final double LONGEST_GAP = 3600 * 30 * 30;

  private final Lane lane;
  private final FrameRateMode mode;
  private final Rational timeBase;
  private final long start;
  private final Predicate<NativeFrame> next;

  /**
   * How often each of the last three frames was repeated, which is the best guess for the very
   * last.
   */
  private final long[] recentRepeats = new long[3];

  private @Nullable NativeFrame previous;
  private boolean previousShown = true;
  private long slot;
  private boolean wanted = true;

  /** {@code next} consumes each frame, and returns false once it wants no more. */
  VideoSync(
      Lane lane,
      Rational sourceRate,
      Rational sourceBase,
      long start,
      Predicate<NativeFrame> next) {
    this.lane = lane;
    this.start = start;
    this.next = next;
    StreamPlan plan = lane.plan;
    mode = plan.rateMode;
    Rational rate = rate(plan, sourceRate);
    lane.frameRate = rate;
    boolean ownClock =
        !Times.isKnown(rate)
            || (plan.keepsClock
                && mode != FrameRateMode.CONSTANT
                && !Times.isKnown(plan.frameRate));
    boolean tooFine =
        requireNonNull(plan.encoder).codecName().equals("mpeg4")
            && sourceBase.denominator() > MPEG4_LARGEST_TERM;
    timeBase =
        Times.orElse(
            plan.timeBase,
            !ownClock ? rate.inverse() : tooFine ? Rational.of(1, 60000) : sourceBase);
  }

  private static Rational rate(StreamPlan plan, Rational sourceRate) {
    Codec encoder = requireNonNull(plan.encoder);
    Rational rate = Times.orElse(plan.frameRate, sourceRate);
    if (Times.isKnown(plan.highestRate)
        && (!Times.isKnown(rate) || rate.toDouble() > plan.highestRate.toDouble())) {
      rate = plan.highestRate;
    }
    if (plan.rateMode == FrameRateMode.CONSTANT) {
      rate = Times.orElse(rate, Rational.of(25));
    }
    if (!Times.isKnown(rate)) {
      return rate;
    }
    double wanted = rate.toDouble();
    Rational supported =
        encoder.frameRates().stream()
            // MPEG-1 lists low rates that are not in its standard, and refuses them unless told
            // otherwise.
            .filter(
                candidate ->
                    !plan.keepsClock
                        || !encoder.name().equals("mpeg1video")
                        || candidate.toDouble() > 23)
            .min(Comparator.comparingDouble(candidate -> Math.abs(candidate.toDouble() - wanted)))
            .orElse(rate);
    return encoder.codecName().equals("mpeg4")
        ? Times.reduce(supported.numerator(), supported.denominator(), MPEG4_LARGEST_TERM)
        : supported;
  }

  /** Consumes a frame. */
  void accept(NativeFrame frame) {
    if (!frame.hasData()) {
      frame.setTiming(0, 0, timeBase);
      wanted = next.test(frame);
      return;
    }
    double ticks = frame.timeBase().toDouble() / timeBase.toDouble();
    double time =
        frame.pts() == Times.NONE
            ? slot
            : nudged(frame.pts() * ticks - start / 1e6 / timeBase.toDouble());
    double length = frame.duration() * ticks;
    double lead = time - slot;
    double reach = lead + length;
    if (lead < 0 && reach > 0 && mode != FrameRateMode.PASSTHROUGH) {
      // It began a little early: it keeps its end and gives up its start.
      time = slot;
      length = reach;
      lead = 0;
    }
    long copies = 1;
    long fillers = 0;
    if (mode == FrameRateMode.CONSTANT) {
      if (previous == null && !lane.plan.fillsStart && lead >= 0.5) {
        slot = (long) Math.rint(time);
        reach = length;
        lead = 0;
      }
      copies =
          reach < -1.1 || reach > LONGEST_GAP
              ? 0
              : reach > 1.1 ? (long) Math.rint((float) reach) : 1;
      fillers =
          copies > 0 && lead > (lane.plan.keepsClock ? 0.5 : 1.1)
              ? Math.min(
                  copies, (long) Math.rint((float) (lead - (lane.plan.keepsClock ? 0 : 0.6))))
              : 0;
      length =
          Times.rescale(1, Times.orElse(lane.frameRate, timeBase.inverse()).inverse(), timeBase);
    } else if (mode == FrameRateMode.PASSTHROUGH || reach > 0.6) {
      slot = (long) Math.rint(time);
    } else if (reach <= -0.6) {
      copies = 0;
    }
    frame.setTiming(slot, (long) Math.rint(length), timeBase);
    replace(frame, fillers, copies - fillers);
  }

  /**
   * Moves a time off the exact middle between two ticks, after dropping the noise of floating
   * point.
   */
  private static double nudged(double time) {
    double clean = Math.rint(time * 65536) / 65536;
    return clean == Math.rint(clean) ? clean : clean + Math.signum(clean) / (1 << 17);
  }

  private void replace(NativeFrame frame, long fillers, long copies) {
    System.arraycopy(recentRepeats, 0, recentRepeats, 1, 2);
    recentRepeats[0] = fillers;
    try (NativeFrame old = previous) {
      previous = frame;
      lane.dropped.addAndGet(!previousShown && fillers == 0 ? 1 : 0);
      lane.duplicated.addAndGet(
          Math.max(0, fillers - (previousShown ? 0 : 1)) + Math.max(0, copies - 1));
      repeat(old != null ? old : frame, fillers);
      repeat(frame, copies);
      previousShown = copies > 0;
    }
  }

  private void repeat(NativeFrame frame, long times) {
    for (long i = 0; i < times && wanted; i++) {
      long at = slot++;
      wanted = next.test(frame.with(copy -> copy.setPts(at)));
    }
  }

  void finish() {
    long usual = Arrays.stream(recentRepeats).sorted().toArray()[1];
    if (previous != null) {
      repeat(previous, usual);
    }
    lane.dropped.addAndGet(!previousShown && usual == 0 ? 1 : 0);
  }

  @Override
  public void close() {
    Closing.all(previous);
  }
}
