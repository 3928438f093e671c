package io.kinema.transcode.production;

import io.kinema.core.Loudness;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The arithmetic of a {@link LoudnessSearch}: from each measurement of a sound, the next level. */
final class GainSearch {
  /** In dB. Meters differ a little, so the search aims inside the promised 1 LU and peak of -1. */
  private static final double TOLERANCE = 0.4;

  private static final double HIGHEST_PEAK = -1.15;
  private static final double AIMED_PEAK = -1.4;

  /** With this much room below the highest peak, a plain gain needs no second look. */
  private static final double SAFE_PEAK = -3;

  /** In milliseconds: how fast the limiter lets go at first, and at the very least. */
  private static final double GENTLE_RELEASE = 50;

  private static final double HARD_RELEASE = 1;

  /** Where the peak of a sound is put that is too quiet for the meter. */
  private static final double AUDIBLE_PEAK = -10;

  /** A gain, where a limiter holds the peaks (NaN is no limiter), and how fast that lets go. */
  record Level(double gain, double ceiling, double release) {
    String filters(int rate) {
      // The peaks between samples show at four times the rate.
      return String.format(Locale.ROOT, "volume=%.3fdB:precision=double", gain)
          + (Double.isNaN(ceiling)
              ? ""
              : String.format(
                  Locale.ROOT,
                  ",aresample=%d,alimiter=limit=%.5f:attack=%.2f:release=%.2f:level=0:latency=1",
                  4 * Math.max(48000, rate),
                  Math.pow(10, ceiling / 20),
                  Math.max(0.2, release / 10),
                  release));
    }
  }

  private final double target;
  final String label;
  final int rate;
  Level next = new Level(0, Double.NaN, GENTLE_RELEASE);
  Level best = next;
  boolean settled;
  private @Nullable Loudness reached;

  GainSearch(double target, String label, int rate) {
    this.target = target;
    this.label = label;
    this.rate = rate;
  }

  void learn(Optional<Loudness> measured, double truePeak) {
    Loudness now = measured.orElse(null);
    if (now == null) {
      settled = next.gain != 0 || !Double.isFinite(truePeak) || truePeak > AUDIBLE_PEAK;
      next = new Level(settled ? 0 : AUDIBLE_PEAK - truePeak, Double.NaN, GENTLE_RELEASE);
      return;
    }
    double error = target - now.integrated();
    if (reached == null || badness(now) < badness(reached)) {
      reached = now;
      best = next;
    }
    settled = Math.abs(error) <= TOLERANCE && now.truePeak() <= HIGHEST_PEAK;
    boolean limited = !Double.isNaN(next.ceiling);
    // Under a limiter, more gain yields little; a quicker limiter yields more.
    boolean held = limited && error > TOLERANCE;
    double peak = now.truePeak() + (limited ? 0 : error);
    double ceiling =
        peak <= HIGHEST_PEAK
            ? next.ceiling
            : limited ? Math.max(-20, next.ceiling - (peak - AIMED_PEAK)) : AIMED_PEAK;
    // Near the meter's gate, and where it clipped, a sound does not follow its gain.
    boolean linear =
        next.gain == 0
            && peak <= SAFE_PEAK
            && now.truePeak() < 0
            && Math.min(target, now.integrated()) > -45;
    double release = held ? Math.max(HARD_RELEASE, next.release / (1 + error)) : next.release;
    next = new Level(next.gain + error * (held ? 1.5 : 1), ceiling, release);
    if (linear && !settled) {
      settled = true;
      best = next;
      reached = new Loudness(target, peak, now.range());
    }
  }

  /** A peak that is too high is worse than any error in the loudness. */
  private double badness(Loudness sound) {
    return Math.abs(target - sound.integrated()) + (sound.truePeak() > HIGHEST_PEAK ? 100 : 0);
  }

  Optional<String> shortfall() {
    if (reached == null) {
      return Optional.of("keeps its level: it is silent, or too short to measure");
    }
    boolean met = Math.abs(target - reached.integrated()) <= 1 && reached.truePeak() <= -1;
    return met
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "has %s, not %.1f LUFS under a peak of -1 dB: its peaks stand too far above the rest",
                reached,
                target));
  }
}
