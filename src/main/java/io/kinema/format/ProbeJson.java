package io.kinema.format;

import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avutil.av_fourcc_make_string;

import io.kinema.codec.VideoInfo;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.ColorInfo;
import io.kinema.core.Disposition;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;

/**
 * Lays a {@link MediaInfo} out under ffprobe's keys, with numbers as text wherever ffprobe has them
 * so.
 */
final class ProbeJson {
  private static final List<String> FIELD_ORDERS =
      List.of("", "progressive", "tt", "bb", "tb", "bt");

  private final Map<String, Object> fields = new LinkedHashMap<>();

  private ProbeJson() {}

  static Map<String, Object> of(MediaInfo info) {
    AVInputFormat demuxer = av_find_input_format(info.format().split(",", -1)[0]);
    ProbeJson format =
        new ProbeJson()
            .put("filename", info.name())
            .put("nb_streams", info.streams().size())
            .put("nb_programs", info.programs().size())
            .put("format_name", info.format())
            .put("format_long_name", demuxer == null ? "" : Memory.text(demuxer.long_name()))
            .time("start_time", Optional.of(info.startTime()))
            .time("duration", info.duration())
            .put("duration_estimated", info.isDurationEstimated() ? true : "")
            .text("size", info.size())
            .text("bit_rate", info.bitRate())
            .put("tags", info.tags());
    return new ProbeJson()
        .put(
            "streams",
            info.streams().stream().map(stream -> stream(stream, info.startTime())).toList())
        .put(
            "chapters",
            IntStream.range(0, info.chapters().size())
                .mapToObj(i -> chapter(i, info.chapters().get(i), info.startTime()))
                .toList())
        .put("format", format.fields)
        .fields;
  }

  private static Map<String, Object> chapter(int index, Chapter chapter, Duration origin) {
    Duration start = chapter.start().plus(origin);
    Duration end = chapter.end().plus(origin);
    return new ProbeJson()
        .put("id", index)
        .put("time_base", Times.MICROS)
        .put("start", Times.micros(start))
        .time("start_time", Optional.of(start))
        .put("end", Times.micros(end))
        .time("end_time", Optional.of(end))
        .put("tags", chapter.tags())
        .fields;
  }

  private static Map<String, Object> stream(StreamInfo stream, Duration origin) {
    Parameters facts = CodecAccess.facts(stream.parameters());
    AVCodecDescriptor codec = avcodec_descriptor_get(facts.codec());
    ProbeJson json = new ProbeJson().put("index", stream.index());
    if (codec != null) {
      json.put("codec_name", stream.codec()).put("codec_long_name", Memory.text(codec.long_name()));
    }
    byte[] tag = new byte[32];
    av_fourcc_make_string(tag, facts.tag());
    json.put("profile", facts.profileName())
        .put("codec_type", stream.type())
        .put("codec_tag_string", Memory.text(tag))
        .put("codec_tag", String.format("0x%04x", facts.tag()));
    if (facts.width() > 0) {
      json.put("width", facts.width()).put("height", facts.height());
    }
    stream.video().ifPresent(video -> json.video(video, facts));
    stream
        .audio()
        .ifPresent(
            audio ->
                json.put("sample_fmt", audio.sampleFormat().map(Object::toString).orElse(""))
                    .put("sample_rate", Integer.toString(audio.sampleRate()))
                    .put("channels", facts.channels())
                    .put(
                        "channel_layout",
                        facts.layout().endsWith(" channels") ? "" : facts.layout()));
    json.put("id", stream.id() == 0 ? "" : "0x" + Integer.toHexString(stream.id()))
        .put("r_frame_rate", rate(facts.baseRate()))
        .put("avg_frame_rate", rate(facts.averageRate()))
        .put("time_base", stream.parameters().timeBase());
    Optional<Duration> start = stream.start().map(origin::plus);
    start.ifPresent(
        time ->
            json.put("start_pts", Times.ticks(time, stream.parameters().timeBase()))
                .time("start_time", start));
    stream
        .duration()
        .ifPresent(
            length ->
                json.put("duration_ts", Times.ticks(length, stream.parameters().timeBase()))
                    .time("duration", stream.duration()));
    Map<String, Integer> dispositions = new LinkedHashMap<>();
    for (Disposition disposition : Disposition.values()) {
      dispositions.put(disposition.toString(), stream.dispositions().contains(disposition) ? 1 : 0);
    }
    json.text("bit_rate", stream.parameters().bitRate())
        .text("nb_frames", stream.frameCount())
        .put("disposition", dispositions)
        .put("tags", stream.tags());
    stream
        .video()
        .map(ProbeJson::sideData)
        .filter(list -> !list.isEmpty())
        .ifPresent(list -> json.put("side_data_list", list));
    return json.fields;
  }

