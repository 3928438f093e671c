package io.kinema.internal.listing;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_DR1;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_DRAW_HORIZ_BAND;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_EXPERIMENTAL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_FRAME_THREADS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_SLICE_THREADS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_INTRA_ONLY;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_LOSSLESS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_LOSSY;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_next;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_version;
import static org.bytedeco.ffmpeg.global.avdevice.LIBAVDEVICE_VERSION_MAJOR;
import static org.bytedeco.ffmpeg.global.avdevice.LIBAVDEVICE_VERSION_MICRO;
import static org.bytedeco.ffmpeg.global.avdevice.LIBAVDEVICE_VERSION_MINOR;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_DYNAMIC_INPUTS;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_DYNAMIC_OUTPUTS;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_SLICE_THREADS;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_SUPPORT_TIMELINE;
import static org.bytedeco.ffmpeg.global.avfilter.LIBAVFILTER_VERSION_MAJOR;
import static org.bytedeco.ffmpeg.global.avfilter.LIBAVFILTER_VERSION_MICRO;
import static org.bytedeco.ffmpeg.global.avfilter.LIBAVFILTER_VERSION_MINOR;
import static org.bytedeco.ffmpeg.global.avfilter.av_filter_iterate;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_filter_pad_count;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_pad_get_type;
import static org.bytedeco.ffmpeg.global.avformat.av_demuxer_iterate;
import static org.bytedeco.ffmpeg.global.avformat.av_muxer_iterate;
import static org.bytedeco.ffmpeg.global.avformat.avformat_version;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_ATTACHMENT;
import static org.bytedeco.ffmpeg.global.avutil.AV_CLASS_CATEGORY_DEVICE_INPUT;
import static org.bytedeco.ffmpeg.global.avutil.AV_CLASS_CATEGORY_DEVICE_VIDEO_OUTPUT;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_BITSTREAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_HWACCEL;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_PAL;
import static org.bytedeco.ffmpeg.global.avutil.AV_SAMPLE_FMT_NB;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_description;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_name;
import static org.bytedeco.ffmpeg.global.avutil.av_get_bits_per_pixel;
import static org.bytedeco.ffmpeg.global.avutil.av_get_sample_fmt_string;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_desc_get_id;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_desc_next;
import static org.bytedeco.ffmpeg.global.avutil.avutil_version;
import static org.bytedeco.ffmpeg.global.swresample.LIBSWRESAMPLE_VERSION_MAJOR;
import static org.bytedeco.ffmpeg.global.swresample.LIBSWRESAMPLE_VERSION_MICRO;
import static org.bytedeco.ffmpeg.global.swresample.LIBSWRESAMPLE_VERSION_MINOR;
import static org.bytedeco.ffmpeg.global.swscale.sws_isSupportedInput;
import static org.bytedeco.ffmpeg.global.swscale.sws_isSupportedOutput;
import static org.bytedeco.ffmpeg.global.swscale.swscale_version;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.codec.Codecs;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.ffmpeg.avfilter.AVFilter;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.ffmpeg.avformat.AVOutputFormat;
import org.bytedeco.ffmpeg.avutil.AVClass;
import org.jspecify.annotations.Nullable;

/**
 * The tables that {@code -codecs} and its like print. Programs parse their columns, and skip their
 * legends up to a row of dashes.
 */
public final class Tables {
  private static final String CODER_LEGEND =
"""
 V..... = Video
 A..... = Audio
 S..... = Subtitle
 .F.... = Frame-level multithreading
 ..S... = Slice-level multithreading
 ...X.. = Codec is experimental
 ....B. = Supports draw_horiz_band
 .....D = Supports direct rendering method 1
 ------\
""";

  private Tables() {}

  private static Stream<String> table(String head, Stream<String> rows) {
    return Stream.concat(Stream.of(head), rows);
  }

  private static String mark(char letter, int flags, int flag) {
    return (flags & flag) != 0 ? String.valueOf(letter) : ".";
  }

  private static String letter(int type) {
    return type >= 0 && type <= AVMEDIA_TYPE_ATTACHMENT ? "VADST".substring(type, type + 1) : "?";
  }

  private static Stream<AVCodecDescriptor> descriptors() {
    return Stream.iterate(
            avcodec_descriptor_next(null),
            Objects::nonNull,
            codec -> avcodec_descriptor_next(codec))
        .sorted(
            Comparator.comparingInt((AVCodecDescriptor codec) -> codec.type())
                .thenComparing(codec -> Memory.text(codec.name())));
  }

  private static Map<Integer, List<AVCodec>> byCodec(boolean encoders) {
    return Codecs.all(encoders).stream().collect(Collectors.groupingBy(coder -> coder.id()));
  }

