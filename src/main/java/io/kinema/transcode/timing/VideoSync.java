package io.kinema.transcode.timing;

import io.kinema.codec.Codec;
import io.kinema.core.FrameRateMode;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.media.NativeFrame;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Puts video frames on the encoder's clock, repeating and dropping them as the frame rate mode
 * asks. The thresholds are the ffmpeg program's, so that both pick the same frames; a typed job
 * meets a rate with a {@link FrameGrid} instead.
 */
public final class VideoSync implements AutoCloseable {
  /** A frame is repeated or dropped only once it is a tenth of a tick past the next tick. */
  private static final double SLACK = 1.1;

  /** At a variable rate, a frame that ends this long before the next free tick is dropped. */
  private static final double OVERLAP = 0.6;

  private final FrameCounts counts;
  private final FrameTiming timing;
  private final boolean nearest;
  private final Rational rate;
  private final Rational timeBase;
  private final long start;
  private final Predicate<NativeFrame> next;
  private final @Nullable FrameGrid grid;

  /** How often each of the last three frames was repeated: the best guess for the final one. */
  private final long[] recentRepeats = new long[3];

  private @Nullable NativeFrame previous;
  private boolean previousShown = true;
  private long slot;
  private boolean wanted = true;

  /**
   * Settles the rate and the time base.
   *
   * @param start the time that becomes zero, in microseconds
   * @param nearest whether each tick gets the picture of its time, rather than ffmpeg's choice
   * @param next consumes each frame, and returns false once it wants no more
   */
  public VideoSync(
      FrameCounts counts,
      FrameTiming timing,
      Codec encoder,
      long start,
      boolean nearest,
      Rational sourceRate,
      Rational sourceBase,
      Predicate<NativeFrame> next) {
    this.counts = counts;
    this.next = next;
    this.start = start;
    this.timing = timing;
    this.nearest = nearest;
    rate = supportedRate(encoder, wantedRate(sourceRate));
    boolean ownClock =
        !Times.isKnown(rate)
            || (timing.keepsClock()
                && timing.mode() != FrameRateMode.CONSTANT
                && !Times.isKnown(timing.frameRate()));
    Rational natural =
        ownClock ? CodecTraits.of(encoder.codecName()).clock(sourceBase) : rate.inverse();
    timeBase = Times.orElse(timing.timeBase(), natural);
    boolean constant = timing.mode() == FrameRateMode.CONSTANT;
    boolean thins = timing.mode() == FrameRateMode.VARIABLE && !ownClock;
    grid = nearest && (constant || thins) ? new FrameGrid(counts, timeBase, constant, next) : null;
  }

  /** Returns the frame rate to tell the encoder, which may be unknown. */
  public Rational rate() {
    return rate;
  }

  private Rational wantedRate(Rational sourceRate) {
    Rational asked = Times.orElse(timing.frameRate(), sourceRate);
    Rational highest = timing.highestRate();
    if (Times.isKnown(highest)
        && (!Times.isKnown(asked) || asked.toDouble() > highest.toDouble())) {
      return highest;
    }
    return timing.mode() == FrameRateMode.CONSTANT ? Times.orElse(asked, Rational.of(25)) : asked;
  }

  private Rational supportedRate(Codec encoder, Rational wanted) {
    if (!Times.isKnown(wanted)) {
      return wanted;
    }
    CodecTraits codec = CodecTraits.of(encoder.codecName());
    double lowest = nearest && codec.has(CodecTrait.UNOFFICIAL_RATES) ? 23 : 0;
    Rational listed =
        encoder.frameRates().stream()
            .filter(candidate -> candidate.toDouble() > lowest)
            .min(Comparator.comparingDouble(each -> Math.abs(each.toDouble() - wanted.toDouble())))
            .orElse(wanted);
    return codec.has(CodecTrait.COARSE_CLOCK)
        ? Times.reduce(listed.numerator(), listed.denominator(), CodecTraits.LARGEST_COARSE_TERM)
        : listed;
  }

  /** Consumes a frame. */
  public void accept(NativeFrame frame) {
    if (!frame.hasData()) {
      frame.setTiming(0, 0, timeBase);
      wanted = next.test(frame);
      return;
    }
    FrameRateMode mode = timing.mode();
    double ticks = frame.timeBase().toDouble() / timeBase.toDouble();
    double time =
        frame.pts() == Times.NONE
            ? slot
            : nudged(frame.pts() * ticks - start / 1e6 / timeBase.toDouble());
    double length = frame.duration() * ticks;
    if (grid != null) {
      grid.accept(frame, time, length);
      slot = (long) Math.rint(time + length);
      return;
    }
    // Both count ticks from the next free one: to the frame's start, and to its end.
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
      if (previous == null && !timing.fillsStart() && lead >= 0.5) {
        slot = (long) Math.rint(time);
        reach = length;
        lead = 0;
      }
      copies = reach < -SLACK || reach > FrameGrid.LONGEST_GAP ? 0 : ticksOrOne(reach);
      if (lead > SLACK) {
        fillers = Math.min(copies, (long) Math.rint((float) (lead - OVERLAP)));
      }
      length = Times.rescale(1, Times.orElse(rate, timeBase.inverse()).inverse(), timeBase);
    } else if (mode == FrameRateMode.PASSTHROUGH || reach > OVERLAP) {
      slot = (long) Math.rint(time);
    } else if (reach <= -OVERLAP) {
      copies = 0;
    }
    frame.setTiming(slot, (long) Math.rint(length), timeBase);
    replace(frame, fillers, copies - fillers);
  }

  private static long ticksOrOne(double reach) {
    return reach > SLACK ? (long) Math.rint((float) reach) : 1;
  }

  /** Drops floating-point noise, and moves a time off the exact middle between two ticks. */
  private static double nudged(double time) {
    double clean = Math.rint(time * 65536) / 65536;
    return clean == Math.rint(clean) ? clean : clean + Math.signum(clean) / (1 << 17);
  }

  private void replace(NativeFrame frame, long fillers, long copies) {
    System.arraycopy(recentRepeats, 0, recentRepeats, 1, 2);
    recentRepeats[0] = fillers;
    try (NativeFrame old = previous) {
      previous = frame;
      counts.dropped().addAndGet(!previousShown && fillers == 0 ? 1 : 0);
      long extraFillers = Math.max(0, fillers - (previousShown ? 0 : 1));
      counts.duplicated().addAndGet(extraFillers + Math.max(0, copies - 1));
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

  public void finish() {
    if (grid != null) {
      grid.finish();
      return;
    }
    long usual = Arrays.stream(recentRepeats).sorted().toArray()[1];
    if (previous != null) {
      repeat(previous, usual);
    }
    counts.dropped().addAndGet(!previousShown && usual == 0 ? 1 : 0);
  }

  @Override
  public void close() {
    Closing.all(previous, grid);
  }
}
