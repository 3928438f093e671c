package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.AVCHROMA_LOC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT2020_CL;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT2020_NCL;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_BGR24;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_copy;
import static org.bytedeco.ffmpeg.global.swscale.SWS_ACCURATE_RND;
import static org.bytedeco.ffmpeg.global.swscale.SWS_BICUBIC;
import static org.bytedeco.ffmpeg.global.swscale.SWS_BILINEAR;
import static org.bytedeco.ffmpeg.global.swscale.SWS_FULL_CHR_H_INP;
import static org.bytedeco.ffmpeg.global.swscale.SWS_FULL_CHR_H_INT;
import static org.bytedeco.ffmpeg.global.swscale.SWS_POINT;
import static org.bytedeco.ffmpeg.global.swscale.sws_alloc_context;
import static org.bytedeco.ffmpeg.global.swscale.sws_free_context;
import static org.bytedeco.ffmpeg.global.swscale.sws_isSupportedInput;
import static org.bytedeco.ffmpeg.global.swscale.sws_isSupportedOutput;
import static org.bytedeco.ffmpeg.global.swscale.sws_scale_frame;
import static org.bytedeco.ffmpeg.global.swscale.sws_test_colorspace;

import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Offload;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.swscale.SwsContext;

/** Changes the size and pixel format of frames with libswscale, but not primaries or transfer. */
public final class Scaler {
  private static final int EXACT =
      SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP;

  private Scaler() {}

  /** Keeps a YUV source's matrix and range; RGB gets those that players assume for the size. */
  public static NativeFrame convert(NativeFrame source, Size size, int format) {
    FrameParameters params = source.params();
    boolean yuv = Pixels.isYuv(params.format());
    boolean jpeg = Pixels.isAlwaysFullRange(format);
    int assumed = jpeg ? Colors.BT601 : Colors.matrixFor(size.width(), size.height());
    int matrix = yuv ? params.effectiveMatrix() : assumed;
    int range = yuv ? params.effectiveRange() : Colors.LIMITED;
    return convert(source, size, format, matrix, range, flagsFor(params, size, format));
  }

  /**
   * Converts a picture for display. From a third of the size down, a triangle filter looks the same
   * as the bicubic one, and reads half as many pixels.
   */
  public static NativeFrame show(NativeFrame source, Size size, int format, int matrix, int range) {
    FrameParameters params = source.params();
    boolean tiny = params.width() >= 3L * size.width() && params.height() >= 3L * size.height();
    int flags = tiny ? (EXACT & ~SWS_BICUBIC) | SWS_BILINEAR : flagsFor(params, size, format);
    return convert(source, size, format, matrix, range, flags);
  }

  /** Returns a rough grey copy, quickly. */
  public static NativeFrame glance(NativeFrame source, Size size) {
    return convert(source, size, Pixels.GRAY, Colors.BT709, Colors.FULL, SWS_POINT);
  }

  private static int flagsFor(FrameParameters params, Size size, int format) {
    // At the same size libswscale has a SIMD path from 4:2:0 to packed RGB, several times as fast;
    // it is right only for whole blocks.
    boolean direct =
        params.size().equals(size)
            && params.formatName().matches("yuvj?420p")
            && (format == AV_PIX_FMT_BGR24 || format == Pixels.RGB)
            && size.width() % 16 == 0
            && size.height() % 2 == 0;
    return direct ? SWS_BICUBIC : EXACT;
  }

  /** Converts to a matrix and range, which count only if {@code format} is YUV. */
  private static NativeFrame convert(
      NativeFrame source, Size size, int format, int matrix, int range, int flags) {
    if (Offload.isNeeded()) {
      return Offload.call(() -> convert(source, size, format, matrix, range, flags));
    }
    if (!needsDetour(source.params(), size, format)) {
      return inOneStep(source, size, format, matrix, range, flags);
    }
    int wide = Pixels.id(Pixels.isYuv(format) ? "yuva444p16le" : "gbrap16le");
    try (NativeFrame between = inOneStep(source, size, wide, matrix, range, flags)) {
      return inOneStep(between, size, format, matrix, range, flags);
    }
  }

