package io.kinema.internal.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_NONE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_FIELDS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_PROGRESSIVE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_LEVEL_UNKNOWN;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_FRAME_CROPPING;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_ICC_PROFILE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PROFILE_UNKNOWN;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_side_data_new;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_free;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_profile_name;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_ATTACHMENT;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_NB;

import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;

/**
 * A heap copy of {@code AVCodecParameters}, with what the container adds. It owns no native memory,
 * so values that carry it need no closing.
 *
 * @param baseRate the lowest rate that has a tick for every frame
 * @param containerAspect the container's pixel aspect, which overrules the bitstream's
 * @param cover the image file of cover art
 */
@RecordBuilder
@SuppressWarnings("ArrayRecordComponent") // The arrays are never changed, nor the record compared.
public record Parameters(
    MediaType type,
    int codec,
    int tag,
    byte[] extradata,
    Map<Integer, byte[]> sideData,
    int format,
    long bitRate,
    int profile,
    int level,
    int bitsPerCodedSample,
    int bitsPerRawSample,
    int width,
    int height,
    Rational pixelAspect,
    Rational codecRate,
    int fieldOrder,
    ColorTags color,
    int reorderDepth,
    String layout,
    int channels,
    int sampleRate,
    int blockAlign,
    int frameSize,
    Padding padding,
    Rational timeBase,
    Rational averageRate,
    Rational baseRate,
    Rational containerAspect,
    byte[] cover,
    Set<StreamFlag> flags)
    implements ParametersBuilder.With {
  /** The samples that an audio encoder adds, and that a decoder needs after a seek. */
  public record Padding(int initial, int trailing, int seekPreroll) {}

  /** A stream of which nothing is known. */
  public static final Parameters BLANK =
      ParametersBuilder.builder()
          .type(MediaType.UNKNOWN)
          .extradata(new byte[0])
          .sideData(Map.of())
          .format(-1)
          .profile(AV_PROFILE_UNKNOWN)
          .level(AV_LEVEL_UNKNOWN)
          .pixelAspect(Times.UNKNOWN)
          .codecRate(Times.UNKNOWN)
          .color(ColorTags.NONE)
          .padding(new Padding(0, 0, 0))
          .flags(Set.of())
          .layout("")
          .timeBase(Times.UNKNOWN)
          .averageRate(Times.UNKNOWN)
          .baseRate(Times.UNKNOWN)
          .containerAspect(Times.UNKNOWN)
          .cover(new byte[0])
          .build();

  public static Parameters attachment(byte[] content) {
    return BLANK.withType(MediaType.ATTACHMENT).withExtradata(content);
  }

  public static Parameters read(AVCodecParameters from) {
    return BLANK
        .with()
        .type(mediaType(from.codec_type()))
        .codec(from.codec_id())
        .tag(from.codec_tag())
        .extradata(Memory.bytes(from.extradata(), from.extradata_size()))
        .sideData(SideData.read(from.coded_side_data(), from.nb_coded_side_data()))
        .format(from.format())
        .bitRate(from.bit_rate())
        .profile(from.profile())
        .level(from.level())
        .bitsPerCodedSample(from.bits_per_coded_sample())
        .bitsPerRawSample(from.bits_per_raw_sample())
        .width(from.width())
        .height(from.height())
        .pixelAspect(Times.read(from.sample_aspect_ratio()))
        .codecRate(Times.read(from.framerate()))
        .fieldOrder(from.field_order())
        .color(
            new ColorTags(
                from.color_space(),
                from.color_range(),
                from.color_primaries(),
                from.color_trc(),
                from.chroma_location()))
        .reorderDepth(from.video_delay())
        .layout(Layouts.describe(from.ch_layout()))
        .channels(from.ch_layout().nb_channels())
        .sampleRate(from.sample_rate())
        .blockAlign(from.block_align())
        .frameSize(from.frame_size())
        .padding(new Padding(from.initial_padding(), from.trailing_padding(), from.seek_preroll()))
        .build();
  }

  /** Fills freshly allocated native parameters. */
  public void write(AVCodecParameters to) {
    to.codec_type(mediaTypeNumber(type)).codec_id(codec).codec_tag(tag);
    to.format(format).bit_rate(bitRate).profile(profile).level(level);
    to.bits_per_coded_sample(bitsPerCodedSample).bits_per_raw_sample(bitsPerRawSample);
    to.width(width).height(height).field_order(fieldOrder).video_delay(reorderDepth);
    to.color_space(color.matrix()).color_range(color.range());
    to.color_primaries(color.primaries()).color_trc(color.transfer());
    to.chroma_location(color.chromaLocation());
    to.sample_rate(sampleRate).block_align(blockAlign).frame_size(frameSize);
    to.initial_padding(padding.initial).trailing_padding(padding.trailing);
    to.seek_preroll(padding.seekPreroll);
    Times.write(pixelAspect, to.sample_aspect_ratio());
    Times.write(codecRate, to.framerate());
    Layouts.write(layout, to.ch_layout());
    if (extradata.length > 0) {
      to.extradata(Memory.paddedCopy(extradata)).extradata_size(extradata.length);
    }
    sideData.forEach(
        (kind, bytes) -> {
          AVPacketSideData list = new AVPacketSideData(to.coded_side_data());
          int[] count = {to.nb_coded_side_data()};
          AVPacketSideData added =
              Errors.allocated(av_packet_side_data_new(list, count, kind, bytes.length, 0));
          to.coded_side_data(list).nb_coded_side_data(count[0]);
          added.data().put(bytes);
        });
  }

  /** Runs {@code action} on empty native parameters, and frees them. */
  public static <R> R withNative(Function<AVCodecParameters, R> action) {
    AVCodecParameters parameters = Errors.allocated(avcodec_parameters_alloc());
    try {
      return action.apply(parameters);
    } finally {
      avcodec_parameters_free(parameters);
    }
  }

  public static MediaType mediaType(int number) {
    return number >= 0 && number <= AVMEDIA_TYPE_ATTACHMENT
        ? List.of(MediaType.values()).get(number)
        : MediaType.UNKNOWN;
  }

  public static int mediaTypeNumber(MediaType type) {
    return List.of(MediaType.values()).subList(0, AVMEDIA_TYPE_NB).indexOf(type);
  }

  /** Takes the pixel format, colour and size of a picture. */
  public Parameters withPicture(FrameParameters picture) {
    return with()
        .format(picture.format())
        .width(picture.width())
        .height(picture.height())
        .pixelAspect(picture.pixelAspect())
        .color(color.like(picture))
        .build();
  }

  public boolean has(StreamFlag flag) {
    return flags.contains(flag);
  }

  public Parameters withFlag(StreamFlag flag, boolean set) {
    Set<StreamFlag> changed = new HashSet<>(flags);
    if (set) {
      changed.add(flag);
    } else {
      changed.remove(flag);
    }
    return withFlags(Set.copyOf(changed));
  }

  public String codecName() {
    return codec == AV_CODEC_ID_NONE ? "unknown" : Memory.text(avcodec_get_name(codec));
  }

  public String profileName() {
    return Memory.text(avcodec_profile_name(codec, profile));
  }

  /** Returns one kind of side data, empty if there is none. */
  public byte[] sideData(int kind) {
    return sideData.getOrDefault(kind, new byte[0]);
  }

  /** Returns a copy with an ICC profile, unless that is empty. */
  public Parameters withIccProfile(byte[] profile) {
    return profile.length == 0
        ? this
        : withSideData(Immutable.with(sideData, AV_PKT_DATA_ICC_PROFILE, profile));
  }

  public byte[] iccProfile() {
    return sideData(AV_PKT_DATA_ICC_PROFILE);
  }

  public Orientation orientation() {
    return DisplayMatrix.read(sideData(AV_PKT_DATA_DISPLAYMATRIX));
  }

  public Parameters withOrientation(Orientation orientation) {
    Map<Integer, byte[]> changed = SideData.select(this, kind -> kind != AV_PKT_DATA_DISPLAYMATRIX);
    if (orientation != Orientation.UPRIGHT) {
      changed.put(AV_PKT_DATA_DISPLAYMATRIX, DisplayMatrix.write(orientation));
    }
    return withSideData(changed);
  }

  /** Returns the pixels that the container cuts off the top, bottom, left and right. */
  public int[] cropping() {
    int[] sides = new int[4];
    byte[] bytes = sideData(AV_PKT_DATA_FRAME_CROPPING);
    if (bytes.length >= 16) {
      ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().get(sides);
    }
    boolean valid =
        Arrays.stream(sides).allMatch(side -> side >= 0)
            && (long) sides[0] + sides[1] < height
            && (long) sides[2] + sides[3] < width;
    return valid ? sides : new int[4];
  }

  /** Returns what {@link #cropping} leaves of a picture whose size is known. */
  public Size croppedSize() {
    int[] cut = cropping();
    return Size.of(width - cut[2] - cut[3], height - cut[0] - cut[1]);
  }

  public Rational effectiveAspect() {
    return Times.orElse(containerAspect, pixelAspect);
  }

  /** Returns the time base, or microseconds if there is none. */
  public Rational effectiveTimeBase() {
    return Times.orElse(timeBase, Times.MICROS);
  }

  public boolean isInterlaced() {
    return fieldOrder > AV_FIELD_PROGRESSIVE;
  }

  /** Returns the nominal frame rate. The base rate may count fields, or be just the clock's. */
  public Rational frameRate() {
    double base = baseRate.toDouble();
    double average = averageRate.toDouble();
    double coded = codecRate.toDouble();
    if (base > 210 && average > 0 && average < 70) {
      return averageRate;
    }
    AVCodecDescriptor facts = avcodec_descriptor_get(codec);
    boolean countsFields = facts != null && (facts.props() & AV_CODEC_PROP_FIELDS) != 0;
    if (countsFields
        && coded > 0
        && (base == 0 || (coded < base * 0.7 && Math.abs(1 - average / base) > 0.1))) {
      return codecRate;
    }
    return Times.orElse(baseRate, averageRate);
  }

  /** Tells whether a rate is just the clock's, which FFmpeg gives where it finds no other. */
  public boolean isClockRate(Rational rate) {
    return !Times.isKnown(averageRate)
        && rate.toDouble() >= 1000
        && rate.inverse().equals(timeBase);
  }

  /** Returns the frames that decoding will probably give, unless too little is known. */
  public Optional<FrameParameters> expectedParams() {
    if (format >= 0 && type == MediaType.VIDEO && width > 0 && height > 0) {
      Size size = croppedSize();
      return Optional.of(
          FrameParameters.of(type, format, timeBase)
              .width(size.width())
              .height(size.height())
              .pixelAspect(effectiveAspect())
              .matrix(color.matrix())
              .range(color.range())
              .primaries(color.primaries())
              .transfer(color.transfer())
              .orientation(orientation())
              .build());
    }
    if (format >= 0 && type == MediaType.AUDIO && sampleRate > 0 && channels > 0) {
      return Optional.of(
          FrameParameters.ofAudio(format, sampleRate, layout, Rational.of(1, sampleRate)));
    }
    return Optional.empty();
  }

  /** Returns FFmpeg's number for a four-character code, which may also be given as a number. */
  public static int tagOf(String code) {
    if (code.matches("\\d{1,9}|0x\\p{XDigit}{1,8}")) {
      return Long.decode(code).intValue();
    }
    return ByteBuffer.wrap(Arrays.copyOf(code.getBytes(ISO_8859_1), 4))
        .order(ByteOrder.LITTLE_ENDIAN)
        .getInt();
  }
}
