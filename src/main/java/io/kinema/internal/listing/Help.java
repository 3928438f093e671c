package io.kinema.internal.listing;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_NONE;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_get_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_SLICE_THREADS;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_SUPPORT_TIMELINE;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_filter_pad_count;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_get_by_name;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_pad_get_name;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_pad_get_type;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_format;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_AUDIO_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_BSF_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_DECODING_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_ENCODING_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_FILTERING_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_VIDEO_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.av_get_media_type_string;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_child_class_iterate;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_show2;

import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avfilter.AVFilter;
import org.bytedeco.ffmpeg.avfilter.AVFilterPad;
import org.bytedeco.ffmpeg.avutil.AVClass;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** What {@code -h filter=NAME} and its like print. FFmpeg sets out the options itself. */
public final class Help {
  private Help() {}

  public static Optional<Stream<String>> filter(String name) {
    Natives.loadFilters();
    return Optional.ofNullable(avfilter_get_by_name(Memory.checkText(name)))
        .map(
            filter ->
                Stream.of(
                        Stream.of("Filter " + name, "  " + Memory.text(filter.description())),
                        Stream.of("    slice threading supported")
                            .filter(line -> (filter.flags() & AVFILTER_FLAG_SLICE_THREADS) != 0),
                        pads(filter, false),
                        pads(filter, true),
                        options(
                            filter.priv_class(),
                            AV_OPT_FLAG_VIDEO_PARAM
                                | AV_OPT_FLAG_FILTERING_PARAM
                                | AV_OPT_FLAG_AUDIO_PARAM),
                        Stream.of(
                                "This filter has support for timeline through the 'enable' option.")
                            .filter(line -> (filter.flags() & AVFILTER_FLAG_SUPPORT_TIMELINE) != 0))
                    .flatMap(lines -> lines));
  }

  private static Stream<String> pads(AVFilter filter, boolean outputs) {
    AVFilterPad pads = outputs ? filter.outputs() : filter.inputs();
    int count = avfilter_filter_pad_count(filter, outputs ? 1 : 0);
    return Stream.of(
            Stream.of(outputs ? "    Outputs:" : "    Inputs:"),
            IntStream.range(0, count)
                .mapToObj(
                    pad ->
                        "       #%s: %s (%s)"
                            .formatted(
                                pad,
                                Memory.text(avfilter_pad_get_name(pads, pad)),
                                Memory.text(
                                    av_get_media_type_string(avfilter_pad_get_type(pads, pad))))),
            Stream.ofNullable(
                Tables.isDynamic(filter, outputs)
                    ? "        dynamic (depending on the options)"
                    : count > 0
                        ? null
                        : outputs ? "        none (sink filter)" : "        none (source filter)"))
        .flatMap(lines -> lines);
  }

  public static Stream<String> coderOptions(String name, boolean encoder) {
    return options(
        (encoder ? avcodec_find_encoder_by_name(name) : avcodec_find_decoder_by_name(name))
            .priv_class(),
        AV_OPT_FLAG_ENCODING_PARAM | AV_OPT_FLAG_DECODING_PARAM);
  }

  public static Optional<Stream<String>> muxer(String name) {
    return Optional.ofNullable(av_guess_format(Memory.checkText(name), null, null))
        .map(
            muxer ->
                Stream.of(
                        Stream.of(
                            "Muxer %s [%s]:"
                                .formatted(
                                    Memory.text(muxer.name()), Memory.text(muxer.long_name()))),
                        fact("Common extensions", muxer.extensions()),
                        fact("Mime type", muxer.mime_type()),
                        usualCodec("video", muxer.video_codec()),
                        usualCodec("audio", muxer.audio_codec()),
                        usualCodec("subtitle", muxer.subtitle_codec()),
                        options(muxer.priv_class(), AV_OPT_FLAG_ENCODING_PARAM))
                    .flatMap(lines -> lines));
  }

  public static Optional<Stream<String>> demuxer(String name) {
    return Optional.ofNullable(av_find_input_format(Memory.checkText(name)))
        .map(
            demuxer ->
                Stream.of(
                        Stream.of(
                            "Demuxer %s [%s]:"
                                .formatted(
                                    Memory.text(demuxer.name()), Memory.text(demuxer.long_name()))),
                        fact("Common extensions", demuxer.extensions()),
                        options(demuxer.priv_class(), AV_OPT_FLAG_DECODING_PARAM))
                    .flatMap(lines -> lines));
  }

  public static Optional<Stream<String>> bitstreamFilter(String name) {
    return Optional.ofNullable(av_bsf_get_by_name(Memory.checkText(name)))
        .map(
            filter ->
                Stream.concat(
                    Stream.of("Bit stream filter " + name),
                    options(filter.priv_class(), AV_OPT_FLAG_BSF_PARAM)));
  }

  private static Stream<String> usualCodec(String type, int codec) {
    return fact(
        "Default " + type + " codec", codec == AV_CODEC_ID_NONE ? null : avcodec_get_name(codec));
  }

  private static Stream<String> fact(String name, @Nullable BytePointer value) {
    return Memory.isNull(value)
        ? Stream.of()
        : Stream.of("    " + name + ": " + Memory.text(value) + ".");
  }

  private static Stream<String> options(@Nullable AVClass type, int flags) {
    if (type == null) {
      return Stream.of();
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
    return Stream.concat(
        lines.stream(),
        Memory.iterate(position -> av_opt_child_class_iterate(type, position)).stream()
            .flatMap(child -> options(child, flags)));
  }
}
