package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AAC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AC3;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_FLAC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_OPUS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_PROGRESSIVE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_UNKNOWN;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_from_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_to_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_UNSPECIFIED;

import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.Times;
import io.kinema.internal.media.ColorTags;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.nio.ByteBuffer;
import java.util.Set;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;

/**
 * Gives the results of FFmpeg's analysis for the commonest files, MP4 and Matroska with
 * constant-rate H.264, without decoding a picture: the decoder sees only the headers of the first
 * one. In any doubt it declines.
 */
final class QuickAnalysis {
  private static final int SLICE_HEADER_BYTES = 96;
  private static final int PACKETS_THAT_SHOW_REORDERING = 8;
  private static final Set<Integer> PLAIN_AUDIO =
      Set.of(AV_CODEC_ID_AAC, AV_CODEC_ID_OPUS, AV_CODEC_ID_AC3, AV_CODEC_ID_FLAC);

  private QuickAnalysis() {}

  /** Tells whether the header describes a file that this analysis may handle. */
  static boolean suits(AVFormatContext context, Limits limits) {
    return limits.codecs().isEmpty()
        && Analysis.headerSuffices(context)
        && Contexts.streams(context).allMatch(QuickAnalysis::suits);
  }

  private static boolean suits(AVStream stream) {
    AVCodecParameters facts = stream.codecpar();
    return PLAIN_AUDIO.contains(facts.codec_id())
        || (facts.codec_id() == AV_CODEC_ID_H264
            && Times.read(stream.r_frame_rate()).equals(Times.read(stream.avg_frame_rate()))
            && facts.extradata_size() > 6
            && facts.extradata().get(0) == 1
            && (facts.extradata().get(4) & 3) == 3);
  }

  /** Completes the streams' parameters and times. After false, the input must be opened anew. */
  static boolean run(PacketReader reader) {
    AVFormatContext context = reader.open.context;
    for (int i = 0; i < context.nb_streams(); i++) {
      NativePacket first = reader.peek(i, 0);
      if (first == null || !first.isKey() || !complete(context.streams(i), first, reader)) {
        return false;
      }
    }
    Analysis.timesOnly(reader);
    return true;
  }

  private static boolean complete(AVStream stream, NativePacket first, PacketReader reader) {
    AVCodecParameters facts = stream.codecpar();
    boolean video = Contexts.isVideo(stream);
    AVCodec codec = avcodec_find_decoder(facts.codec_id());
    AVCodecContext decoder = Errors.allocated(avcodec_alloc_context3(codec));
    try (NativePacket packet = video ? headersOf(first) : first.retain()) {
      Parameters before = Parameters.read(facts);
      Times.write(first.timeBase(), decoder.pkt_timebase());
      long pixels = Math.min(Integer.MAX_VALUE, reader.input.limits().pixels());
      decoder.thread_count(1).error_concealment(0).max_pixels(pixels);
      if (avcodec_parameters_to_context(decoder, facts) < 0
          || avcodec_open2(decoder, codec, (AVDictionary) null) < 0) {
        return false;
      }
      int sent = packet.call(data -> avcodec_send_packet(decoder, data));
      boolean understood =
          video
              ? decoder.pix_fmt() >= 0 && isPlain(decoder, stream.index(), reader)
              : sent >= 0 && decoder.sample_fmt() >= 0;
      if (!understood || avcodec_parameters_from_context(facts, decoder) < 0) {
        return false;
      }
      if (video) {
        restoreContainerTags(before, facts);
      }
      return true;
    } finally {
      avcodec_free_context(decoder);
      Log.flush();
    }
  }

  /**
   * Tells whether the video is progressive, and reorders frames only if its header says so. Any
   * other needs several pictures decoded.
   */
  private static boolean isPlain(AVCodecContext decoder, int stream, PacketReader reader) {
    avcodec_send_packet(decoder, null);
    try (NativeFrame frame =
        NativeFrame.receive(MediaType.VIDEO, empty -> avcodec_receive_frame(decoder, empty) >= 0)) {
      if (frame == null || frame.isInterlaced()) {
        return false;
      }
    }
    long last = Long.MIN_VALUE;
    for (int i = 0; decoder.has_b_frames() == 0 && i < PACKETS_THAT_SHOW_REORDERING; i++) {
      NativePacket packet = reader.peek(stream, i);
      if (packet == null) {
        break;
      }
      if (packet.pts() <= last) {
        return false;
      }
      last = packet.pts();
    }
    return true;
  }

  private static void restoreContainerTags(Parameters before, AVCodecParameters facts) {
    if (before.fieldOrder() == AV_FIELD_UNKNOWN) {
      facts.field_order(AV_FIELD_PROGRESSIVE);
    }
    ColorTags color = before.color();
    if (color.range() != AVCOL_RANGE_UNSPECIFIED) {
      facts.color_range(color.range());
    }
    if (color.primaries() != Colors.UNSPECIFIED
        || color.transfer() != Colors.UNSPECIFIED
        || color.matrix() != Colors.UNSPECIFIED) {
      facts.color_primaries(color.primaries()).color_trc(color.transfer());
      facts.color_space(color.matrix());
    }
  }

  /** Returns the packet up to the header of its first slice. */
  private static NativePacket headersOf(NativePacket packet) {
    byte[] start = packet.head(1 << 16);
    ByteBuffer units = ByteBuffer.wrap(start);
    int at = 0;
    while (at + 5 <= start.length
        && (start[at + 4] & 0x1f) > 5
        && units.getInt(at) > 0
        && units.getInt(at) < start.length) {
      at += 4 + units.getInt(at);
    }
    int length = at + 4 + SLICE_HEADER_BYTES;
    if (length > start.length || units.getInt(at) <= SLICE_HEADER_BYTES) {
      return packet.retain();
    }
    units.putInt(at, SLICE_HEADER_BYTES);
    return NativePacket.allocate(length, data -> data.put(start, 0, length));
  }
}
