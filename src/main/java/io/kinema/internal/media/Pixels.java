package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_ALPHA;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_BAYER;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_HWACCEL;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_PAL;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_XYZ;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GRAY8;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_NONE;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_RGB24;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_RGBA;
import static org.bytedeco.ffmpeg.global.avutil.av_find_best_pix_fmt_of_2;
import static org.bytedeco.ffmpeg.global.avutil.av_get_pix_fmt;
import static org.bytedeco.ffmpeg.global.avutil.av_get_pix_fmt_name;
import static org.bytedeco.ffmpeg.global.avutil.av_image_get_linesize;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_count_planes;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_desc_get;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_desc_next;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Spelling;
import java.util.List;
import org.bytedeco.ffmpeg.avutil.AVPixFmtDescriptor;

/** Facts about pixel formats, by FFmpeg's number. */
public final class Pixels {
  public static final int RGB = AV_PIX_FMT_RGB24;
  public static final int RGBA = AV_PIX_FMT_RGBA;
  public static final int GRAY = AV_PIX_FMT_GRAY8;

  private Pixels() {}

  /** Refuses the pictures on which libswscale aborts the process. */
  public static void requireConvertible(FrameParameters params) {
    if (params.formatName().startsWith("yaf32")) {
      throw new UnsupportedMediaException(
          "Cannot convert " + params + ": libswscale cannot read grey with alpha in 32-bit floats");
    }
    if (Math.min(params.width(), params.height()) < 2 && params.formatName().startsWith("bayer")) {
      throw new UnsupportedMediaException(
          "Cannot convert " + params + ": a Bayer picture needs at least 2x2 pixels");
    }
  }

  /** Returns the number of a format, or throws with the nearest name. */
  public static int id(String name) {
    Natives.load();
    int id = av_get_pix_fmt(Memory.checkText(name));
    if (id < 0) {
      throw new IllegalArgumentException(
          "There is no pixel format '" + name + "'" + Spelling.suggest(name, names()));
    }
    return id;
  }

  public static List<String> names() {
    Natives.load();
    return Memory.<AVPixFmtDescriptor>follow(last -> av_pix_fmt_desc_next(last)).stream()
        .map(format -> Memory.text(format.name()))
        .toList();
  }

  public static String name(int format) {
    return Memory.text(av_get_pix_fmt_name(format));
  }

  public static boolean hasAlpha(int format) {
    return has(format, AV_PIX_FMT_FLAG_ALPHA);
  }

  public static boolean hasPalette(int format) {
    return has(format, AV_PIX_FMT_FLAG_PAL);
  }

  public static boolean isHardware(int format) {
    return has(format, AV_PIX_FMT_FLAG_HWACCEL);
  }

  public static boolean isYuv(int format) {
    return components(format) >= 3
        && !has(format, AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_XYZ | AV_PIX_FMT_FLAG_BAYER);
  }

  public static boolean isAlwaysFullRange(int format) {
    return !isYuv(format) || name(format).startsWith("yuvj");
  }

  public static int components(int format) {
    AVPixFmtDescriptor facts = av_pix_fmt_desc_get(format);
    return facts == null ? 0 : facts.nb_components();
  }

  public static int bitDepth(int format) {
    AVPixFmtDescriptor facts = av_pix_fmt_desc_get(format);
    return facts == null ? 0 : facts.comp(0).depth();
  }

  /** Tells whether a planar format, such as {@code p010}, keeps its samples in the high bits. */
  static boolean isShifted(int format) {
    return planes(format) > 1 && av_pix_fmt_desc_get(format).comp(0).shift() > 0;
  }

  /** Counts a palette as a plane. */
  public static int planes(int format) {
    return hasPalette(format) ? 2 : Math.max(0, av_pix_fmt_count_planes(format));
  }

  public static int rowBytes(int format, int width, int plane) {
    return hasPalette(format) && plane == 1 ? 1024 : av_image_get_linesize(format, width, plane);
  }

  public static int rows(int format, int height, int plane) {
    if (hasPalette(format) && plane == 1) {
      return 1;
    }
    return plane == 1 || plane == 2
        ? -(-height >> av_pix_fmt_desc_get(format).log2_chroma_h())
        : height;
  }

  /** Returns the candidate that loses least of {@code source}. */
  public static String nearest(int source, List<String> candidates) {
    int best = AV_PIX_FMT_NONE;
    for (String candidate : candidates) {
      best =
          av_find_best_pix_fmt_of_2(
              best, id(candidate), source, hasAlpha(source) ? 1 : 0, (int[]) null);
    }
    return name(best);
  }

  private static boolean has(int format, long flags) {
    AVPixFmtDescriptor facts = av_pix_fmt_desc_get(format);
    return facts != null && (facts.flags() & flags) != 0;
  }
}
