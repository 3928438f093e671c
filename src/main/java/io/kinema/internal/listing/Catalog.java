package io.kinema.internal.listing;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_DR1;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_DRAW_HORIZ_BAND;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_INTRA_ONLY;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_LOSSLESS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_LOSSY;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_next;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_version;
import static org.bytedeco.ffmpeg.global.avdevice.LIBAVDEVICE_VERSION_MAJOR;
import static org.bytedeco.ffmpeg.global.avdevice.LIBAVDEVICE_VERSION_MICRO;
import static org.bytedeco.ffmpeg.global.avdevice.LIBAVDEVICE_VERSION_MINOR;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_SLICE_THREADS;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_SUPPORT_TIMELINE;
import static org.bytedeco.ffmpeg.global.avfilter.LIBAVFILTER_VERSION_MAJOR;
import static org.bytedeco.ffmpeg.global.avfilter.LIBAVFILTER_VERSION_MICRO;
import static org.bytedeco.ffmpeg.global.avfilter.LIBAVFILTER_VERSION_MINOR;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_filter_pad_count;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_get_by_name;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_pad_get_name;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_format;
import static org.bytedeco.ffmpeg.global.avformat.avformat_version;
import static org.bytedeco.ffmpeg.global.avutil.AV_CLASS_CATEGORY_DEVICE_INPUT;
import static org.bytedeco.ffmpeg.global.avutil.AV_CLASS_CATEGORY_DEVICE_VIDEO_OUTPUT;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_BITSTREAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_HWACCEL;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_PAL;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_description;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_name;
import static org.bytedeco.ffmpeg.global.avutil.av_get_bits_per_pixel;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_desc_get;
import static org.bytedeco.ffmpeg.global.avutil.avutil_version;
import static org.bytedeco.ffmpeg.global.swresample.LIBSWRESAMPLE_VERSION_MAJOR;
import static org.bytedeco.ffmpeg.global.swresample.LIBSWRESAMPLE_VERSION_MICRO;
import static org.bytedeco.ffmpeg.global.swresample.LIBSWRESAMPLE_VERSION_MINOR;
import static org.bytedeco.ffmpeg.global.swscale.sws_isSupportedInput;
import static org.bytedeco.ffmpeg.global.swscale.sws_isSupportedOutput;
import static org.bytedeco.ffmpeg.global.swscale.swscale_version;

import io.kinema.core.MediaType;
import io.kinema.internal.Memory;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.ffmpeg.avfilter.AVFilter;
import org.bytedeco.ffmpeg.avfilter.AVFilterPad;
import org.bytedeco.ffmpeg.avutil.AVClass;
import org.bytedeco.ffmpeg.avutil.AVPixFmtDescriptor;

/** Reads what the public classes, such as {@code Codec} and {@code FilterType}, do not tell. */
public final class Catalog {
  /** A codec, whether or not this build can encode or decode it. */
  public record Descriptor(
      String name,
      String description,
      MediaType type,
      boolean intraOnly,
      boolean lossy,
      boolean lossless) {}

  /** The abilities of an encoder or decoder that matter only to callers in C. */
  public record Rendering(boolean inBands, boolean direct) {}

  /** A filter's flags and the names of its pads. */
  public record FilterDetails(
      boolean timeline, boolean sliceThreads, List<String> inputs, List<String> outputs) {}

  /**
   * A pixel format, and whether the scaler reads and writes it. There is a depth for each
   * component.
   */
  public record PixelDetails(
      boolean readable,
      boolean writable,
      boolean hardware,
      boolean paletted,
      boolean bitstream,
      int bitsPerPixel,
      List<Integer> depths) {}

  private Catalog() {}

  /** Returns the codecs in the order of their types, and then by name. */
  public static List<Descriptor> codecs() {
    Comparator<Descriptor> byType =
        Comparator.comparing(codec -> Parameters.mediaTypeNumber(codec.type));
    return Memory.<AVCodecDescriptor>follow(codec -> avcodec_descriptor_next(codec)).stream()
        .map(Catalog::describe)
        .sorted(byType.thenComparing(Descriptor::name))
        .toList();
  }

