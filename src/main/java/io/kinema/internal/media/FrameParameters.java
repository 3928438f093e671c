package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT2020_NCL;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RESERVED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_ARIB_STD_B67;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_SMPTE2084;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avutil.av_get_sample_fmt_name;

import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.soabase.recordbuilder.core.RecordBuilder;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;
import org.bytedeco.ffmpeg.avutil.AVFrame;

/**
 * What filters and encoders need to know of a stream's frames. Numbers are FFmpeg's enum values;
 * the fields of the other media type are zero.
 */
@RecordBuilder
public record FrameParameters(
    MediaType type,
    int format,
    int width,
    int height,
    Rational pixelAspect,
    int matrix,
    int range,
    int primaries,
    int transfer,
    Orientation orientation,
    int sampleRate,
    String layout,
    int channels,
    Rational timeBase) {

  public static FrameParameters ofAudio(
      int format, int sampleRate, String layout, Rational timeBase) {
    return of(MediaType.AUDIO, format, timeBase)
        .sampleRate(sampleRate)
        .layout(layout)
        .channels(Layouts.channels(layout))
        .build();
  }

  /** Starts with a picture that is upright and untagged. */
  public static FrameParametersBuilder of(MediaType type, int format, Rational timeBase) {
    return FrameParametersBuilder.builder()
        .type(type)
        .format(format)
        .timeBase(timeBase)
        .pixelAspect(Times.UNKNOWN)
        .primaries(Colors.UNSPECIFIED)
        .transfer(Colors.UNSPECIFIED)
        .orientation(Orientation.UPRIGHT)
        .layout("");
  }

  static FrameParameters of(AVFrame frame, MediaType type) {
    FrameParametersBuilder params = of(type, frame.format(), Times.read(frame.time_base()));
    if (type == MediaType.AUDIO) {
      AVChannelLayout layout = frame.ch_layout();
      return params
          .sampleRate(frame.sample_rate())
          .layout(Layouts.describe(layout))
          .channels(layout.nb_channels())
          .build();
    }
    return params
        .orientation(DisplayMatrix.read(SideData.read(frame, AV_FRAME_DATA_DISPLAYMATRIX)))
        .width(frame.width())
        .height(frame.height())
        .pixelAspect(Times.read(frame.sample_aspect_ratio()))
        .matrix(frame.colorspace())
        .range(frame.color_range())
        .primaries(frame.color_primaries())
        .transfer(frame.color_trc())
        .build();
  }

  public boolean isVideo() {
    return type == MediaType.VIDEO;
  }

  public Size size() {
    return Size.of(width, height);
  }

  /** Returns the pixel aspect, which is square if it is not known. */
  public Rational effectiveAspect() {
    return Times.orElse(pixelAspect, Rational.ONE);
  }

  public Size displaySize() {
    return size().displayed(effectiveAspect(), orientation);
  }

  public boolean isHdr() {
    return transfer == AVCOL_TRC_SMPTE2084 || transfer == AVCOL_TRC_ARIB_STD_B67;
  }

  public boolean hasAlpha() {
    return Pixels.hasAlpha(format);
  }

  public String formatName() {
    return isVideo() ? Pixels.name(format) : Memory.text(av_get_sample_fmt_name(format));
  }

  /** Returns the YUV matrix that a player would use: the tagged one, or else one for the size. */
  public int effectiveMatrix() {
    if (!Pixels.isYuv(format)) {
      return AVCOL_SPC_RGB;
    }
    return switch (matrix) {
      case AVCOL_SPC_RGB, AVCOL_SPC_UNSPECIFIED, AVCOL_SPC_RESERVED ->
          isHdr() ? AVCOL_SPC_BT2020_NCL : Colors.matrixFor(width, height);
      default -> matrix;
    };
  }

  public int effectiveRange() {
    boolean full = range == Colors.FULL || Pixels.isAlwaysFullRange(format);
    return full ? Colors.FULL : Colors.LIMITED;
  }

  /** Tells whether native code set up for these parameters can take frames of the other. */
  public boolean hasSameMemoryLayout(FrameParameters other) {
    return type == other.type
        && format == other.format
        && width == other.width
        && height == other.height
        && sampleRate == other.sampleRate
        && layout.equals(other.layout);
  }

  /** Tells whether a filter graph that was built for these parameters is right for the other. */
  public boolean filtersLike(FrameParameters other) {
    return hasSameMemoryLayout(other) && matrix == other.matrix && range == other.range;
  }

  @Override
  public String toString() {
    return isVideo()
        ? width + "x" + height + " " + formatName()
        : sampleRate + " Hz " + layout + " " + formatName();
  }
}
