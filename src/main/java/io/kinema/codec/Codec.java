package io.kinema.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_DELAY;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_EXPERIMENTAL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_FRAME_THREADS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_HARDWARE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_HYBRID;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_OTHER_THREADS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_SLICE_THREADS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CAP_VARIABLE_FRAME_SIZE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CONFIG_CHANNEL_LAYOUT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CONFIG_COLOR_RANGE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CONFIG_FRAME_RATE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CONFIG_PIX_FORMAT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CONFIG_SAMPLE_FORMAT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_CONFIG_SAMPLE_RATE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_BITMAP_SUB;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_INTRA_ONLY;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_LOSSLESS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_LOSSY;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_TEXT_SUB;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PROFILE_UNKNOWN;
import static org.bytedeco.ffmpeg.global.avcodec.av_codec_is_encoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_class;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_supported_config;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_AUDIO_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_DECODING_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_ENCODING_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_SUBTITLE_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_VIDEO_PARAM;
import static org.bytedeco.ffmpeg.global.avutil.av_get_sample_fmt_name;

import io.kinema.core.MediaType;
import io.kinema.core.OptionInfo;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.codec.Codecs;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVProfile;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * What one encoder or decoder of this build can do. Immutable. An empty list of supported values
 * means "any, or not stated".
 */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class Codec {
  /** A property of an encoder or decoder. */
  public enum Capability {
    /** It must be drained at the end. */
    DELAY,
    /** It needs the option {@code strict=experimental}. */
    EXPERIMENTAL,
    FRAME_THREADS,
    SLICE_THREADS,
    /** A library runs threads of its own. */
    OWN_THREADS,
    /** It takes audio frames of any length. */
    VARIABLE_FRAME_SIZE,
    /** It runs on, or can run on, a GPU or other hardware. */
    HARDWARE,
    INTRA_ONLY,
    LOSSY,
    LOSSLESS,
    TEXT_SUBTITLES,
    BITMAP_SUBTITLES
  }

  /** Static data of the library, which is never freed. */
  private final AVCodec codec;

  Codec(AVCodec codec) {
    this.codec = codec;
  }

  /** Returns every encoder of this build. */
  public static List<Codec> encoders() {
    return Codecs.all(true).stream().map(Codec::new).toList();
  }

  /** Returns every decoder of this build. */
  public static List<Codec> decoders() {
    return Codecs.all(false).stream().map(Codec::new).toList();
  }

  /**
   * Finds an encoder by its own name ({@code libopus}) or its codec's ({@code h264}, which gives
   * the best one in software).
   */
  public static Optional<Codec> findEncoder(String name) {
    return Optional.ofNullable(Codecs.encoder(name)).map(Codec::new);
  }

  /**
   * Like {@link #findEncoder}, for an encoder that must exist.
   *
   * @throws UnsupportedMediaException if this build has none; the message suggests an alternative
   *     if there is one
   */
  public static Codec encoder(String name) {
    return new Codec(Codecs.requireEncoder(name));
  }

  /** Finds a decoder by its own name or its codec's. */
  public static Optional<Codec> findDecoder(String name) {
    return Optional.ofNullable(Codecs.decoder(name)).map(Codec::new);
  }

  /** Returns this implementation's name, such as {@code libopenh264}. */
  public String name() {
    return Codecs.name(codec);
  }

  /** Returns the name of the codec that it implements, such as {@code h264}. */
  public String codecName() {
    return Codecs.codecName(codec);
  }

  /** Returns a description for people. */
  public String description() {
    return Memory.text(codec.long_name());
  }

  /** Returns what it encodes or decodes. */
  public MediaType type() {
    return Parameters.mediaType(codec.type());
  }

  /** Returns true for an encoder, false for a decoder. */
  public boolean isEncoder() {
    return av_codec_is_encoder(codec) != 0;
  }

  /** Returns its properties, and those of its codec. */
  public Set<Capability> capabilities() {
    int own = codec.capabilities();
    int shared = avcodec_descriptor_get(codec.id()).props();
    Set<Capability> found = EnumSet.noneOf(Capability.class);
    for (Capability capability : Capability.values()) {
      int bits =
          switch (capability) {
            case DELAY -> own & AV_CODEC_CAP_DELAY;
            case EXPERIMENTAL -> own & AV_CODEC_CAP_EXPERIMENTAL;
            case FRAME_THREADS -> own & AV_CODEC_CAP_FRAME_THREADS;
            case SLICE_THREADS -> own & AV_CODEC_CAP_SLICE_THREADS;
            case OWN_THREADS -> own & AV_CODEC_CAP_OTHER_THREADS;
            case VARIABLE_FRAME_SIZE -> own & AV_CODEC_CAP_VARIABLE_FRAME_SIZE;
            case HARDWARE -> own & (AV_CODEC_CAP_HARDWARE | AV_CODEC_CAP_HYBRID);
            case INTRA_ONLY -> shared & AV_CODEC_PROP_INTRA_ONLY;
            case LOSSY -> shared & AV_CODEC_PROP_LOSSY;
            case LOSSLESS -> shared & AV_CODEC_PROP_LOSSLESS;
            case TEXT_SUBTITLES -> shared & AV_CODEC_PROP_TEXT_SUB;
            case BITMAP_SUBTITLES -> shared & AV_CODEC_PROP_BITMAP_SUB;
          };
      if (bits != 0) {
        found.add(capability);
      }
    }
    return Collections.unmodifiableSet(found);
  }

  /** Returns the names of its profiles, or else of its codec's. */
  public List<String> profiles() {
    AVProfile list =
        codec.profiles() != null ? codec.profiles() : avcodec_descriptor_get(codec.id()).profiles();
    List<String> names = new ArrayList<>();
    for (int i = 0; list != null && list.position(i).profile() != AV_PROFILE_UNKNOWN; i++) {
      names.add(Memory.text(list.name()));
    }
    return List.copyOf(names);
  }

  /** Returns the pixel formats that it supports, the preferred one first. */
  public List<PixelFormat> pixelFormats() {
    return numbered(
        MediaType.VIDEO, AV_CODEC_CONFIG_PIX_FORMAT, id -> PixelFormat.of(Pixels.name(id)));
  }

  /** Returns the frame rates that it supports. */
  public List<Rational> frameRates() {
    return supported(
        MediaType.VIDEO,
        AV_CODEC_CONFIG_FRAME_RATE,
        (list, i) -> Times.read(new AVRational(list).position(i)));
  }

  /** Returns the colour ranges that it supports: {@code tv}, {@code pc} or both. */
  public List<String> colorRanges() {
    return numbered(MediaType.VIDEO, AV_CODEC_CONFIG_COLOR_RANGE, Colors::rangeName);
  }

  /** Returns the sample formats that it supports, the preferred one first. */
  public List<SampleFormat> sampleFormats() {
    return numbered(
        MediaType.AUDIO,
        AV_CODEC_CONFIG_SAMPLE_FORMAT,
        id -> SampleFormat.of(Memory.text(av_get_sample_fmt_name(id))));
  }

  /** Returns the sample rates that it supports, in hertz. */
  public List<Integer> sampleRates() {
    return numbered(MediaType.AUDIO, AV_CODEC_CONFIG_SAMPLE_RATE, rate -> rate);
  }

  /** Returns the channel layouts that it supports. */
  public List<ChannelLayout> layouts() {
    return supported(
        MediaType.AUDIO,
        AV_CODEC_CONFIG_CHANNEL_LAYOUT,
        (list, i) -> ChannelLayout.of(Layouts.describe(new AVChannelLayout(list).position(i))));
  }

  /** Returns its own options. {@link #commonOptions()} has the rest. */
  public List<OptionInfo> options() {
    return Options.describe(codec.priv_class(), 0);
  }

  /** Returns the options common to codecs of its kind, such as {@code b} and {@code threads}. */
  public List<OptionInfo> commonOptions() {
    return Options.describe(avcodec_get_class(), optionFlags());
  }

  /** Tells whether it takes an option, of its own or a common one. */
  public boolean hasOption(String name) {
    return Options.has(avcodec_get_class(), name, optionFlags(), false)
        || Options.has(codec.priv_class(), name, 0, false);
  }

  private int optionFlags() {
    return (isEncoder() ? AV_OPT_FLAG_ENCODING_PARAM : AV_OPT_FLAG_DECODING_PARAM)
        | switch (type()) {
          case VIDEO -> AV_OPT_FLAG_VIDEO_PARAM;
          case AUDIO -> AV_OPT_FLAG_AUDIO_PARAM;
          default -> AV_OPT_FLAG_SUBTITLE_PARAM;
        };
  }

  private <T> List<T> numbered(MediaType type, int config, IntFunction<T> reader) {
    return supported(type, config, (list, i) -> reader.apply(new IntPointer(list).get(i)));
  }

  private <T> List<T> supported(
      MediaType type, int config, BiFunction<Pointer, Integer, T> reader) {
    Pointer list = new Pointer();
    int[] count = new int[1];
    if (type != type()
        || avcodec_get_supported_config(null, codec, config, 0, list, count) < 0
        || list.isNull()) {
      return List.of();
    }
    return IntStream.range(0, count[0]).mapToObj(i -> reader.apply(list, i)).toList();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Codec that && codec.address() == that.codec.address();
  }

  @Override
  public int hashCode() {
    return Long.hashCode(codec.address());
  }

  @Override
  public String toString() {
    String role = isEncoder() ? "encoder" : "decoder";
    return name() + " (" + type() + " " + role + ": " + description() + ")";
  }
}
