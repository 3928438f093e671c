package io.kinema.internal.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_NONE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_FIELDS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_PROGRESSIVE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_LEVEL_UNKNOWN;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_FRAME_CROPPING;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_ICC_PROFILE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_MASTERING_DISPLAY_METADATA;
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
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.jspecify.annotations.Nullable;

/**
 * A heap copy of {@code AVCodecParameters}, with what the container adds. It owns no native memory,
 * so values that carry it need no closing.
 *
 * @param baseRate the lowest rate that has a tick for every frame
 * @param containerAspect the container's pixel aspect, which overrules the bitstream's
 * @param sideAlpha whether the container carries a VP8 or VP9 alpha plane beside each packet
 * @param alphaPlane whether this picture may be another stream's alpha plane, as in AVIF
 * @param preview whether it is listed as a small copy of the file's main picture
 * @param hidesFrames whether an edit list hides frames, which other containers would show
 * @param synthetic whether the packets are frames that Kinema packed
 * @param cover the image file of cover art
 * @param tagChosen whether {@code tag} is binding, so that no muxer may replace it
 * @param rateGuessed whether the frame rate is only FFmpeg's default
 * @param lengthEstimated whether the input's duration is only an estimate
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
    int range,
    int primaries,
    int transfer,
    int matrix,
    int chromaLocation,
    int reorderDepth,
    String layout,
    int channels,
    int sampleRate,
    int blockAlign,
    int frameSize,
    int initialPadding,
    int trailingPadding,
    int seekPreroll,
    Rational timeBase,
    Rational averageRate,
    Rational baseRate,
    Rational containerAspect,
    boolean sideAlpha,
    boolean alphaPlane,
    boolean preview,
    boolean hidesFrames,
    boolean synthetic,
    byte[] cover,
    boolean tagChosen,
    boolean encrypted,
    boolean rateGuessed,
    boolean lengthEstimated)
    implements Serializable, ParametersBuilder.With {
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
          .primaries(Colors.UNSPECIFIED)
          .transfer(Colors.UNSPECIFIED)
          .matrix(Colors.UNSPECIFIED)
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
        .sideData(readSideData(from.coded_side_data(), from.nb_coded_side_data()))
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
        .range(from.color_range())
        .primaries(from.color_primaries())
        .transfer(from.color_trc())
        .matrix(from.color_space())
        .chromaLocation(from.chroma_location())
        .reorderDepth(from.video_delay())
        .layout(Layouts.describe(from.ch_layout()))
        .channels(from.ch_layout().nb_channels())
        .sampleRate(from.sample_rate())
        .blockAlign(from.block_align())
        .frameSize(from.frame_size())
        .initialPadding(from.initial_padding())
        .trailingPadding(from.trailing_padding())
        .seekPreroll(from.seek_preroll())
        .build();
  }

  /** Fills freshly allocated native parameters. */
  public void write(AVCodecParameters to) {
    to.codec_type(mediaTypeNumber(type))
        .codec_id(codec)
        .codec_tag(tag)
        .format(format)
        .bit_rate(bitRate)
        .profile(profile)
        .level(level)
        .bits_per_coded_sample(bitsPerCodedSample)
        .bits_per_raw_sample(bitsPerRawSample)
        .width(width)
        .height(height)
        .field_order(fieldOrder)
        .color_range(range)
        .color_primaries(primaries)
        .color_trc(transfer)
        .color_space(matrix)
        .chroma_location(chromaLocation)
        .video_delay(reorderDepth)
        .sample_rate(sampleRate)
        .block_align(blockAlign)
        .frame_size(frameSize)
        .initial_padding(initialPadding)
        .trailing_padding(trailingPadding)
        .seek_preroll(seekPreroll);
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

  public static Map<Integer, byte[]> readSideData(@Nullable AVPacketSideData list, int count) {
    Map<Integer, byte[]> sideData = new LinkedHashMap<>();
    for (int i = 0; list != null && i < count; i++) {
      list.position(i);
      sideData.put(list.type(), Memory.bytes(list.data(), list.size()));
    }
    return sideData;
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
        .matrix(picture.matrix())
        .range(picture.range())
        .primaries(picture.primaries())
        .transfer(picture.transfer())
        .build();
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

  /**
   * Returns only the side data that describes colour: the brightness of HDR, and an ICC profile.
   */
  public Map<Integer, byte[]> colourSideData() {
    Map<Integer, byte[]> kept = new LinkedHashMap<>(sideData);
    kept.keySet()
        .retainAll(
            Set.of(
                AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
                AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
                AV_PKT_DATA_ICC_PROFILE));
    return kept;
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
    Map<Integer, byte[]> changed = new LinkedHashMap<>(sideData);
    changed.remove(AV_PKT_DATA_DISPLAYMATRIX);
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
    boolean sound =
        Arrays.stream(sides).allMatch(side -> side >= 0)
            && (long) sides[0] + sides[1] < height
            && (long) sides[2] + sides[3] < width;
    return sound ? sides : new int[4];
  }

  public Rational effectiveAspect() {
    return Times.orElse(containerAspect, pixelAspect);
  }

  public boolean isInterlaced() {
    return fieldOrder > AV_FIELD_PROGRESSIVE;
  }

  /**
   * Returns the nominal frame rate. The base rate may count fields, or be just the clock's rate.
   */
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
      int[] cut = cropping();
      return Optional.of(
          new FrameParameters(
              type,
              format,
              width - cut[2] - cut[3],
              height - cut[0] - cut[1],
              effectiveAspect(),
              matrix,
              range,
              primaries,
              transfer,
              orientation(),
              0,
              "",
              0,
              timeBase));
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
