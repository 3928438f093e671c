package io.kinema.track;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.AudioSpec;
import io.kinema.internal.Closing;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.encode.AudioFit;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.track.encode.VideoFit;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One stream of a {@link MediaWriter}: it gives frames their times, and fits them to an encoder.
 */
final class WriterStream implements AutoCloseable {
  private final Rational frameRate;
  private final Refilter fit;
  private final StreamEncoder encoder;
  private long next;
  private long samples;
  private Rational sample = Rational.ONE;

  /** Opens an audio stream, or a video stream if {@code sound} is null. */
  WriterStream(
      EncoderSettings settings,
      Rational frameRate,
      @Nullable AudioSpec sound,
      OutputProfile profile,
      DeferredMuxer muxer,
      int index) {
    MediaType type = sound == null ? MediaType.VIDEO : MediaType.AUDIO;
    String name = settings.codec() != null ? settings.codec() : profile.codec(type);
    if (name.isEmpty()) {
      throw new UnsupportedMediaException(
          "Cannot write " + type + " to " + profile.output().name() + ": that format holds none");
    }
    Codec codec = Codec.encoder(name);
    Settings.require(
        codec.type() == type, "The encoder %s takes %s, not %s", codec.name(), codec.type(), type);
    profile.requireKnown(codec.codecName());
    this.frameRate = frameRate;
    fit =
        new Refilter(
            sound == null
                ? new VideoFit(codec, settings, profile.has(ContainerTrait.SIDE_ALPHA))
                : toward(sound, new AudioFit(codec, settings)));
    EncoderSpec plan = settings.toSpec(codec, profile.container().needsGlobalHeader());
    encoder = muxer.encoder(index, plan);
  }

  /** Fits as if every frame had the rate and layout that the writer was opened with. */
  private static Refilter.Chooser toward(AudioSpec sound, AudioFit fit) {
    return frame -> {
      FrameParameters opened =
          FrameParameters.ofAudio(
              frame.params().format(), sound.sampleRate(), sound.layout().name(), frame.timeBase());
      try (NativeFrame example = NativeFrame.describing(opened)) {
        return fit.filters(example);
      }
    };
  }

  /**
   * Places a frame, which stays the caller's, after the last one; a picture with a time goes there
   * instead.
   */
  void write(NativeFrame frame, @Nullable Duration time) {
    NativeFrame own = frame.retain();
    if (frame.type() == MediaType.VIDEO) {
      long slot = time == null ? next : Times.ticks(time, frameRate.inverse());
      if (slot < next) {
        own.close();
        throw new IllegalArgumentException(
            "A picture at %s would not come after the last one, at %s frames a second"
                .formatted(time, frameRate));
      }
      own.setTiming(slot, 1, frameRate.inverse());
      own.resolveColor();
      next = slot + 1;
    } else {
      samples = Times.rescale(samples, sample, own.sampleBase());
      sample = own.sampleBase();
      own.setTiming(samples, own.samples(), sample);
      samples += own.samples();
    }
    Closing.handOver(fit.apply(own), this::encode);
  }

  void finish() {
    Closing.handOver(fit.finish(), this::encode);
    encoder.finish();
  }

  private void encode(NativeFrame frame) {
    try (frame) {
      if (frame.type() == MediaType.VIDEO) {
        // The deinterlacer counts in fields.
        frame.rebase(frameRate.inverse());
      }
      encoder.encode(frame, frameRate, false);
    }
  }

  boolean isEmpty() {
    return next == 0 && samples == 0;
  }

  @Override
  public void close() {
    Closing.all(fit, encoder);
  }
}
