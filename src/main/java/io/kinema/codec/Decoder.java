package io.kinema.codec;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_DEFAULT;
import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_NONREF;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_flush_buffers;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;

import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaType;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Log;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.jspecify.annotations.Nullable;

/**
 * Turns packets into frames, on as many threads as there are cores unless the option {@code
 * threads} says otherwise. It owns native memory: close it. Calls from several threads take turns.
 *
 * @param <F> the kind of frame
 */
public final class Decoder<F extends MediaFrame> implements AutoCloseable {
  /** A broken decoder that only ever reports errors must not be asked for ever. */
  private static final int MOST_ERRORS_IN_A_ROW = 1000;

  private final Function<NativeFrame, F> kind;
  private final Parameters stream;
  private final Codec codec;
  private final String step;
  private final @Nullable Consumer<String> onDamage;
  private final FrameFinisher finisher;
  private final Handle<AVCodecContext> handle;

  /** libvpx does not say which frames are key frames, but gives each at once for its packet. */
  private final boolean marksNoKeys;

  private boolean finished;

  private Decoder(Builder<F> settings) {
    kind = settings.kind;
    stream = settings.stream;
    onDamage = settings.onDamage;
    step = "decode " + Codecs.subject(stream);
    finisher = new FrameFinisher(stream);
    AVCodec chosen = Codecs.requireDecoder(stream, settings.name);
    codec = new Codec(chosen);
    marksNoKeys = codec.name().startsWith("libvpx");
    if ((long) stream.width * stream.height > stream.limits.pixels()) {
      throw tooLarge(" of " + stream.width + "x" + stream.height);
    }
    if (stream.oversized) {
      throw tooLarge("");
    }
    handle =
        Codecs.open(
            "decoder",
            chosen,
            context -> {
              Codecs.load(stream, context);
              // Rows are padded before this is checked, so a picture at the limit needs some slack.
              context
                  .thread_count(0)
                  .max_pixels(
                      Math.min(Integer.MAX_VALUE, stream.limits.pixels())
                          + 64L * Math.max(0, stream.height));
              Options.set(context, settings.options, "the decoder " + codec.name());
              check(avcodec_open2(context, chosen, (AVDictionary) null));
            });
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
    try (NativePacket own = FrameAccess.unwrap(packet).retain()) {
      own.rebase(Times.orElse(stream.timeBase, Times.MICROS));
      return handle.call(
          context -> {
            if (finished) {
              throw new IllegalStateException(
                  "This decoder is finished; reset() lets it start again");
            }
            Errors.checkInterrupt(step);
            // FFmpeg would take an empty packet for the end.
            if (own.size() > 0) {
              check(own.<Integer>call(data -> avcodec_send_packet(context, data)), onDamage);
            }
            List<F> frames = drain(context);
            if (marksNoKeys && own.isKey()) {
              frames.forEach(frame -> FrameAccess.unwrap(frame).markKey());
            }
            return frames;
          });
    }
  }

  /** Ends the stream and returns the frames that were held back. The caller closes them. */
  public List<F> finish() {
    return handle.call(
        context -> {
          if (finished) {
            return List.of();
          }
          finished = true;
          int code = avcodec_send_packet(context, null);
          check(code == Errors.EOF ? 0 : code, onDamage);
          return drain(context);
        });
  }

  /** Forgets all packets so far, as is needed after a seek. */
  public void reset() {
    handle.run(
        context -> {
          avcodec_flush_buffers(context);
          finisher.reset();
          finished = false;
        });
  }

  /**
   * From the next packet on, skips the frames that no other frame depends on, or stops doing so.
   */
  public void skipUnreferenced(boolean skip) {
    handle.run(context -> context.skip_frame(skip ? AVDISCARD_NONREF : AVDISCARD_DEFAULT));
  }

  private List<F> drain(AVCodecContext context) {
    return Closing.collect(
        frames -> {
          int[] code = new int[1];
          for (int errors = 0; errors < MOST_ERRORS_IN_A_ROW; ) {
            NativeFrame frame =
                NativeFrame.receive(
                    stream.type, empty -> (code[0] = avcodec_receive_frame(context, empty)) >= 0);
            if (frame != null) {
              errors = 0;
              frames.add(kind.apply(frame));
              finisher.finish(frame, context);
              if (frame.isDamaged() && onDamage != null) {
                onDamage.accept("A frame of " + Codecs.subject(stream) + " is damaged");
              }
            } else if (code[0] == Errors.EOF || Errors.isAgain(code[0])) {
              break;
            } else {
              errors++;
              check(code[0], onDamage);
            }
          }
          Log.flush();
        });
  }

  private void check(int code) {
    check(code, null);
  }

  private void check(int code, @Nullable Consumer<String> skipper) {
    List<Log.Line> log = Log.flush();
    if (code >= 0) {
      return;
    }
    if (Errors.saysTooLarge(log)) {
      throw tooLarge("");
    }
    if (skipper == null || code == Errors.NO_MEMORY) {
      throw Errors.of(code, step, log);
    }
    skipper.accept(Errors.message(code, "decode a packet of " + Codecs.subject(stream), log));
  }

  private LimitExceededException tooLarge(String size) {
    return new LimitExceededException(
        "Cannot "
            + step
            + ": its picture"
            + size
            + " is past the limit of "
            + stream.limits.pixels()
            + " pixels (Limits.withPixels)");
  }

  /** Frees the decoder, after any call in progress. Frames that it returned stay valid. */
  @Override
  public void close() {
    handle.close();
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
    private final Function<NativeFrame, F> kind;
    private final Parameters stream;
    private final Map<String, String> options = new LinkedHashMap<>();
    private @Nullable String name;
    private @Nullable Consumer<String> onDamage;

    private Builder(Function<NativeFrame, F> kind, CodecParameters parameters, MediaType type) {
      if (parameters.type() != type) {
        throw new IllegalArgumentException("The stream is " + parameters.type() + ", not " + type);
      }
      this.kind = kind;
      this.stream = parameters.facts;
    }

    /**
     * Chooses the decoder by name, such as {@code libopenh264}, in place of the codec's usual one.
     */
    public Builder<F> named(String decoder) {
      name = requireNonNull(decoder);
      return this;
    }

    /** Sets an option by FFmpeg's name. An unknown one is an error on opening. */
    public Builder<F> option(String name, String value) {
      options.put(requireNonNull(name), requireNonNull(value));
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
      return "Decoder.Builder[" + stream.codecName() + "]";
    }
  }
}
