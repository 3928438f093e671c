package io.kinema.internal.probe;

import static io.kinema.internal.probe.ProbeSection.PROGRAM_STREAM_DISPOSITION;
import static io.kinema.internal.probe.ProbeSection.PROGRAM_STREAM_TAGS;
import static io.kinema.internal.probe.ProbeSection.STREAM_DISPOSITION;
import static io.kinema.internal.probe.ProbeSection.STREAM_SIDE_DATA_LIST;
import static io.kinema.internal.probe.ProbeSection.STREAM_TAGS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PROFILE_UNKNOWN;
import static org.bytedeco.ffmpeg.global.avcodec.av_get_bits_per_sample;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get;
import static org.bytedeco.ffmpeg.global.avformat.av_disposition_to_string;
import static org.bytedeco.ffmpeg.global.avutil.av_chroma_location_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_primaries_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_range_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_space_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_transfer_name;
import static org.bytedeco.ffmpeg.global.avutil.av_fourcc_make_string;
import static org.bytedeco.ffmpeg.global.avutil.av_get_media_type_string;
import static org.bytedeco.ffmpeg.global.avutil.av_get_pix_fmt_name;
import static org.bytedeco.ffmpeg.global.avutil.av_get_sample_fmt_name;

import io.kinema.core.Rational;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderFacts;
import io.kinema.internal.media.Parameters;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/**
 * One stream of a report. Times are its ticks, or {@link Times#NONE}.
 *
 * @param id null if its container has none
 * @param exported the options by which its demuxer reports something
 * @param framesRead 0 if they were not counted; likewise {@code packetsRead}
 */
public record StreamFields(
    int index,
    Parameters facts,
    @Nullable DecoderFacts decoder,
    Map<String, String> exported,
    @Nullable Integer id,
    long start,
    long duration,
    long frames,
    long framesRead,
    long packetsRead,
    int dispositions,
    Collection<Map.Entry<String, String>> tags) {
  private static final List<String> FIELD_ORDERS =
      List.of("", "progressive", "tt", "bb", "tb", "bt");

  /** {@code section} is one of those named {@code stream}. */
  public void writeTo(ProbeWriter out, ProbeSection section) {
    out.open(section);
    codec(out);
    if (decoder != null) {
      decoder.exported().forEach(out::put);
    }
    exported.forEach(out::put);
    Rational base = facts.timeBase();
    int rawBits = decoder == null ? facts.bitsPerRawSample() : decoder.bitsPerRawSample();
    out.put("id", id == null ? "" : "0x" + Integer.toHexString(id), "N/A")
        .ratio("r_frame_rate", facts.baseRate())
        .ratio("avg_frame_rate", facts.averageRate())
        .ratio("time_base", base)
        .ticks("start_pts", start)
        .time("start_time", start, base)
        .ticks("duration_ts", duration)
        .time("duration", duration, base)
        .count("bit_rate", facts.bitRate(), 1)
        .count("max_bit_rate", decoder == null ? 0 : decoder.maxBitRate(), 1)
        .count("bits_per_raw_sample", rawBits, 1)
        .count("nb_frames", frames, 1)
        .count("nb_read_frames", framesRead, 1)
        .count("nb_read_packets", packetsRead, 1);
    if (facts.extradata().length > 0) {
      out.put("extradata_size", facts.extradata().length);
    }
    if (out.wants(STREAM_DISPOSITION) || out.wants(PROGRAM_STREAM_DISPOSITION)) {
      out.open(section.child("disposition"));
      dispositions(out);
      out.close();
    }
    if (out.wants(STREAM_TAGS) || out.wants(PROGRAM_STREAM_TAGS)) {
      out.tags(section.child("tags"), tags);
    }
    SideDataFields.ofPackets(out, STREAM_SIDE_DATA_LIST, facts.sideData(), facts);
    out.close();
  }

  private void codec(ProbeWriter out) {
    AVCodecDescriptor codec = avcodec_descriptor_get(facts.codec());
    byte[] tag = new byte[32];
    av_fourcc_make_string(tag, facts.tag());
    String profile =
        facts.profileName().isEmpty() && facts.profile() != AV_PROFILE_UNKNOWN
            ? Integer.toString(facts.profile())
            : facts.profileName();
    out.put("index", index)
        .name("codec_name", codec == null ? null : codec.name())
        .name("codec_long_name", codec == null ? null : codec.long_name())
        .put("profile", profile, "unknown")
        .name("codec_type", typeName(facts))
        .put("codec_tag_string", Memory.text(tag))
        .put("codec_tag", String.format("0x%04x", facts.tag()));
    switch (facts.type()) {
      case VIDEO -> video(out);
      case AUDIO ->
          out.name("sample_fmt", av_get_sample_fmt_name(facts.format()))
              .put("sample_rate", Integer.toString(facts.sampleRate()))
              .put("channels", facts.channels())
              .put("channel_layout", layout(facts.layout()), "unknown")
              .put("bits_per_sample", av_get_bits_per_sample(facts.codec()))
              .put("initial_padding", facts.padding().initial());
      case SUBTITLE ->
          out.ticks("width", facts.width() == 0 ? Times.NONE : facts.width())
              .ticks("height", facts.height() == 0 ? Times.NONE : facts.height());
      default -> {}
    }
  }

  static @Nullable BytePointer typeName(Parameters stream) {
    return av_get_media_type_string(Parameters.mediaTypeNumber(stream.type()));
  }

  /** A mere count of channels is no layout. */
  static String layout(String described) {
    return described.endsWith(" channels") ? "" : described;
  }

  private void video(ProbeWriter out) {
    out.put("width", facts.width()).put("height", facts.height());
    if (decoder != null) {
      out.put("coded_width", decoder.codedWidth()).put("coded_height", decoder.codedHeight());
    }
    Rational pixel = facts.effectiveAspect();
    Rational display =
        Times.isKnown(pixel) && facts.height() > 0
            ? Times.reduce(
                (long) facts.width() * pixel.numerator(),
                (long) facts.height() * pixel.denominator(),
                1 << 20)
            : Times.UNKNOWN;
    out.put("has_b_frames", facts.reorderDepth())
        .aspect("sample_aspect_ratio", pixel)
        .aspect("display_aspect_ratio", display)
        .name("pix_fmt", av_get_pix_fmt_name(facts.format()))
        .put("level", facts.level())
        .colour("color_range", av_color_range_name(facts.color().range()))
        .colour("color_space", av_color_space_name(facts.color().matrix()))
        .colour("color_transfer", av_color_transfer_name(facts.color().transfer()))
        .colour("color_primaries", av_color_primaries_name(facts.color().primaries()))
        .colour("chroma_location", av_chroma_location_name(facts.color().chromaLocation()))
        .put("field_order", FIELD_ORDERS.get(facts.fieldOrder()), "unknown");
    if (decoder != null) {
      out.put("refs", decoder.references());
    }
  }

  private void dispositions(ProbeWriter out) {
    for (int bit = 0; bit < Integer.SIZE - 1; bit++) {
      String name = Memory.text(av_disposition_to_string(1 << bit));
      if (!name.isEmpty()) {
        out.put(name, dispositions >> bit & 1);
      }
    }
  }
}
