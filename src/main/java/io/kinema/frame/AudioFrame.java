package io.kinema.frame;

import io.kinema.core.Rational;
import io.kinema.frame.access.FrameAccess;
import io.kinema.frame.access.Silence;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.ShortPointer;

/** A run of decoded samples. See {@link MediaFrame} for ownership and threads. */
public final class AudioFrame implements MediaFrame {
  static {
    FrameAccess.FROM_AUDIO.connect(facade -> facade.frame);
    FrameAccess.TO_AUDIO.connect(AudioFrame::new);
  }

  private final NativeFrame frame;

  private AudioFrame(NativeFrame frame) {
    this.frame = frame;
  }

  /**
   * Copies interleaved samples, from -1 to 1, into a new frame at time zero, which the caller
   * closes.
   *
   * @throws IllegalArgumentException if the length is not a positive multiple of the number of
   *     channels, or the rate is not from 1 to 16,777,216
   */
  public static AudioFrame of(float[] samples, int sampleRate, ChannelLayout layout) {
    NativeFrame frame =
        allocate(samples.length, new AudioSpec(sampleRate, layout, SampleFormat.FLOAT));
    frame.run(data -> new FloatPointer(data.data(0)).put(samples, 0, samples.length));
    return new AudioFrame(frame);
  }

  /**
   * Copies interleaved 16-bit samples into a new frame at time zero, which the caller closes.
   *
   * @throws IllegalArgumentException if the length is not a positive multiple of the number of
   *     channels, or the rate is not from 1 to 16,777,216
   */
  public static AudioFrame of(short[] samples, int sampleRate, ChannelLayout layout) {
    NativeFrame frame =
        allocate(samples.length, new AudioSpec(sampleRate, layout, SampleFormat.S16));
    frame.run(data -> new ShortPointer(data.data(0)).put(samples, 0, samples.length));
    return new AudioFrame(frame);
  }

  /**
   * Returns {@code samples} of silence per channel at time zero, which the caller closes.
   *
   * @throws IllegalArgumentException unless the number is positive
   */
  public static AudioFrame silence(AudioSpec spec, int samples) {
    return new AudioFrame(Silence.of(spec, samples));
  }

  private static NativeFrame allocate(int values, AudioSpec spec) {
    int channels = spec.layout().channels();
    if (values % channels != 0) {
      throw new IllegalArgumentException(
          values + " values do not divide among " + channels + " channels");
    }
    return silence(spec, values / channels).frame;
  }

  /** Returns the number of samples per channel. */
  public int sampleCount() {
    return frame.samples();
  }

  /** Returns the rate, layout and sample format. */
  public AudioSpec spec() {
    FrameParameters params = frame.params();
    SampleFormat format = SampleFormat.of(params.formatName());
    return new AudioSpec(params.sampleRate(), ChannelLayout.of(params.layout()), format);
  }

  /** Returns a copy of the samples, interleaved, from -1 to 1. */
  public float[] toFloats() {
    try (NativeFrame packed = Samples.convert(frame, SampleFormat.FLOAT.id())) {
      float[] samples = new float[packed.call(Samples::planeBytes) / Float.BYTES];
      packed.run(data -> new FloatPointer(data.data(0)).get(samples));
      return samples;
    }
  }

  /** Returns a copy of the samples, interleaved, as 16-bit values. */
  public short[] toShorts() {
    try (NativeFrame packed = Samples.convert(frame, SampleFormat.S16.id())) {
      short[] samples = new short[packed.call(Samples::planeBytes) / Short.BYTES];
      packed.run(data -> new ShortPointer(data.data(0)).get(samples));
      return samples;
    }
  }

  /**
   * Returns a copy of a plane, in native byte order. A packed format has one; a planar one, one per
   * channel.
   */
  public byte[] plane(int index) {
    AudioSpec spec = spec();
    Objects.checkIndex(index, spec.format().isPlanar() ? spec.layout().channels() : 1);
    return frame.call(data -> Memory.bytes(data.extended_data(index), Samples.planeBytes(data)));
  }

  /** Returns the same samples in another format, for the caller to close. */
  public AudioFrame convert(SampleFormat format) {
    return new AudioFrame(Samples.convert(frame, format.id()));
  }

  @Override
  public Duration time() {
    return Frames.time(frame);
  }

  @Override
  public Duration duration() {
    return Times.duration(frame.samples(), frame.sampleBase());
  }

  @Override
  public Map<String, String> metadata() {
    return frame.notes();
  }

  @Override
  public AudioFrame retain() {
    return new AudioFrame(frame.retain());
  }

  @Override
  public AudioFrame withTime(Duration time) {
    Rational sample = frame.sampleBase();
    return new AudioFrame(
        frame.with(copy -> copy.setTiming(Times.ticks(time, sample), copy.samples(), sample)));
  }

  @Override
  public void close() {
    frame.close();
  }

  @Override
  public String toString() {
    return Frames.describe("AudioFrame", frame);
  }
}
