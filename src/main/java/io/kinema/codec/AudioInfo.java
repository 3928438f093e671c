package io.kinema.codec;

import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import java.util.Optional;

/**
 * The properties of an audio stream.
 *
 * @param sampleRate samples per second and channel
 * @param sampleFormat what the decoder gives; empty if this build has none
 */
public record AudioInfo(int sampleRate, ChannelLayout layout, Optional<SampleFormat> sampleFormat) {
  @Override
  public String toString() {
    return sampleRate + " Hz, " + layout;
  }
}
