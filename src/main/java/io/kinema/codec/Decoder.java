package io.kinema.codec;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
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
 * threads} says otherwise. It owns native memory: close it. Calls from several threads take turns.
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

  /** Starts to describe a decoder for a video stream. */
  public static Builder<VideoFrame> video(CodecParameters stream) {
    return new Builder<>(FrameAccess::video, stream, MediaType.VIDEO);
  }

  /** Starts to describe a decoder for an audio stream. */
  public static Builder<AudioFrame> audio(CodecParameters stream) {
    return new Builder<>(FrameAccess::audio, stream, MediaType.AUDIO);
  }

  /** Returns the implementation in use. */
  public Codec codec() {
    return codec;
  }

  /**
   * Decodes a packet, which stays the caller's, and returns the frames that are ready, in display
   * order. The caller closes them.
   */
  public List<F> decode(Packet packet) {
    return decoder.decode(FrameAccess.unwrap(packet)).stream().map(wrapper).toList();
  }

  /** Ends the stream and returns the frames that were held back. The caller closes them. */
  public List<F> finish() {
    return decoder.finish().stream().map(wrapper).toList();
  }

  /** Forgets all packets so far, as is needed after a seek. */
  public void reset() {
    decoder.reset();
  }

  /**
   * From the next packet on, skips the frames that no other frame depends on, or stops doing so.
   */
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
      if (parameters.type() != type) {
        throw new IllegalArgumentException("The stream is " + parameters.type() + ", not " + type);
      }
      this.wrapper = wrapper;
      spec = parameters.decoding;
    }

    /**
     * Chooses the decoder by name, such as {@code libopenh264}, in place of the codec's usual one.
     */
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
     * Goes on past packets that cannot be decoded, and tells {@code report} of them and of patched
     * frames. By default such a packet throws.
     */
    public Builder<F> skipDamage(Consumer<String> report) {
      onDamage = requireNonNull(report);
      return this;
    }

    /** Opens the decoder, which the caller closes. */
    public Decoder<F> open() {
      return new Decoder<>(this);
    }

    @Override
    public String toString() {
      return "Decoder.Builder[" + spec.stream().codecName() + "]";
    }
  }
}
