package io.kinema.codec;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Settings;
import io.kinema.internal.codec.Codecs;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.media.NativeFrame;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns packets into frames, on as many threads as there are cores unless the option {@code
 * threads} says otherwise. It owns native memory: close it. Calls from several threads run one at a
 * time.
 *
 * <pre>{@code
 * try (Demuxer in = Demuxer.open(Input.of("in.mp4"))) {
 *   StreamInfo stream = in.info().best(MediaType.VIDEO).orElseThrow();
 *   in.select(stream.index());
 *   Consumer<VideoFrame> print = frame -> {
 *     try (frame) {
 *       System.out.println(frame.time());
 *     }
 *   };
 *   try (Decoder<VideoFrame> decoder = Decoder.video(stream.parameters()).open()) {
 *     for (Packet packet : in) decoder.decode(packet).forEach(print);
 *     decoder.finish().forEach(print);
 *   }
 * }
 * }</pre>
 *
 * @param <F> the kind of frame
 */
public final class Decoder<F extends MediaFrame> implements AutoCloseable {
  private final Function<NativeFrame, F> wrapper;
  private final Codec codec;
  private final NativeDecoder decoder;

  private Decoder(Builder<F> settings) {
    wrapper = settings.wrapper;
    codec = new Codec(Codecs.requireDecoder(settings.spec));
    decoder = new NativeDecoder(settings.spec, settings.onDamage);
  }

  /**
   * Returns a builder for a decoder of a video stream.
   *
   * @throws IllegalArgumentException if the stream is not video
   */
  public static Builder<VideoFrame> video(CodecParameters stream) {
    return new Builder<>(FrameAccess::video, stream, MediaType.VIDEO);
  }

  /**
   * Returns a builder for a decoder of an audio stream.
   *
   * @throws IllegalArgumentException if the stream is not audio
   */
  public static Builder<AudioFrame> audio(CodecParameters stream) {
    return new Builder<>(FrameAccess::audio, stream, MediaType.AUDIO);
  }

  /** Returns the implementation in use. */
  public Codec codec() {
    return codec;
  }

  /**
   * Decodes a packet, which the caller still owns, and returns the frames that are ready, in
   * display order. The caller closes them.
   *
   * @throws InvalidMediaException if a packet is damaged, unless {@link Builder#skipDamage} is set
   * @throws UnsupportedMediaException if a packet needs a feature that the decoder lacks, unless
   *     damage is skipped
   * @throws LimitExceededException if a picture exceeds the pixel limit of the stream's input
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalStateException if this decoder is closed, or finished and not {@link #reset()}
   */
  public List<F> decode(Packet packet) {
    return decoder.decode(FrameAccess.unwrap(packet)).stream().map(wrapper).toList();
  }

  /**
   * Ends the stream and returns the frames that were held back. The caller closes them.
   *
   * @throws MediaException if a remaining packet cannot be decoded; see {@link #decode}
   * @throws IllegalStateException if this decoder is closed
   */
  public List<F> finish() {
    return decoder.finish().stream().map(wrapper).toList();
  }

  /** Forgets all packets so far, as is needed after a seek. */
  public void reset() {
    decoder.reset();
  }

  /** Starts or stops skipping frames that no other frame depends on, from the next packet. */
  public void skipUnreferenced(boolean skip) {
    decoder.skipUnreferenced(skip);
  }

  /** Frees the decoder, after any call in progress. Frames that it returned stay valid. */
  @Override
  public void close() {
    decoder.close();
  }

  @Override
  public String toString() {
    return "Decoder[" + codec.name() + "]";
  }

  /**
   * The settings of a decoder. For one thread at a time.
   *
   * @param <F> the kind of frame
   */
  public static final class Builder<F extends MediaFrame> {
    private final Function<NativeFrame, F> wrapper;
    private DecoderSpec spec;
    private @Nullable Consumer<String> onDamage;

    private Builder(Function<NativeFrame, F> wrapper, CodecParameters parameters, MediaType type) {
      Settings.require(
          parameters.type() == type, "The stream is %s, not %s", parameters.type(), type);
      this.wrapper = wrapper;
      spec = parameters.decoding;
    }

    /** Chooses the decoder by name, such as {@code libopenh264}, instead of the usual one. */
    public Builder<F> named(String decoder) {
      spec = spec.withDecoder(requireNonNull(decoder));
      return this;
    }

    /** Sets an option by FFmpeg's name. An unknown one is an error on opening. */
    public Builder<F> option(String name, String value) {
      spec = spec.withOption(name, value);
      return this;
    }

    /**
     * Skips packets that cannot be decoded, and passes a message to {@code report} for each of them
     * and for each damaged frame. By default, such a packet throws.
     */
    public Builder<F> skipDamage(Consumer<String> report) {
      onDamage = requireNonNull(report);
      return this;
    }

    /**
     * Opens the decoder, which the caller closes.
     *
     * @throws UnsupportedMediaException if this build has no such decoder
     * @throws InvalidMediaException if the codec's header is damaged
     * @throws LimitExceededException if the limits of the stream's input forbid its codec or
     *     picture size
     * @throws IllegalArgumentException if an option is invalid, or the named decoder is for another
     *     type of stream
     */
    public Decoder<F> open() {
      return new Decoder<>(this);
    }

    @Override
    public String toString() {
      return "Decoder.Builder[" + spec.stream().codecName() + "]";
    }
  }
}
