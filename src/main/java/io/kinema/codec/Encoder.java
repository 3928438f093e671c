package io.kinema.codec;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_VARIABLE_FRAME_SIZE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_PASS1;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_WRAPPED_AVFRAME;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_TRUSTED;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_packet;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_frame;
import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_I;
import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_NONE;

import io.kinema.core.Rational;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.SampleQueue;
import io.kinema.internal.media.Samples;
import java.util.List;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.jspecify.annotations.Nullable;

/**
 * Turns frames into packets, on as many threads as there are cores unless the option {@code
 * threads} says otherwise. It owns native memory: close it. Calls from several threads take turns.
 *
 * @param <F> the kind of frame
 */
public final class Encoder<F extends MediaFrame> implements AutoCloseable {
  private final Codec codec;
  private final FrameParameters params;
  private final String step;
  private final Handle<AVCodecContext> handle;
  private final Rational timeBase;
  private final StringBuilder statistics = new StringBuilder();

  /** Cuts audio to the length that the codec insists on; null if it takes any. */
  private final @Nullable SampleQueue queue;

  private final int frameSize;
  private long nextSample = Times.NONE;
  private boolean finished;

  private Encoder(EncoderSetup setup, NativeFrame example) {
    codec = new Codec(setup.codec);
    params = example.params();
    step = "encode " + params + " with " + codec.name();
    handle = Codecs.open("encoder", setup.codec, context -> setup.open(context, example));
    timeBase = handle.call(context -> Times.read(context.time_base()));
    frameSize =
        Codecs.has(setup.codec, AV_CODEC_CAP_VARIABLE_FRAME_SIZE) || params.isVideo()
            ? 0
            : handle.call(AVCodecContext::frame_size);
    queue = frameSize > 0 ? Closing.onFailure(handle, () -> new SampleQueue(params)) : null;
  }

  /**
   * Starts to describe an encoder, by its own name ({@code libopus}) or its codec's ({@code h264}).
   */
  public static Builder named(String name) {
    return new Builder(Codecs.requireEncoder(name));
  }

  /** Returns the implementation in use. */
  public Codec codec() {
    return codec;
  }

  /** Returns what a muxer or a decoder needs to know of the packets. */
  public CodecParameters parameters() {
    return new CodecParameters(handle.call(Codecs::store));
  }

  /**
   * Encodes a frame, which stays the caller's, and returns the packets that are ready. The caller
   * closes them. Video frames need rising times. Audio frames may have any length; one that would
   * start before the last one ends is placed after it.
   */
  public List<Packet> encode(F frame) {
    return encode(frame, false);
  }

  /** Like {@link #encode}, and makes the frame a key frame. */
  public List<Packet> encodeKeyFrame(F frame) {
    return encode(frame, true);
  }

  private List<Packet> encode(F frame, boolean key) {
    try (NativeFrame own = FrameAccess.unwrap(frame).retain()) {
      if (!params.hasSameMemoryLayout(own.params())) {
        throw new IllegalArgumentException(
            "The encoder was opened for " + params + ", not " + own.params());
      }
      return handle.call(
          context ->
              Closing.collect(
                  packets -> {
                    if (finished) {
                      throw new IllegalStateException("This encoder is finished");
                    }
                    Errors.checkInterrupt(step);
                    if (params.isVideo()) {
                      own.rebase(timeBase);
                      own.run(
                          data ->
                              data.pict_type(key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE)
                                  .quality(context.global_quality()));
                      send(context, own, packets);
                    } else {
                      sendAudio(context, own, packets);
                    }
                  }));
    }
  }

  private void sendAudio(AVCodecContext context, NativeFrame frame, List<Packet> packets) {
    long start = Math.max(nextSample, Samples.position(frame));
    nextSample = start + frame.samples();
    frame.setTiming(start, frame.samples(), Rational.of(1, params.sampleRate()));
    if (queue == null || (queue.size() == 0 && frame.samples() == frameSize)) {
      frame.rebase(timeBase);
      send(context, frame, packets);
      return;
    }
    queue.add(frame);
    while (queue.size() >= frameSize) {
      sendQueued(context, queue, packets);
    }
  }

  private void sendQueued(AVCodecContext context, SampleQueue queue, List<Packet> packets) {
    try (NativeFrame chunk = queue.take(frameSize)) {
      chunk.rebase(timeBase);
      send(context, chunk, packets);
    }
  }

