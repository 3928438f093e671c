package io.kinema.codec;

import io.kinema.core.CancelledException;
import io.kinema.core.MediaException;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.codec.NativeEncoder;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import java.util.List;

/**
 * Turns frames into packets, on as many threads as there are cores unless the option {@code
 * threads} says otherwise. It owns native memory: close it. Calls from several threads run one at a
 * time.
 *
 * <pre>{@code
 * List<Packet> packets = new ArrayList<>();
 * try (VideoReader video = Media.video("in.mp4");
 *     VideoFrame first = video.frame(0);
 *     Encoder<VideoFrame> encoder = Encoder.named("h264").bitRate(2_000_000).open(first)) {
 *   for (VideoFrame frame : video) packets.addAll(encoder.encode(frame));
 *   packets.addAll(encoder.finish());
 * } finally {
 *   packets.forEach(Packet::close);
 * }
 * }</pre>
 *
 * @param <F> the kind of frame
 */
public final class Encoder<F extends MediaFrame> implements AutoCloseable {
  private final Codec codec;
  private final FrameParameters params;
  private final NativeEncoder encoder;

  private Encoder(Builder settings, NativeFrame example) {
    codec = settings.codec;
    params = example.params();
    if (codec.type() != params.type()) {
      throw new IllegalArgumentException(
          "The encoder " + codec.name() + " takes " + codec.type() + ", not " + params.type());
    }
    List<String> formats =
        (params.isVideo() ? codec.pixelFormats() : codec.sampleFormats())
            .stream().map(Object::toString).toList();
    if (!formats.isEmpty() && !formats.contains(params.formatName())) {
      throw new IllegalArgumentException(
          "The encoder %s takes %s, not %s; convert() the frames"
              .formatted(codec.name(), formats, params.formatName()));
    }
    encoder = new NativeEncoder(settings.spec, example);
  }

  /**
   * Returns a builder for an encoder, by its own name ({@code libopus}) or its codec's ({@code
   * h264}).
   *
   * @throws UnsupportedMediaException if this build has no such encoder
   */
  public static Builder named(String name) {
    return new Builder(Codec.encoder(name));
  }

  /** Returns the implementation in use. */
  public Codec codec() {
    return codec;
  }

  /** Returns what a muxer or a decoder needs to know of the packets. */
  public CodecParameters parameters() {
    return new CodecParameters(encoder.parameters());
  }

  /**
   * Encodes a frame, which the caller still owns, and returns the packets that are ready. The
   * caller closes them. Video frames need increasing timestamps. Audio frames may have any length;
   * one that would start before the last one ends is placed after it.
   *
   * @throws IllegalArgumentException if the frame's size, format, rate or layout differs from the
   *     example's
   * @throws UnsupportedMediaException if the encoder rejects the frame
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalStateException if this encoder is finished or closed
   */
  public List<Packet> encode(F frame) {
    return FrameAccess.packets(encoder.encode(FrameAccess.unwrap(frame), false));
  }

  /** Like {@link #encode}, with the same failures, and makes the frame a key frame. */
  public List<Packet> encodeKeyFrame(F frame) {
    return FrameAccess.packets(encoder.encode(FrameAccess.unwrap(frame), true));
  }

  /**
   * Ends the stream and returns the packets that were held back. The caller closes them.
   *
   * @throws MediaException if encoding fails; see {@link #encode}
   * @throws IllegalStateException if this encoder is closed
   */
  public List<Packet> finish() {
    return FrameAccess.packets(encoder.finish());
  }

  /** Returns the statistics of a finished first pass, for {@link Builder#secondPass}. */
  public String statistics() {
    return encoder.statistics();
  }

  /** Frees the encoder, after any call in progress. Packets that it returned stay valid. */
  @Override
  public void close() {
    encoder.close();
  }

  @Override
  public String toString() {
    return "Encoder[" + codec.name() + ", " + params + "]";
  }

  /** The settings of an encoder. For one thread at a time. */
  public static final class Builder {
    private final Codec codec;
    private EncoderSpec spec;

    private Builder(Codec codec) {
      this.codec = codec;
      spec = EncoderSpec.of(codec.name());
    }

    /** Sets an option by FFmpeg's name, such as {@code crf}. An unknown one fails on opening. */
    public Builder option(String name, String value) {
      spec = spec.withOption(name, value);
      return this;
    }

    /** Sets the target bit rate, in bits per second. */
    public Builder bitRate(long bitsPerSecond) {
      return option("b", Long.toString(bitsPerSecond));
    }

    /**
     * States the frames per second. Times are rounded to whole frames, unless {@link #timeBase} is
     * finer.
     *
     * @throws IllegalArgumentException unless the rate is positive
     */
    public Builder frameRate(Rational rate) {
      spec = spec.withFrameRate(Times.requirePositive(rate, "A frame rate"));
      return this;
    }

    /**
     * Sets the length, in seconds, of one tick of the packets' timestamps.
     *
     * @throws IllegalArgumentException unless the time base is positive
     */
    public Builder timeBase(Rational timeBase) {
      spec = spec.withTimeBase(Times.requirePositive(timeBase, "A time base"));
      return this;
    }

    /**
     * Puts the codec's header into the parameters instead of the packets, as {@code
     * ContainerFormat.needsGlobalHeader()} asks.
     */
    public Builder globalHeader(boolean global) {
      spec = spec.withGlobalHeader(global);
      return this;
    }

    /**
     * Makes this the first of two passes; {@link Encoder#statistics()} has its result. x264 and
     * x265 use files of their own instead. Replaces an earlier {@link #secondPass}.
     */
    public Builder firstPass() {
      spec = spec.withPass(EncoderSpec.Pass.FIRST);
      return this;
    }

    /** Makes this the second of two passes. Replaces an earlier {@link #firstPass()}. */
    public Builder secondPass(String statistics) {
      spec = spec.withPass(EncoderSpec.Pass.SECOND).withStatistics(Memory.checkText(statistics));
      return this;
    }

    /**
     * Opens the encoder, which the caller closes, for frames of the size, format and colours of
     * {@code example}. That frame is not encoded.
     *
     * @throws IllegalArgumentException if the encoder does not take frames of this type and format,
     *     or an option is invalid
     * @throws UnsupportedMediaException if the encoder rejects the size, rate, layout or settings
     */
    public Encoder<VideoFrame> open(VideoFrame example) {
      return new Encoder<>(this, FrameAccess.unwrap(example));
    }

    /** Like {@link #open(VideoFrame)}, for audio of the example's rate, layout and format. */
    public Encoder<AudioFrame> open(AudioFrame example) {
      return new Encoder<>(this, FrameAccess.unwrap(example));
    }

    @Override
    public String toString() {
      return "Encoder.Builder[" + codec.name() + "]";
    }
  }
}
