package io.kinema.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_EXPERIMENTAL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_HARDWARE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_HYBRID;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_RAWVIDEO;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_VP8;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_WRAPPED_AVFRAME;
import static org.bytedeco.ffmpeg.global.avcodec.av_codec_is_encoder;
import static org.bytedeco.ffmpeg.global.avcodec.av_codec_iterate;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_from_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_to_context;
import static org.bytedeco.ffmpeg.global.avutil.av_free;

import io.kinema.core.LimitExceededException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Spelling;
import io.kinema.internal.Times;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.StreamFlag;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** Finds FFmpeg's static descriptions of encoders and decoders. */
public final class Codecs {
  public static final String GPL_REMEDY =
      ". The GPL build has it: add the dependency org.bytedeco:ffmpeg-platform-gpl, or start the launcher as 'kinema --gpl'.";

  private Codecs() {}

  public static List<AVCodec> all(boolean encoders) {
    Natives.load();
    return Memory.iterate(position -> av_codec_iterate(position)).stream()
        .filter(codec -> (av_codec_is_encoder(codec) != 0) == encoders)
        .toList();
  }

  /** Takes an encoder's own name, or else a codec's, preferring a stable software encoder. */
  public static @Nullable AVCodec encoder(String name) {
    Natives.load();
    AVCodec named = avcodec_find_encoder_by_name(Memory.checkText(name));
    if (named != null && !has(named, AV_CODEC_CAP_EXPERIMENTAL)) {
      return named;
    }
    AVCodecDescriptor codec = avcodec_descriptor_get_by_name(name.equals("h265") ? "hevc" : name);
    if (codec == null) {
      return named;
    }
    int id = codec.id();
    return all(true).stream()
        .filter(candidate -> candidate.id() == id)
        .filter(candidate -> !has(candidate, AV_CODEC_CAP_HARDWARE | AV_CODEC_CAP_HYBRID))
        .min(Comparator.comparing(candidate -> has(candidate, AV_CODEC_CAP_EXPERIMENTAL)))
        .orElse(named);
  }

  /**
   * Takes a codec's name, or else a decoder's own. The decoder called {@code av1} needs a GPU, so
   * the codec comes first.
   */
  public static @Nullable AVCodec decoder(String name) {
    Natives.load();
    AVCodecDescriptor codec = avcodec_descriptor_get_by_name(Memory.checkText(name));
    return codec != null ? avcodec_find_decoder(codec.id()) : avcodec_find_decoder_by_name(name);
  }

  public static AVCodec requireEncoder(String name) {
    AVCodec encoder = encoder(name);
    if (encoder != null) {
      return encoder;
    }
    String remedy =
        switch (name) {
          case "libvorbis" -> "; Ogg and WebM take 'libopus'";
          case "libfdk_aac", "libfaac", "libvo_aacenc" -> "; use 'aac'";
          case "libxvid" -> "; use 'mpeg4'";
          case "theora", "libtheora" -> "; Ogg takes 'vp8', and -vn leaves the video out";
          case "libx264", "libx264rgb", "x264", "x264rgb" ->
              GPL_REMEDY + " The name 'h264' works in both builds.";
          case "libx265", "x265", "hevc", "h265" -> GPL_REMEDY;
          default -> Spelling.suggestIfClose(name, names(true));
        };
    throw new UnsupportedMediaException(
        "This build of FFmpeg has no encoder '" + name + "'" + remedy);
  }

  public static AVCodec requireDecoder(DecoderSpec spec) {
    Parameters stream = spec.stream();
    String name = spec.decoder();
    AVCodec decoder;
    if (name != null) {
      decoder = decoder(name);
    } else if (spec.wholePictures()
        && stream.has(StreamFlag.SIDE_ALPHA)
        && (stream.format() < 0 || Pixels.bitDepth(stream.format()) == 8)) {
      // Only libvpx decodes the alpha plane, and only 8 bits in this build.
      decoder =
          avcodec_find_decoder_by_name(stream.codec() == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
    } else {
      decoder = avcodec_find_decoder(stream.codec());
    }
    if (decoder == null) {
      String which =
          name == null ? "for it" : "'" + name + "'" + Spelling.suggest(name, names(false));
      throw new UnsupportedMediaException(
          "Cannot decode " + spec.subject() + ": this build of FFmpeg has no decoder " + which);
    }
    // That codec's packets are raw pointers, which bytes from outside must never stand in for.
    if (decoder.id() == AV_CODEC_ID_WRAPPED_AVFRAME
        || Parameters.mediaType(decoder.type()) != stream.type()) {
      throw new IllegalArgumentException(
          "The decoder " + name(decoder) + " cannot decode " + spec.subject());
    }
    if (!stream.has(StreamFlag.SYNTHETIC) && !spec.allows(codecName(decoder))) {
      throw new LimitExceededException(
          "Cannot decode %s: that codec is not among the allowed ones (Limits.withCodecs)"
              .formatted(spec.subject()));
    }
    return decoder;
  }

  public static String name(AVCodec implementation) {
    return Memory.text(implementation.name());
  }

  public static String codecName(AVCodec implementation) {
    return Memory.text(avcodec_get_name(implementation.id()));
  }

  static boolean has(AVCodec codec, int capabilities) {
    return (codec.capabilities() & capabilities) != 0;
  }

  private static List<String> names(boolean encoders) {
    return all(encoders).stream().map(Codecs::name).toList();
  }

  /** Allocates a context that {@code setup} fills and opens; it is freed if that fails. */
  public static Handle<AVCodecContext> open(
      String what, AVCodec codec, Consumer<AVCodecContext> setup) {
    AVCodecContext context = Errors.allocated(avcodec_alloc_context3(codec));
    return Closing.setUp(Handle.of(what, context, Codecs::free), fresh -> fresh.run(setup));
  }

  private static void free(AVCodecContext context) {
    // The one field that FFmpeg leaves to its caller to free.
    BytePointer firstPass = context.stats_in();
    avcodec_free_context(context);
    av_free(firstPass);
  }

  /** Opens a context that has been filled, and returns FFmpeg's code. */
  static int start(AVCodec codec, AVCodecContext context) {
    return avcodec_open2(context, codec, (AVDictionary) null);
  }

  /** Fills a decoder's context from a stream, keeping the decoder's own codec. */
  public static void load(DecoderSpec spec, AVCodecContext context) {
    Parameters stream = spec.stream();
    int codec = context.codec_id();
    Errors.check(
        Parameters.withNative(
            parameters -> {
              stream.write(parameters);
              return avcodec_parameters_to_context(context, parameters.codec_id(codec));
            }),
        "decode " + spec.subject());
    Times.write(stream.effectiveTimeBase(), context.pkt_timebase());
  }

  /** Reads the parameters of an open encoder. */
  public static Parameters store(AVCodecContext context) {
    Parameters stream =
        Parameters.withNative(
            parameters -> {
              int code = avcodec_parameters_from_context(parameters, context);
              Errors.check(code, "read an encoder's parameters");
              return Parameters.read(parameters);
            });
    return stream
        .withTimeBase(Times.read(context.time_base()))
        .withAverageRate(Times.read(context.framerate()))
        .withContainerAspect(stream.pixelAspect())
        .withFlag(
            StreamFlag.TAG_CHOSEN, stream.tag() != 0 && stream.codec() != AV_CODEC_ID_RAWVIDEO);
  }
}
