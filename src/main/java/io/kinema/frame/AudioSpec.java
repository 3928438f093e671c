package io.kinema.frame;

import static java.util.Objects.requireNonNull;

/**
 * How samples are laid out.
 *
 * @param sampleRate samples per second and channel
 */
public record AudioSpec(int sampleRate, ChannelLayout layout, SampleFormat format) {
  private static final int HIGHEST_RATE = 1 << 24;

  /** Checks that the rate is between 1 Hz and 16 MHz. */
  public AudioSpec {
    requireNonNull(layout);
    requireNonNull(format);
    if (sampleRate <= 0 || sampleRate > HIGHEST_RATE) {
      throw new IllegalArgumentException(
          "A sample rate must be from 1 to " + HIGHEST_RATE + " Hz, not " + sampleRate);
    }
  }

  @Override
  public String toString() {
    return sampleRate + " Hz " + layout + " " + format;
  }
}
