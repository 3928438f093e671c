package io.kinema.core;

import java.util.Locale;

/**
 * How loud a sound is, by EBU R 128. Immutable.
 *
 * @param integrated of the whole, in LUFS
 * @param truePeak the highest point of the wave, also between samples, in dB below or above full
 *     scale
 * @param range how much the loudness varies, in LU
 */
public record Loudness(double integrated, double truePeak, double range) {
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT, "%.1f LUFS, true peak %.1f dB, range %.1f LU", integrated, truePeak, range);
  }
}