  private void video(VideoInfo video, Parameters facts) {
    put("has_b_frames", facts.reorderDepth());
    Rational pixel = facts.effectiveAspect();
    if (Times.isKnown(pixel)) {
      Rational display =
          Times.reduce(
              (long) facts.width() * pixel.numerator(),
              (long) facts.height() * pixel.denominator(),
              1 << 20);
      put("sample_aspect_ratio", pixel.toString().replace('/', ':'))
          .put("display_aspect_ratio", display.toString().replace('/', ':'));
    }
    ColorInfo color = video.color();
    put("pix_fmt", Pixels.name(facts.format()))
        .put("level", facts.level())
        .put("color_range", color.range().orElse(""))
        .put("color_space", color.matrix().orElse(""))
        .put("color_transfer", color.transfer().orElse(""))
        .put("color_primaries", color.primaries().orElse(""))
        .put("field_order", FIELD_ORDERS.get(facts.fieldOrder()));
  }

  private static List<Map<String, Object>> sideData(VideoInfo video) {
    List<Map<String, Object>> list = new ArrayList<>();
    if (video.orientation() != Orientation.UPRIGHT) {
      // ffprobe counts anticlockwise, and reads a mirror as a half turn.
      int degrees =
          (video.orientation().degrees() + (video.orientation().mirrored() ? 180 : 0)) % 360;
      list.add(kind("Display Matrix").put("rotation", degrees == 270 ? 90 : -degrees).fields);
    }
    video
        .hdr()
        .ifPresent(
            hdr -> {
              hdr.maxLuminance()
                  .ifPresent(
                      peak ->
                          list.add(
                              kind("Mastering display metadata")
                                  .put(
                                      "min_luminance",
                                      Math.round(hdr.minLuminance().orElse(0) * 10000) + "/10000")
                                  .put("max_luminance", Math.round(peak * 10000) + "/10000")
                                  .fields));
              hdr.maxContentLight()
                  .ifPresent(
                      peak ->
                          list.add(
                              kind("Content light level metadata")
                                  .put("max_content", peak)
                                  .put("max_average", hdr.maxAverageLight().orElse(0))
                                  .fields));
              hdr.dolbyVisionProfile()
                  .ifPresent(
                      profile ->
                          list.add(
                              kind("DOVI configuration record").put("dv_profile", profile).fields));
            });
    return list;
  }

  private static ProbeJson kind(String name) {
    return new ProbeJson().put("side_data_type", name);
  }

  private static String rate(Rational rate) {
    return Times.isKnown(rate) ? rate.toString() : "0/0";
  }

  private ProbeJson put(String key, Object value) {
    if (!value.equals("") && !value.equals(Map.of())) {
      fields.put(key, value);
    }
    return this;
  }

  private ProbeJson text(String key, OptionalLong value) {
    return value.isPresent() ? put(key, Long.toString(value.getAsLong())) : this;
  }

  private ProbeJson time(String key, Optional<Duration> value) {
    return put(
        key,
        value.map(time -> BigDecimal.valueOf(Times.micros(time), 6).toPlainString()).orElse(""));
  }
}
