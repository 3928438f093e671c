package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_BT2020;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_SMPTE431;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_SMPTE432;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_JPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_MPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT470BG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_SMPTE170M;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_IEC61966_2_1;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_SMPTE2084;
import static org.bytedeco.ffmpeg.global.avutil.av_color_primaries_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_range_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_space_name;
import static org.bytedeco.ffmpeg.global.avutil.av_color_transfer_name;

import io.kinema.core.ColorInfo;
import io.kinema.core.HdrInfo;
import io.kinema.internal.Memory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** Colour tags, HDR metadata and the filters that map HDR to SDR. */
public final class Colors {
  public static final int UNSPECIFIED = AVCOL_SPC_UNSPECIFIED;
  public static final int BT601 = AVCOL_SPC_SMPTE170M;

  /** BT.601 again, under the number that JPEG, VP8 and WebP report. */
  public static final int JPEG_MATRIX = AVCOL_SPC_BT470BG;

  public static final int BT709 = AVCOL_SPC_BT709;
  public static final int FULL = AVCOL_RANGE_JPEG;
  public static final int LIMITED = AVCOL_RANGE_MPEG;

  private Colors() {}

  /** Returns the matrix that players assume for untagged video of a size. */
  public static int matrixFor(int width, int height) {
    return width >= 1280 || height > 576 ? BT709 : BT601;
  }

  /** Returns the filter that asks for a pixel format and, if that is YUV, a matrix and range. */
  public static String formatFilter(int format, int matrix, int range) {
    String filter = "format=" + Pixels.name(format);
    String space = Memory.text(av_color_space_name(matrix));
    String tags = ":color_spaces=" + space + ":color_ranges=" + rangeName(range);
    return Pixels.isYuv(format) ? filter + tags : filter;
  }

  /** Returns the filter that labels frames with another's primaries and transfer, if it has any. */
  public static String gamutTags(FrameParameters like) {
    return like.primaries() == UNSPECIFIED && like.transfer() == UNSPECIFIED
        ? ""
        : "setparams=color_primaries=" + like.primaries() + ":color_trc=" + like.transfer();
  }

  public static String rangeName(int range) {
    return Memory.text(av_color_range_name(range));
  }

  public static ColorInfo describe(int matrix, int range, int primaries, int transfer) {
    return new ColorInfo(
        known(av_color_space_name(matrix)),
        known(av_color_range_name(range)),
        known(av_color_primaries_name(primaries)),
        known(av_color_transfer_name(transfer)));
  }

  private static Optional<String> known(@Nullable BytePointer name) {
    return Optional.of(Memory.text(name))
        .filter(text -> !text.isEmpty() && !text.equals("unknown") && !text.equals("reserved"));
  }

  /** Reads FFmpeg's mastering display, content light and Dolby Vision structs; any may be empty. */
  public static HdrInfo hdr(byte[] mastering, byte[] light, byte[] dolbyVision) {
    ByteBuffer display = ByteBuffer.wrap(mastering).order(ByteOrder.nativeOrder());
    ByteBuffer levels = ByteBuffer.wrap(light).order(ByteOrder.nativeOrder());
    // Eight fractions of chromaticity come first, then two of luminance, then two flags.
    boolean hasLuminance = mastering.length >= 88 && display.getInt(84) != 0;
    OptionalDouble none = OptionalDouble.empty();
    return new HdrInfo(
        hasLuminance ? OptionalDouble.of((double) display.getInt(64) / display.getInt(68)) : none,
        hasLuminance ? OptionalDouble.of((double) display.getInt(72) / display.getInt(76)) : none,
        light.length >= 8 ? OptionalInt.of(levels.getInt(0)) : OptionalInt.empty(),
        light.length >= 8 ? OptionalInt.of(levels.getInt(4)) : OptionalInt.empty(),
        dolbyVision.length > 2 ? OptionalInt.of(dolbyVision[2]) : OptionalInt.empty());
  }

  /** Tells whether a picture has more colours than sRGB, which look dull unless converted. */
  public static boolean isWideGamut(FrameParameters picture) {
    int primaries = picture.primaries();
    return primaries == AVCOL_PRI_BT2020
        || primaries == AVCOL_PRI_SMPTE431
        || primaries == AVCOL_PRI_SMPTE432;
  }

  /**
   * Returns filters from SDR frames of a wide gamut, which must be planar RGB, to sRGB's primaries
   * on the same curve.
   */
  public static String gamutMap(FrameParameters source) {
    boolean video = source.transfer() != AVCOL_TRC_IEC61966_2_1 && source.transfer() != UNSPECIFIED;
    String curve = video ? "bt709" : "iec61966-2-1";
    return "setparams=colorspace=gbr:range=pc:color_trc=" + curve + ",zscale=p=bt709";
  }

  /**
   * Returns filters that give an sRGB picture the look that it should have among frames of HDR or a
   * wide gamut; none for others.
   */
  public static String fromSrgb(FrameParameters video) {
    if (!video.isHdr() && !isWideGamut(video)) {
      return "";
    }
    boolean known = isWideGamut(video) || video.primaries() == AVCOL_PRI_BT709;
    String gamut = known ? Memory.text(av_color_primaries_name(video.primaries())) : "bt2020";
    String curve = video.isHdr() ? Memory.text(av_color_transfer_name(video.transfer())) : "bt709";
    return "format=gbrap16le,setparams=colorspace=gbr:range=pc:color_primaries=bt709:color_trc=bt709,zscale=npl=203:p=%s:t=%s,format=gbrap16le"
        .formatted(gamut, curve);
  }

  /**
   * Returns filters from HDR frames, which must be planar RGB, to BT.709 planar RGB. HDR's
   * reference white of 203 nits sets the exposure, and what is brighter is rolled off.
   */
  public static String toneMap(FrameParameters source) {
    String gamut =
        switch (source.primaries()) {
          case AVCOL_PRI_BT709 -> "bt709";
          case AVCOL_PRI_SMPTE432 -> "smpte432";
          default -> "bt2020";
        };
    String curve = source.transfer() == AVCOL_TRC_SMPTE2084 ? "smpte2084" : "arib-std-b67";
    String planes = source.hasAlpha() ? "gbrap" : "gbrp";
    return String.join(
        ",",
        "setparams=colorspace=gbr:range=pc:color_primaries=" + gamut + ":color_trc=" + curve,
        "zscale=t=linear:p=bt709:npl=203,format=" + planes + "f32le",
        "tonemap=mobius:desat=0,zscale=t=bt709,format=" + planes,
        "sidedata=delete:MASTERING_DISPLAY_METADATA,sidedata=delete:CONTENT_LIGHT_LEVEL,sidedata=delete:DYNAMIC_HDR_PLUS",
        "sidedata=delete:DOVI_RPU_BUFFER,sidedata=delete:DOVI_METADATA,sidedata=delete:AMBIENT_VIEWING_ENVIRONMENT");
  }
}
