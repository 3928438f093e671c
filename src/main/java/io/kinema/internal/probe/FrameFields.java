package io.kinema.internal.probe;

import static io.kinema.internal.probe.ProbeSection.FRAME;
import static io.kinema.internal.probe.ProbeSection.FRAME_TAGS;
import static io.kinema.internal.probe.ProbeSection.PACKET;
import static io.kinema.internal.probe.ProbeSection.PACKET_SIDE_DATA_LIST;
import static io.kinema.internal.probe.ProbeSection.PACKET_TAGS;
import static io.kinema.internal.probe.ProbeSection.SUBTITLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_INTERLACED;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_KEY;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_LOSSLESS;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_TOP_FIELD_FIRST;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_STRINGS_METADATA;
import static org.bytedeco.ffmpeg.global.avutil.av_buffer_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_chroma_location_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_primaries_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_range_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_space_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_transfer_name;
import static org.bytedeco.ffmpeg.global.avutil.av_get_picture_type_char;
import static org.bytedeco.ffmpeg.global.avutil.av_get_pix_fmt_name;
import static org.bytedeco.ffmpeg.global.avutil.av_get_sample_fmt_name;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avcodec.AVSubtitle;
import org.bytedeco.ffmpeg.avutil.AVBufferRef;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.javacpp.LongPointer;

/** The packets, frames and subtitles of a report. */
final class FrameFields {
  private FrameFields() {}

  static void packet(ProbeWriter out, NativePacket packet, Parameters stream) {
    String flags =
        (packet.isKey() ? "K" : "_")
            + (packet.isHidden() ? "D" : "_")
            + (packet.isDamaged() ? "C" : "_");
    out.open(PACKET);
    Rational base = stream.timeBase();
    out.name("codec_type", StreamFields.typeName(stream))
        .put("stream_index", packet.stream())
        .timestamp("pts", packet.pts(), base)
        .timestamp("dts", packet.dts(), base)
        .timestamp("duration", known(packet.duration()), base)
        .count("size", packet.size(), 0)
        .count("pos", packet.position(), 0)
        .put("flags", flags);
    Map<Integer, byte[]> sideData = packet.sideData();
    out.wantedTags(PACKET_TAGS, () -> tags(sideData).entrySet());
    SideDataFields.ofPackets(out, PACKET_SIDE_DATA_LIST, sideData, stream);
    out.close();
  }

  /** Keys and values each end in a zero. */
  private static Map<String, String> tags(Map<Integer, byte[]> sideData) {
    byte[] packed = sideData.getOrDefault(AV_PKT_DATA_STRINGS_METADATA, new byte[0]);
    String[] words = new String(packed, UTF_8).split("\0", -1);
    Map<String, String> tags = new LinkedHashMap<>();
    for (int i = 0; i + 2 < words.length; i += 2) {
      tags.put(words[i], words[i + 1]);
    }
    return tags;
  }

  private static long known(long duration) {
    return duration == 0 ? Times.NONE : duration;
  }

  /** Attaches a packet's position and size to it. The decoder passes them on to its frames. */
  static void mark(AVPacket packet) {
    AVBufferRef mark = Errors.allocated(av_buffer_alloc(2L * Long.BYTES));
    new LongPointer(mark.data()).put(0, packet.pos()).put(1, packet.size());
    packet.opaque_ref(mark);
  }

  static void frame(ProbeWriter out, AVFrame frame, int index, Parameters stream) {
    out.open(FRAME);
    Rational base = stream.timeBase();
    LongPointer mark =
        frame.opaque_ref() == null ? null : new LongPointer(frame.opaque_ref().data());
    out.name("media_type", StreamFields.typeName(stream))
        .put("stream_index", index)
        .put("key_frame", flag(frame, AV_FRAME_FLAG_KEY))
        .timestamp("pts", frame.pts(), base)
        .timestamp("pkt_dts", frame.pkt_dts(), base)
        .timestamp("best_effort_timestamp", frame.best_effort_timestamp(), base)
        .timestamp("duration", known(frame.duration()), base)
        .count("pkt_pos", mark == null ? -1 : mark.get(0), 0)
        .count("pkt_size", mark == null ? -1 : mark.get(1), 0);
    if (stream.type() == MediaType.VIDEO) {
      picture(out, frame, stream);
    } else {
      String layout = StreamFields.layout(Layouts.describe(frame.ch_layout()));
      out.name("sample_fmt", av_get_sample_fmt_name(frame.format()))
          .put("nb_samples", frame.nb_samples())
          .put("channels", frame.ch_layout().nb_channels())
          .put("channel_layout", layout, "unknown");
    }
    out.wantedTags(FRAME_TAGS, () -> Dictionary.entries(frame.metadata()));
    SideDataFields.ofFrame(out, frame);
    out.close();
  }

  private static void picture(ProbeWriter out, AVFrame frame, Parameters stream) {
    Rational aspect = Times.read(frame.sample_aspect_ratio());
    out.put("width", frame.width())
        .put("height", frame.height())
        .put("crop_top", frame.crop_top())
        .put("crop_bottom", frame.crop_bottom())
        .put("crop_left", frame.crop_left())
        .put("crop_right", frame.crop_right())
        .name("pix_fmt", av_get_pix_fmt_name(frame.format()))
        .aspect("sample_aspect_ratio", Times.orElse(stream.containerAspect(), aspect))
        .put("pict_type", Character.toString(av_get_picture_type_char(frame.pict_type())))
        .put("interlaced_frame", flag(frame, AV_FRAME_FLAG_INTERLACED))
        .put("top_field_first", flag(frame, AV_FRAME_FLAG_TOP_FIELD_FIRST))
        .put("lossless", flag(frame, AV_FRAME_FLAG_LOSSLESS))
        .put("repeat_pict", frame.repeat_pict())
        .colour("color_range", av_color_range_name(frame.color_range()))
        .colour("color_space", av_color_space_name(frame.colorspace()))
        .colour("color_primaries", av_color_primaries_name(frame.color_primaries()))
        .colour("color_transfer", av_color_transfer_name(frame.color_trc()))
        .colour("chroma_location", av_chroma_location_name(frame.chroma_location()));
  }

  private static int flag(AVFrame frame, int flag) {
    return (frame.flags() & flag) != 0 ? 1 : 0;
  }

  static void subtitle(ProbeWriter out, AVSubtitle subtitle) {
    out.open(SUBTITLE);
    out.put("media_type", "subtitle")
        .timestamp("pts", subtitle.pts(), Times.MICROS)
        .put("format", subtitle.format())
        .put("start_display_time", Integer.toUnsignedLong(subtitle.start_display_time()))
        .put("end_display_time", Integer.toUnsignedLong(subtitle.end_display_time()))
        .put("num_rects", subtitle.num_rects());
    out.close();
  }
}