  public static Stream<String> coders(boolean encoders) {
    Map<Integer, List<AVCodec>> coders = byCodec(encoders);
    return table(
        (encoders ? "Encoders:\n" : "Decoders:\n") + CODER_LEGEND,
        descriptors()
            .flatMap(
                codec ->
                    coders.getOrDefault(codec.id(), List.of()).stream()
                        .map(
                            coder -> {
                              int can = coder.capabilities();
                              String name = Memory.text(coder.name());
                              return " %s %-20s %s%s"
                                  .formatted(
                                      letter(codec.type())
                                          + mark('F', can, AV_CODEC_CAP_FRAME_THREADS)
                                          + mark('S', can, AV_CODEC_CAP_SLICE_THREADS)
                                          + mark('X', can, AV_CODEC_CAP_EXPERIMENTAL)
                                          + mark('B', can, AV_CODEC_CAP_DRAW_HORIZ_BAND)
                                          + mark('D', can, AV_CODEC_CAP_DR1),
                                      name,
                                      Memory.text(coder.long_name()),
                                      name.equals(Memory.text(codec.name()))
                                          ? ""
                                          : " (codec " + Memory.text(codec.name()) + ")");
                            })));
  }

  public static Stream<String> codecs() {
    Map<Integer, List<AVCodec>> decoders = byCodec(false);
    Map<Integer, List<AVCodec>> encoders = byCodec(true);
    String legend =
"""
Codecs:
 D..... = Decoding supported
 .E.... = Encoding supported
 ..V... = Video codec
 ..A... = Audio codec
 ..S... = Subtitle codec
 ..D... = Data codec
 ..T... = Attachment codec
 ...I.. = Intra frame-only codec
 ....L. = Lossy compression
 .....S = Lossless compression
 -------\
""";
    return table(
        legend,
        descriptors()
            .filter(codec -> !Memory.text(codec.name()).contains("_deprecated"))
            .map(
                codec ->
                    " %s %-20s %s"
                        .formatted(
                            (decoders.containsKey(codec.id()) ? "D" : ".")
                                + (encoders.containsKey(codec.id()) ? "E" : ".")
                                + letter(codec.type())
                                + mark('I', codec.props(), AV_CODEC_PROP_INTRA_ONLY)
                                + mark('L', codec.props(), AV_CODEC_PROP_LOSSY)
                                + mark('S', codec.props(), AV_CODEC_PROP_LOSSLESS),
                            Memory.text(codec.name()),
                            Memory.text(codec.long_name())
                                + otherNames("decoders", codec, decoders)
                                + otherNames("encoders", codec, encoders))));
  }

  private static String otherNames(
      String kind, AVCodecDescriptor codec, Map<Integer, List<AVCodec>> coders) {
    List<String> names =
        coders.getOrDefault(codec.id(), List.of()).stream()
            .map(coder -> Memory.text(coder.name()))
            .toList();
    return names.stream().allMatch(Memory.text(codec.name())::equals)
        ? ""
        : " (" + kind + ": " + String.join(" ", names) + ")";
  }

  private record Format(String description, boolean device, boolean demuxes, boolean muxes) {}

  public static Stream<String> formats(boolean demuxers, boolean muxers, boolean onlyDevices) {
    NavigableMap<String, Format> formats = new TreeMap<>();
    try {
      Natives.loadDevices();
    } catch (UnsupportedMediaException noSystemLibraries) {
      // Kinema's own stand-in needs none.
      if (demuxers) {
        formats.put("lavfi", new Format("Libavfilter virtual input device", true, true, false));
      }
    }
    for (AVOutputFormat muxer :
        muxers
            ? Memory.iterate(position -> av_muxer_iterate(position))
            : List.<AVOutputFormat>of()) {
      formats.putIfAbsent(
          Memory.text(muxer.name()),
          new Format(Memory.text(muxer.long_name()), isDevice(muxer.priv_class()), false, true));
    }
    for (AVInputFormat demuxer :
        demuxers
            ? Memory.iterate(position -> av_demuxer_iterate(position))
            : List.<AVInputFormat>of()) {
      formats.merge(
          Memory.text(demuxer.name()),
          new Format(Memory.text(demuxer.long_name()), isDevice(demuxer.priv_class()), true, false),
          (known, same) -> new Format(known.description, known.device, true, known.muxes));
    }
    return table(
        onlyDevices
            ? "Devices:\n D. = Demuxing supported\n .E = Muxing supported\n ---"
            : "Formats:\n D.. = Demuxing supported\n .E. = Muxing supported\n ..d = Is a device\n ---",
        formats.entrySet().stream()
            .filter(row -> row.getValue().device || !onlyDevices)
            .map(
                row -> {
                  Format format = row.getValue();
                  return " %s%s%s %-15s %s"
                      .formatted(
                          format.demuxes ? "D" : " ",
                          format.muxes ? "E" : " ",
                          onlyDevices ? "" : format.device ? "d" : " ",
                          row.getKey(),
                          format.description.isEmpty() ? " " : format.description);
                }));
  }

  private static boolean isDevice(@Nullable AVClass type) {
    return type != null
        && type.category() >= AV_CLASS_CATEGORY_DEVICE_VIDEO_OUTPUT
        && type.category() <= AV_CLASS_CATEGORY_DEVICE_INPUT;
  }

