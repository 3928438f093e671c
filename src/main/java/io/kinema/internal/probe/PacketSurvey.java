package io.kinema.internal.probe;

import static org.bytedeco.ffmpeg.global.avcodec.avcodec_decode_subtitle2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_flush_buffers;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;
import static org.bytedeco.ffmpeg.global.avcodec.avsubtitle_free;
import static org.bytedeco.ffmpeg.global.avformat.avformat_seek_file;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_SUBTITLE;

import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.codec.DecoderFacts;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avcodec.AVSubtitle;
import org.bytedeco.javacpp.Loader;
import org.jspecify.annotations.Nullable;

/** Reports on the packets that it is given, decodes them if frames are wanted, and counts both. */
public final class PacketSurvey implements AutoCloseable {
  /** A broken decoder that only ever reports errors must not be asked for ever. */
  private static final int MOST_ERRORS_IN_A_ROW = 1000;

  final long[] packetsRead;
  final long[] framesRead;

  private final List<DecoderSpec> streams;
  private final ProbeWriter out;
  private final boolean decodes;
  private final boolean countsPackets;
  private final Map<Integer, Handle<AVCodecContext>> decoders = new TreeMap<>();

  /** {@code streams} has all of the input's, with the settings for their decoders. */
  public PacketSurvey(
      List<DecoderSpec> streams, ProbeWriter out, boolean countsFrames, boolean countsPackets) {
    this.streams = streams;
    this.out = out;
    decodes = countsFrames || out.wants(ProbeSection.FRAMES);
    this.countsPackets = countsPackets || out.wants(ProbeSection.PACKETS);
    packetsRead = new long[streams.size()];
    framesRead = new long[streams.size()];
  }

  public boolean needsPackets() {
    return decodes || countsPackets;
  }

  public void openDecoder(int stream) {
    Optional.ofNullable(DecoderFacts.open(streams.get(stream)))
        .ifPresent(decoder -> decoders.put(stream, decoder));
  }

  /** Decoding may have changed these since the start. */
  @Nullable DecoderFacts decoderFacts(int stream) {
    Handle<AVCodecContext> decoder = decoders.get(stream);
    return decoder == null ? null : decoder.call(DecoderFacts::of);
  }

  /** Seeks as ffprobe does: to the nearest key frame, on either side. */
  public static void seek(PacketSource source, long micros, String name) {
    source.inspect(
        context ->
            Errors.check(
                avformat_seek_file(context, -1, -Long.MAX_VALUE, micros, Long.MAX_VALUE, 0),
                "seek in " + name));
  }

  public void examine(NativePacket packet) {
    int stream = packet.stream();
    packetsRead[stream] += countsPackets ? 1 : 0;
    if (out.wants(ProbeSection.PACKETS)) {
      FrameFields.packet(out, packet, streams.get(stream).stream());
    }
    if (decodes) {
      packet.run(FrameFields::mark);
      packet.run(data -> decode(stream, data));
    }
  }

  /** Takes the frames that the decoders still hold, and readies them for a seek. */
  public void drain() {
    if (decodes) {
      for (Map.Entry<Integer, Handle<AVCodecContext>> decoder : decoders.entrySet()) {
        decode(decoder.getKey(), null);
        decoder.getValue().run(context -> avcodec_flush_buffers(context));
      }
    }
  }

  /** Writes the rest of the report, without the streams that are not {@code selected}. */
  public void writeContainer(PacketSource source, String name, Set<Integer> selected) {
    source.inspect(context -> new ContainerFields(context, selected, this, out).write(name));
  }

  /** Errors are only logged, as by ffprobe. Null drains the decoder. */
  private void decode(int stream, @Nullable AVPacket packet) {
    Handle<AVCodecContext> decoder = decoders.get(stream);
    if (decoder != null) {
      decoder.run(
          context -> {
            if (context.codec_type() != AVMEDIA_TYPE_SUBTITLE) {
              frames(context, stream, packet);
            } else if (packet != null) {
              subtitle(context, stream, packet);
            }
          });
    }
    Log.flush();
  }

  private void frames(AVCodecContext context, int stream, @Nullable AVPacket packet) {
    avcodec_send_packet(context, packet);
    Parameters facts = streams.get(stream).stream();
    int[] code = new int[1];
    for (int errors = 0;
        errors < MOST_ERRORS_IN_A_ROW && code[0] != Errors.EOF && !Errors.isAgain(code[0]); ) {
      try (NativeFrame frame =
          NativeFrame.receive(
              facts.type(), empty -> (code[0] = avcodec_receive_frame(context, empty)) >= 0)) {
        errors = frame == null ? errors + 1 : 0;
        framesRead[stream] += frame == null ? 0 : 1;
        if (frame != null && out.wants(ProbeSection.FRAMES)) {
          frame.run(data -> FrameFields.frame(out, data, stream, facts));
        }
      }
    }
  }

  private void subtitle(AVCodecContext context, int stream, AVPacket packet) {
    try (Memory memory = new Memory()) {
      AVSubtitle subtitle = new AVSubtitle(memory.allocate(Loader.sizeof(AVSubtitle.class)));
      int[] got = new int[1];
      try {
        if (avcodec_decode_subtitle2(context, subtitle, got, packet) >= 0 && got[0] != 0) {
          framesRead[stream]++;
          if (out.wants(ProbeSection.FRAMES)) {
            FrameFields.subtitle(out, subtitle);
          }
        }
      } finally {
        avsubtitle_free(subtitle);
      }
    }
  }

  @Override
  public void close() {
    Closing.all(decoders.values());
  }
}
