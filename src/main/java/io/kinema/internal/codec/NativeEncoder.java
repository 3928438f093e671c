package io.kinema.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_VARIABLE_FRAME_SIZE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_PASS1;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_WRAPPED_AVFRAME;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_TRUSTED;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_packet;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_frame;
import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_I;
import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_NONE;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.SampleQueue;
import io.kinema.internal.media.Samples;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.jspecify.annotations.Nullable;

/** Owns an open encoder. Packets that it returns are the caller's; frames stay the caller's. */
public final class NativeEncoder implements AutoCloseable {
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

  /** Opens an encoder for frames like {@code example}, which is not encoded. */
  public NativeEncoder(EncoderSpec spec, NativeFrame example) {
    AVCodec codec = Codecs.requireEncoder(spec.encoder());
    params = example.params();
    step = "encode " + params + " with " + spec.encoder();
    handle = Codecs.open("encoder", codec, context -> spec.open(codec, context, example));
    timeBase = handle.call(context -> Times.read(context.time_base()));
    boolean anyLength = params.isVideo() || Codecs.has(codec, AV_CODEC_CAP_VARIABLE_FRAME_SIZE);
    frameSize = anyLength ? 0 : handle.call(AVCodecContext::frame_size);
    queue = frameSize > 0 ? Closing.onFailure(handle, () -> new SampleQueue(params)) : null;
  }

  public Parameters parameters() {
    return handle.call(Codecs::store);
  }

  /** Returns the packets that are ready. {@code key} forces a key frame. */
  public List<NativePacket> encode(NativeFrame frame, boolean key) {
    try (NativeFrame own = Pictures.regular(frame)) {
      if (!params.hasSameMemoryLayout(own.params())) {
        throw new IllegalArgumentException(
            "The encoder was opened for " + params + ", not " + own.params());
      }
      return collect(
          (context, packets) -> {
            if (finished) {
              throw new IllegalStateException("This encoder is finished");
            }
            Errors.checkInterrupt(step);
            if (params.isVideo()) {
              int type = key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
              own.run(data -> data.pict_type(type).quality(context.global_quality()));
              send(context, own, packets);
            } else {
              sendAudio(context, own, packets);
            }
          });
    }
  }

  private List<NativePacket> collect(BiConsumer<AVCodecContext, List<NativePacket>> encoding) {
    return handle.call(context -> Closing.collect(packets -> encoding.accept(context, packets)));
  }

  private void sendAudio(AVCodecContext context, NativeFrame frame, List<NativePacket> packets) {
    long start = Math.max(nextSample, Samples.position(frame));
    nextSample = start + frame.samples();
    frame.setTiming(start, frame.samples(), frame.sampleBase());
    if (queue == null || (queue.size() == 0 && frame.samples() == frameSize)) {
      send(context, frame, packets);
      return;
    }
    queue.add(frame);
    while (queue.size() >= frameSize) {
      sendQueued(context, queue, packets);
    }
  }

  private void sendQueued(AVCodecContext context, SampleQueue queue, List<NativePacket> packets) {
    try (NativeFrame chunk = queue.take(frameSize)) {
      send(context, chunk, packets);
    }
  }

  /** Ends the stream and returns the packets that were held back. */
  public List<NativePacket> finish() {
    return collect(
        (context, packets) -> {
          if (!finished) {
            finished = true;
            if (queue != null && queue.size() > 0) {
              sendQueued(context, queue, packets);
            }
            receive(context, avcodec_send_frame(context, null), packets);
          }
        });
  }

  /** Returns what a finished first pass learnt. */
  public String statistics() {
    return handle.call(context -> statistics.toString());
  }

  private void send(AVCodecContext context, NativeFrame frame, List<NativePacket> packets) {
    frame.rebase(timeBase);
    receive(context, frame.call(data -> avcodec_send_frame(context, data)), packets);
  }

  private void receive(AVCodecContext context, int sent, List<NativePacket> packets) {
    Errors.check(sent, step);
    // The mark tells a muxer that a packet of raw pointers is genuine.
    int genuine = context.codec_id() == AV_CODEC_ID_WRAPPED_AVFRAME ? AV_PKT_FLAG_TRUSTED : 0;
    Consumer<NativePacket> keep =
        packet -> {
          packets.add(packet);
          packet.run(data -> Times.write(timeBase, data.flags(data.flags() | genuine).time_base()));
          keepStatistics(context);
        };
    int code = NativePacket.drain(empty -> avcodec_receive_packet(context, empty), keep);
    if (code == Errors.EOF) {
      keepStatistics(context);
    }
    Errors.check(Errors.isDrained(code) ? 0 : code, step);
  }

  private void keepStatistics(AVCodecContext context) {
    if ((context.flags() & AV_CODEC_FLAG_PASS1) != 0) {
      statistics.append(Memory.text(context.stats_out()));
    }
  }

  @Override
  public void close() {
    Closing.all(handle, queue);
  }
}