  public static Stream<String> filters() {
    Natives.loadFilters();
    return table(
        "Filters:\n  T.. = Timeline support\n  .S. = Slice threading\n  A = Audio input/output\n  V = Video input/output\n  N = Dynamic number and/or type of input/output\n  | = Source or sink filter",
        Memory.iterate(position -> av_filter_iterate(position)).stream()
            .map(
                filter ->
                    " %s %-17s %-10s %s"
                        .formatted(
                            mark('T', filter.flags(), AVFILTER_FLAG_SUPPORT_TIMELINE)
                                + mark('S', filter.flags(), AVFILTER_FLAG_SLICE_THREADS),
                            Memory.text(filter.name()),
                            pads(filter, false) + "->" + pads(filter, true),
                            Memory.text(filter.description()))));
  }

  private static String pads(AVFilter filter, boolean outputs) {
    String letters =
        IntStream.range(0, avfilter_filter_pad_count(filter, outputs ? 1 : 0))
            .mapToObj(
                pad ->
                    letter(
                        avfilter_pad_get_type(outputs ? filter.outputs() : filter.inputs(), pad)))
            .collect(Collectors.joining());
    return !letters.isEmpty() ? letters : isDynamic(filter, outputs) ? "N" : "|";
  }

  static boolean isDynamic(AVFilter filter, boolean outputs) {
    return (filter.flags()
            & (outputs ? AVFILTER_FLAG_DYNAMIC_OUTPUTS : AVFILTER_FLAG_DYNAMIC_INPUTS))
        != 0;
  }

  public static Stream<String> pixelFormats() {
    String legend =
"""
Pixel formats:
I.... = Supported Input  format for conversion
.O... = Supported Output format for conversion
..H.. = Hardware accelerated format
...P. = Paletted format
....B = Bitstream format
FLAGS NAME            NB_COMPONENTS BITS_PER_PIXEL BIT_DEPTHS
-----\
""";
    return table(
        legend,
        Stream.iterate(
                av_pix_fmt_desc_next(null),
                Objects::nonNull,
                format -> av_pix_fmt_desc_next(format))
            .map(
                format -> {
                  int id = av_pix_fmt_desc_get_id(format);
                  int flags = (int) format.flags();
                  return String.format(
                      Locale.ROOT,
                      "%s %-16s       %d            %3d      %s",
                      mark('I', sws_isSupportedInput(id), -1)
                          + mark('O', sws_isSupportedOutput(id), -1)
                          + mark('H', flags, AV_PIX_FMT_FLAG_HWACCEL)
                          + mark('P', flags, AV_PIX_FMT_FLAG_PAL)
                          + mark('B', flags, AV_PIX_FMT_FLAG_BITSTREAM),
                      Memory.text(format.name()),
                      format.nb_components(),
                      av_get_bits_per_pixel(format),
                      IntStream.range(0, Math.max(1, format.nb_components()))
                          .mapToObj(i -> Integer.toString(format.comp(i).depth()))
                          .collect(Collectors.joining("-")));
                }));
  }

  public static Stream<String> sampleFormats() {
    return IntStream.range(-1, AV_SAMPLE_FMT_NB)
        .mapToObj(
            format -> {
              byte[] row = new byte[128];
              av_get_sample_fmt_string(row, row.length, format);
              return Memory.text(row);
            });
  }

  public static Stream<String> channels() {
    return table(
        "Individual channels:\nNAME           DESCRIPTION",
        IntStream.range(0, Long.SIZE - 1)
            .mapToObj(
                channel -> {
                  byte[] name = new byte[64];
                  byte[] description = new byte[128];
                  av_channel_name(name, name.length, channel);
                  av_channel_description(description, description.length, channel);
                  return "%-14s %s".formatted(Memory.text(name), Memory.text(description));
                })
            .filter(row -> !row.startsWith("USR")));
  }

  /** Returns the versions that the bindings were built for, which are the ones that they bundle. */
  public static Stream<String> libraries() {
    return Stream.of(
        library("avutil", avutil_version()),
        library("avcodec", avcodec_version()),
        library("avformat", avformat_version()),
        library(
            "avdevice",
            LIBAVDEVICE_VERSION_MAJOR << 16
                | LIBAVDEVICE_VERSION_MINOR << 8
                | LIBAVDEVICE_VERSION_MICRO),
        library(
            "avfilter",
            LIBAVFILTER_VERSION_MAJOR << 16
                | LIBAVFILTER_VERSION_MINOR << 8
                | LIBAVFILTER_VERSION_MICRO),
        library("swscale", swscale_version()),
        library(
            "swresample",
            LIBSWRESAMPLE_VERSION_MAJOR << 16
                | LIBSWRESAMPLE_VERSION_MINOR << 8
                | LIBSWRESAMPLE_VERSION_MICRO));
  }

  private static String library(String name, int version) {
    return String.format(
        Locale.ROOT,
        "lib%-11s %s / %<s",
        name,
        String.format(
            Locale.ROOT, "%2d.%3d.%3d", version >> 16, version >> 8 & 0xff, version & 0xff));
  }
}