  private static Descriptor describe(AVCodecDescriptor codec) {
    return new Descriptor(
        Memory.text(codec.name()),
        Memory.text(codec.long_name()),
        Parameters.mediaType(codec.type()),
        (codec.props() & AV_CODEC_PROP_INTRA_ONLY) != 0,
        (codec.props() & AV_CODEC_PROP_LOSSY) != 0,
        (codec.props() & AV_CODEC_PROP_LOSSLESS) != 0);
  }

  static AVCodec coder(String name, boolean encoder) {
    return encoder ? avcodec_find_encoder_by_name(name) : avcodec_find_decoder_by_name(name);
  }

  public static Rendering rendering(String coder, boolean encoder) {
    int bits = coder(coder, encoder).capabilities();
    return new Rendering(
        (bits & AV_CODEC_CAP_DRAW_HORIZ_BAND) != 0, (bits & AV_CODEC_CAP_DR1) != 0);
  }

  public static boolean isDevice(String format, boolean muxer) {
    AVClass type =
        muxer
            ? av_guess_format(format, null, null).priv_class()
            : av_find_input_format(format.split(",", -1)[0]).priv_class();
    return type != null
        && type.category() >= AV_CLASS_CATEGORY_DEVICE_VIDEO_OUTPUT
        && type.category() <= AV_CLASS_CATEGORY_DEVICE_INPUT;
  }

  public static FilterDetails filter(String name) {
    AVFilter filter = avfilter_get_by_name(name);
    return new FilterDetails(
        (filter.flags() & AVFILTER_FLAG_SUPPORT_TIMELINE) != 0,
        (filter.flags() & AVFILTER_FLAG_SLICE_THREADS) != 0,
        padNames(filter.inputs(), avfilter_filter_pad_count(filter, 0)),
        padNames(filter.outputs(), avfilter_filter_pad_count(filter, 1)));
  }

  private static List<String> padNames(AVFilterPad pads, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> Memory.text(avfilter_pad_get_name(pads, i)))
        .toList();
  }

  public static PixelDetails pixelFormat(String name) {
    int id = Pixels.id(name);
    AVPixFmtDescriptor format = av_pix_fmt_desc_get(id);
    return new PixelDetails(
        sws_isSupportedInput(id) != 0,
        sws_isSupportedOutput(id) != 0,
        (format.flags() & AV_PIX_FMT_FLAG_HWACCEL) != 0,
        (format.flags() & AV_PIX_FMT_FLAG_PAL) != 0,
        (format.flags() & AV_PIX_FMT_FLAG_BITSTREAM) != 0,
        av_get_bits_per_pixel(format),
        IntStream.range(0, format.nb_components()).mapToObj(i -> format.comp(i).depth()).toList());
  }

  /** Returns the description of each named channel, by its name. */
  public static Map<String, String> channels() {
    Map<String, String> channels = new LinkedHashMap<>();
    for (int channel = 0; channel < Long.SIZE - 1; channel++) {
      byte[] name = new byte[64];
      byte[] description = new byte[128];
      av_channel_name(name, name.length, channel);
      av_channel_description(description, description.length, channel);
      channels.put(Memory.text(name), Memory.text(description));
    }
    channels.keySet().removeIf(name -> name.startsWith("USR"));
    return channels;
  }

  /**
   * Returns each library's version, packed as by FFmpeg. For one that may not be loaded, it is the
   * version that the bindings were built for and bundle.
   */
  public static Map<String, Integer> libraries() {
    Map<String, Integer> versions = new LinkedHashMap<>();
    versions.put("avutil", avutil_version());
    versions.put("avcodec", avcodec_version());
    versions.put("avformat", avformat_version());
    versions.put(
        "avdevice",
        pack(LIBAVDEVICE_VERSION_MAJOR, LIBAVDEVICE_VERSION_MINOR, LIBAVDEVICE_VERSION_MICRO));
    versions.put(
        "avfilter",
        pack(LIBAVFILTER_VERSION_MAJOR, LIBAVFILTER_VERSION_MINOR, LIBAVFILTER_VERSION_MICRO));
    versions.put("swscale", swscale_version());
    versions.put(
        "swresample",
        pack(
            LIBSWRESAMPLE_VERSION_MAJOR, LIBSWRESAMPLE_VERSION_MINOR, LIBSWRESAMPLE_VERSION_MICRO));
    return versions;
  }

  private static int pack(int major, int minor, int micro) {
    return major << 16 | minor << 8 | micro;
  }
}
