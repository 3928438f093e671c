package io.kinema.frame.access;

import io.kinema.core.Rational;
import io.kinema.frame.AudioSpec;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;

/** Makes silent frames for an {@link AudioSpec}. */
public final class Silence {
  private Silence() {}

  /** Describes frames of a spec. Their time base is one sample. */
  public static FrameParameters parameters(AudioSpec spec) {
    int format = Samples.formatId(spec.format().toString());
    int rate = spec.sampleRate();
    return FrameParameters.ofAudio(format, rate, spec.layout().name(), Rational.of(1, rate));
  }

  /** Returns a frame at time zero, which the caller closes. */
  public static NativeFrame of(AudioSpec spec, int samples) {
    return Samples.silence(parameters(spec), samples, 0);
  }
}
