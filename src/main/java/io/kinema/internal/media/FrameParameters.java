package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_JPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_MPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT2020_NCL;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RESERVED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_ARIB_STD_B67;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_SMPTE2084;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_side_data;
import static org.bytedeco.ffmpeg.global.avutil.av_get_sample_fmt_name;

import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;

/**
 * What filters and encoders need to know of a stream's frames. Numbers are FFmpeg's enum values;
 * the fields of the other media type are zero.
 */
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
    return new FrameParameters(
        MediaType.AUDIO,
        format,
        0,
        0,
        Times.UNKNOWN,
        0,
        0,
        0,
        0,
        Orientation.UPRIGHT,
        sampleRate,
        layout,
        Layouts.channels(layout),
        timeBase);
  }

  static FrameParameters of(AVFrame frame, MediaType type) {
    Rational timeBase = Times.read(frame.time_base());
    if (type == MediaType.AUDIO) {
      AVChannelLayout layout = frame.ch_layout();
      return new FrameParameters(
          type,
          frame.format(),
          0,
          0,
          Times.UNKNOWN,
          0,
          0,
          0,
          0,
          Orientation.UPRIGHT,
          frame.sample_rate(),
          Layouts.describe(layout),
          layout.nb_channels(),
          timeBase);
    }
    AVFrameSideData matrix = av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    return new FrameParameters(
        type,
        frame.format(),
        frame.width(),
        frame.height(),
        Times.read(frame.sample_aspect_ratio()),
        frame.colorspace(),
        frame.color_range(),
        frame.color_primaries(),
        frame.color_trc(),
        matrix == null
            ? Orientation.UPRIGHT
            : DisplayMatrix.read(Memory.bytes(matrix.data(), matrix.size())),
        0,
        "",
        0,
        timeBase);
  }

  public boolean isVideo() {
    return type == MediaType.VIDEO;
  }

  public Size size() {
    return Size.of(width, height);
  }

  public Size displaySize() {
    return size().displayed(Times.orElse(pixelAspect, Rational.ONE), orientation);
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

  /**
   * Returns the YUV matrix that a player would use: the tagged one, or else the one that the size
   * implies.
   */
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
    return range == AVCOL_RANGE_JPEG || Pixels.isAlwaysFullRange(format)
        ? AVCOL_RANGE_JPEG
        : AVCOL_RANGE_MPEG;
  }

  /**
   * Tells whether native code that was set up for these parameters can take frames of the other.
   */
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