  /**
   * Tells whether libswscale 8.0 gets a conversion wrong, so that it must go through full planes of
   * 16 bits. Most are its short cuts between equal sizes, which leave an odd last row or column of
   * chroma unwritten, or overlook that samples are in the high bits.
   */
  private static boolean needsDetour(FrameParameters source, Size size, int to) {
    int from = source.format();
    if (Pixels.isYuv(from) && !Pixels.isYuv(to)) {
      return Pixels.components(to) >= 3 && Pixels.planes(to) == 1 && Pixels.bitDepth(to) > 10;
    }
    if (from == to || !source.size().equals(size) || Pixels.isYuv(from) != Pixels.isYuv(to)) {
      return false;
    }
    if (!Pixels.isYuv(from)) {
      return Pixels.isShifted(from) || Pixels.isShifted(to);
    }
    if (Math.min(3, Pixels.planes(from)) == Math.min(3, Pixels.planes(to))) {
      return Pixels.isShifted(from);
    }
    boolean odd = (size.width() | size.height()) % 2 != 0;
    boolean onlyRepacks =
        Pixels.bitDepth(to) == 8 && Pixels.rows(from, 2, 1) == Pixels.rows(to, 2, 1);
    return odd && !onlyRepacks;
  }

  private static NativeFrame inOneStep(
      NativeFrame source, Size size, int format, int matrix, int range, int flags) {
    FrameParameters params = source.params();
    Pixels.requireConvertible(params);
    if (sws_isSupportedInput(params.format()) == 0 || sws_isSupportedOutput(format) == 0) {
      throw new UnsupportedMediaException(
          "Cannot convert %s to %s: libswscale lacks it"
              .formatted(params.formatName(), Pixels.name(format)));
    }
    return Closing.setUp(
        Pictures.allocate(size, format),
        target -> {
          int targetMatrix = Pixels.isYuv(format) ? supported(matrix) : AVCOL_SPC_RGB;
          int targetRange = Pixels.isAlwaysFullRange(format) ? Colors.FULL : range;
          target.setColor(targetMatrix, targetRange);
          // Bare of HDR tags, or libswscale would start its own slow colour mapping.
          try (NativeFrame bare = Pictures.regular(source)) {
            bare.strip();
            bare.setColor(supported(params.effectiveMatrix()), params.effectiveRange());
            bare.runWith(target, (from, to) -> scale(from, to, flags));
          }
          Pictures.copyProperties(source, target);
          target.setColor(targetMatrix, targetRange);
          target.run(frame -> frame.chroma_location(AVCHROMA_LOC_UNSPECIFIED));
        });
  }

  private static boolean isAlike(AVFrame one, AVFrame other) {
    return one.width() == other.width()
        && one.height() == other.height()
        && one.format() == other.format()
        && (!Pixels.isYuv(one.format())
            || (one.colorspace() == other.colorspace()
                && one.color_range() == other.color_range()));
  }

  private static int supported(int matrix) {
    if (matrix == AVCOL_SPC_RGB || sws_test_colorspace(matrix, 0) != 0) {
      return matrix;
    }
    return matrix == AVCOL_SPC_BT2020_CL ? AVCOL_SPC_BT2020_NCL : Colors.BT709;
  }

  private static void scale(AVFrame from, AVFrame to, int flags) {
    from.color_primaries(AVCOL_PRI_UNSPECIFIED).color_trc(AVCOL_TRC_UNSPECIFIED);
    from.chroma_location(AVCHROMA_LOC_UNSPECIFIED);
    if (isAlike(from, to)) {
      // libswscale's own copy leaves out the last row of chroma where the height is odd.
      Errors.check(av_frame_copy(to, from), "copy a frame");
      return;
    }
    SwsContext context = Errors.allocated(sws_alloc_context());
    try {
      Errors.check(sws_scale_frame(context.flags(flags), to, from), "scale a frame");
    } finally {
      sws_free_context(context);
    }
  }
}
