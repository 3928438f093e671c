package io.kinema.track;

import io.kinema.codec.Codec;
import io.kinema.codec.Encoder;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.Packet;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.encode.AudioFit;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.Tuning;
import io.kinema.track.encode.VideoFit;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One stream of a {@link MediaWriter}: it fits frames to an encoder, which it opens on the first.
 */
final class WriterStream implements AutoCloseable {
  private final Codec codec;
  private final EncoderSettings wishes;
  private final Rational frameRate;
  private final boolean globalHeader;
  private final Refilter fit;
  private @Nullable Encoder<VideoFrame> video;
  private @Nullable Encoder<AudioFrame> audio;
  private long next;
  private long samples;
  private int sampleRate;

  WriterStream(
      MediaType type,
      EncoderSettings wishes,
      Rational frameRate,
      @Nullable AudioSpec sound,
      OutputSpec output) {
    OutputProfile profile = OutputProfile.of(output);
    String name = wishes.codec != null ? wishes.codec : profile.codec(type);
    if (name.isEmpty()) {
      throw new UnsupportedMediaException(
          "Cannot write " + type + " to " + output.name() + ": that format holds none");
    }
    codec = Codec.encoder(name);
    profile.requireKnown(codec.codecName());
    this.wishes = wishes;
    this.frameRate = frameRate;
    globalHeader = profile.container().needsGlobalHeader();
    fit =
        new Refilter(
            sound == null
                ? new VideoFit(codec, wishes, profile.container())
                : toward(sound, new AudioFit(codec, wishes)));
  }

  /** Fits as if every frame had the rate and layout that the writer was opened with. */
  private static Function<NativeFrame, String> toward(AudioSpec sound, AudioFit fit) {
    return frame -> {
      try (AudioFrame example =
          AudioFrame.silence(
              new AudioSpec(
                  sound.sampleRate(), sound.layout(), SampleFormat.of(frame.params().formatName())),
              1)) {
        return fit.apply(FrameAccess.unwrap(example));
      }
    };
  }

  /**
   * Places a frame, which stays the caller's, after the last one; a picture with a time goes there
   * instead.
   */
  List<Packet> write(NativeFrame frame, @Nullable Duration time) {
    NativeFrame own = frame.retain();
    if (frame.type() == MediaType.VIDEO) {
      long slot = time == null ? next : Times.ticks(time, frameRate.inverse());
      if (slot < next) {
        own.close();
        throw new IllegalArgumentException(
            "A picture at "
                + time
                + " would not come after the last one, at "
                + frameRate
                + " frames a second");
      }
      own.setTiming(slot, 1, frameRate.inverse());
      own.resolveColor();
      next = slot + 1;
    } else {
      Rational sample = Rational.of(1, own.sampleRate());
      if (sampleRate != 0) {
        samples = Times.rescale(samples, Rational.of(1, sampleRate), sample);
      }
      sampleRate = own.sampleRate();
      own.setTiming(samples, own.samples(), sample);
      samples += own.samples();
    }
    return encode(fit.apply(own), false);
  }

  List<Packet> finish() {
    return encode(fit.finish(), true);
  }

  private List<Packet> encode(List<NativeFrame> frames, boolean last) {
    try {
      return Closing.collect(
          packets -> {
            for (NativeFrame frame : frames) {
              if (frame.type() == MediaType.VIDEO) {
                VideoFrame picture = FrameAccess.video(frame);
                video = video != null ? video : builder(frame).frameRate(frameRate).open(picture);
                packets.addAll(video.encode(picture));
              } else {
                AudioFrame sound = FrameAccess.audio(frame);
                audio = audio != null ? audio : builder(frame).open(sound);
                packets.addAll(audio.encode(sound));
              }
            }
            if (last) {
              encoder().ifPresent(encoder -> packets.addAll(encoder.finish()));
            }
          });
    } finally {
      Closing.all(frames);
    }
  }

  private Encoder.Builder builder(NativeFrame example) {
    Encoder.Builder builder = Encoder.named(codec.name()).globalHeader(globalHeader);
    Tuning.options(codec, wishes, example.params(), frameRate).forEach(builder::option);
    return builder;
  }

  boolean isEmpty() {
    return next == 0 && samples == 0;
  }

  Optional<Encoder<?>> encoder() {
    return Optional.ofNullable(video != null ? video : audio);
  }

  @Override
  public void close() {
    Closing.all(fit, video, audio);
  }
}
