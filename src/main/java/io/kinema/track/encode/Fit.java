package io.kinema.track.encode;

import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import java.util.EnumMap;
import java.util.Map;

/**
 * Brings frames into the form that an encoder takes, and remembers what that cost them. For one
 * stream and one thread.
 */
public abstract sealed class Fit implements Refilter.Chooser permits AudioFit, VideoFit {
  final Codec encoder;
  final CodecTraits codec;
  final EncoderSettings settings;
  final Map<Loss.Reason, String> lost = new EnumMap<>(Loss.Reason.class);

  Fit(Codec encoder, EncoderSettings settings) {
    this.encoder = encoder;
    this.settings = settings;
    codec = CodecTraits.of(encoder.codecName());
  }

  /**
   * Returns what the frames so far have lost unasked, each in words that go on from "The video of
   * 0:0 in out.mp4".
   */
  public Map<Loss.Reason, String> lost() {
    return lost;
  }

  /** Tells whether such sound gets another number of channels, asked for or not. */
  public boolean remixes(FrameParameters frames) {
    return false;
  }

  /** Looks at frames that it will not be given, to know what they would lose. */
  public void foresee(FrameParameters frames) {
    try (NativeFrame example = prepare(NativeFrame.describing(frames))) {
      filters(example);
    } catch (UnsupportedMediaException unfit) {
      // The real frames may differ; if they do not, the job fails on the first.
    }
  }
}
