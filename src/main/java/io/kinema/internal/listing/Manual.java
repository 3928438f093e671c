package io.kinema.internal.listing;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_NONE;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_get_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_get_by_name;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_format;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_AUDIO_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_BSF_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_DECODING_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_ENCODING_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_FILTERING_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_VIDEO_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_child_class_iterate;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_show2;

import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.ffmpeg.avformat.AVOutputFormat;
import org.bytedeco.ffmpeg.avutil.AVClass;
import org.jspecify.annotations.Nullable;

/**
 * Reads what FFmpeg says about one of its components. FFmpeg lays out the lines of options itself.
 */
public final class Manual {
  /**
   * A muxer or demuxer. A text that it lacks is empty.
   *
   * @param codecs a muxer's defaults for video, audio and subtitles
   */
  public record Format(
      String name,
      String description,
      String extensions,
      String mimeType,
      List<String> codecs,
      List<String> options) {}

  private Manual() {}

  public static List<String> filter(String name) {
    int flags = AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_FILTERING_PARAM | AV_OPT_FLAG_AUDIO_PARAM;
    return options(avfilter_get_by_name(name).priv_class(), flags);
  }

  public static List<String> coder(String name, boolean encoder) {
    int flags = AV_OPT_FLAG_ENCODING_PARAM | AV_OPT_FLAG_DECODING_PARAM;
    return options(Catalog.coder(name, encoder).priv_class(), flags);
  }

  public static Optional<List<String>> bitstreamFilter(String name) {
    return Optional.ofNullable(av_bsf_get_by_name(Memory.checkText(name)))
        .map(filter -> options(filter.priv_class(), AV_OPT_FLAG_BSF_PARAM));
  }

  public static Optional<Format> muxer(String name) {
    return Optional.ofNullable(av_guess_format(Memory.checkText(name), null, null))
        .map(Manual::describe);
  }

  public static Optional<Format> demuxer(String name) {
    return Optional.ofNullable(av_find_input_format(Memory.checkText(name))).map(Manual::describe);
  }

  private static Format describe(AVOutputFormat muxer) {
    return new Format(
        Memory.text(muxer.name()),
        Memory.text(muxer.long_name()),
        Memory.text(muxer.extensions()),
        Memory.text(muxer.mime_type()),
        Stream.of(muxer.video_codec(), muxer.audio_codec(), muxer.subtitle_codec())
            .map(id -> id == AV_CODEC_ID_NONE ? "" : Memory.text(avcodec_get_name(id)))
            .toList(),
        options(muxer.priv_class(), AV_OPT_FLAG_ENCODING_PARAM));
  }

  private static Format describe(AVInputFormat demuxer) {
    return new Format(
        Memory.text(demuxer.name()),
        Memory.text(demuxer.long_name()),
        Memory.text(demuxer.extensions()),
        "",
        List.of("", "", ""),
        options(demuxer.priv_class(), AV_OPT_FLAG_DECODING_PARAM));
  }

  private static List<String> options(@Nullable AVClass type, int flags) {
    if (type == null) {
      return List.of();
    }
    List<String> lines = new ArrayList<>();
    if (type.option() != null) {
      try (Memory memory = new Memory()) {
        Log.flush();
        av_opt_show2(memory.pointers(1).put(0, type), null, flags, 0);
        Log.flush().forEach(line -> lines.add(line.addressed()));
        lines.add("");
      }
    }
    for (AVClass child : Memory.iterate(position -> av_opt_child_class_iterate(type, position))) {
      lines.addAll(options(child, flags));
    }
    return lines;
  }
}