  /** Ends the stream and returns the packets that were held back. The caller closes them. */
  public List<Packet> finish() {
    return handle.call(
        context ->
            Closing.collect(
                packets -> {
                  if (!finished) {
                    finished = true;
                    if (queue != null && queue.size() > 0) {
                      sendQueued(context, queue, packets);
                    }
                    send(context, null, packets);
                  }
                }));
  }

  /** Returns what a finished first pass learnt, for {@link Builder#secondPass}. */
  public String statistics() {
    return handle.call(context -> statistics.toString());
  }

  private void send(AVCodecContext context, @Nullable NativeFrame frame, List<Packet> packets) {
    Errors.check(
        frame == null
            ? avcodec_send_frame(context, null)
            : frame.<Integer>call(data -> avcodec_send_frame(context, data)),
        step);
    int[] code = new int[1];
    for (NativePacket packet;
        (packet =
                NativePacket.receive(
                    empty -> (code[0] = avcodec_receive_packet(context, empty)) >= 0))
            != null; ) {
      packets.add(FrameAccess.packet(packet));
      // The mark tells a muxer that a packet of raw pointers is genuine.
      int genuine = context.codec_id() == AV_CODEC_ID_WRAPPED_AVFRAME ? AV_PKT_FLAG_TRUSTED : 0;
      packet.run(data -> Times.write(timeBase, data.flags(data.flags() | genuine).time_base()));
      keepStatistics(context);
    }
    if (code[0] == Errors.EOF) {
      keepStatistics(context);
    }
    Errors.check(code[0] == Errors.EOF || Errors.isAgain(code[0]) ? 0 : code[0], step);
  }

  private void keepStatistics(AVCodecContext context) {
    if ((context.flags() & AV_CODEC_FLAG_PASS1) != 0) {
      statistics.append(Memory.text(context.stats_out()));
    }
  }

  /** Frees the encoder, after any call in progress. Packets that it returned stay valid. */
  @Override
  public void close() {
    Closing.all(handle, queue);
  }

  @Override
  public String toString() {
    return "Encoder[" + codec.name() + ", " + params + "]";
  }

  /** The settings of an encoder. For one thread at a time. */
  public static final class Builder {
    private final EncoderSetup setup;

    private Builder(AVCodec codec) {
      setup = new EncoderSetup(codec);
    }

    /**
     * Sets an option by FFmpeg's name, such as {@code g} or {@code crf}. An unknown one is an error
     * on opening.
     */
    public Builder option(String name, String value) {
      setup.options.put(requireNonNull(name), requireNonNull(value));
      return this;
    }

    /** Aims for a number of bits per second. */
    public Builder bitRate(long bitsPerSecond) {
      return option("b", Long.toString(bitsPerSecond));
    }

    /**
     * States the frames per second. Times are rounded to whole frames, unless {@link #timeBase} is
     * finer.
     */
    public Builder frameRate(Rational rate) {
      setup.frameRate = Times.requirePositive(rate, "A frame rate");
      return this;
    }

    /** Sets the length, in seconds, of one tick of the packets' timestamps. */
    public Builder timeBase(Rational timeBase) {
      setup.timeBase = Times.requirePositive(timeBase, "A time base");
      return this;
    }

    /**
     * Puts the codec's header into the parameters instead of the packets, as {@code
     * ContainerFormat.needsGlobalHeader()} asks.
     */
    public Builder globalHeader(boolean global) {
      setup.globalHeader = global;
      return this;
    }

    /**
     * Makes this the first of two passes; {@link Encoder#statistics()} has its result. x264 and
     * x265 use files of their own instead.
     */
    public Builder firstPass() {
      setup.pass = 1;
      return this;
    }

    /** Makes this the second of two passes. */
    public Builder secondPass(String statistics) {
      setup.pass = 2;
      setup.statistics = Memory.checkText(statistics);
      return this;
    }

    /**
     * Opens the encoder, which the caller closes, for frames of the size, format and colours of
     * {@code example}. That frame is not encoded.
     */
    public Encoder<VideoFrame> open(VideoFrame example) {
      return new Encoder<>(setup, FrameAccess.unwrap(example));
    }

    /**
     * Opens the encoder, which the caller closes, for frames of the rate, layout and format of
     * {@code example}. That frame is not encoded.
     */
    public Encoder<AudioFrame> open(AudioFrame example) {
      return new Encoder<>(setup, FrameAccess.unwrap(example));
    }

    @Override
    public String toString() {
      return "Encoder.Builder[" + Memory.text(setup.codec.name()) + "]";
    }
  }
}
