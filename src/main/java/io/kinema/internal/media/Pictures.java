package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_CROP_UNALIGNED;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_apply_cropping;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_copy;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_copy_props;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_buffer;
import static org.bytedeco.ffmpeg.global.avutil.av_image_check_size;
import static org.bytedeco.ffmpeg.global.avutil.av_image_copy_plane;
import static org.bytedeco.ffmpeg.global.avutil.av_image_fill_black;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_count_planes;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.SizeTPointer;

/** Allocates, reads, cuts and pastes video frames. Every size and offset is checked here. */
public final class Pictures {
  /** In bytes. Decoders give this much on every platform, and SIMD code counts on it. */
  private static final int LEAST_ALIGNMENT = 16;

  private Pictures() {}

  /** Returns a frame whose padded rows are not yet written. */
  public static NativeFrame allocate(Size size, int format) {
    Natives.load();
    checkSize(size);
    if (Pixels.isHardware(format)) {
      throw new IllegalArgumentException(Pixels.name(format) + " is a format of GPU memory");
    }
    return NativeFrame.create(
        MediaType.VIDEO,
        frame -> {
          frame.width(size.width()).height(size.height()).format(format);
          frame.pts(0).flags(AV_FRAME_FLAG_KEY);
          Times.write(Times.MICROS, frame.time_base());
          Errors.check(av_frame_get_buffer(frame, 64), "allocate a " + size + " frame");
        });
  }

  /**
   * Returns a frame as libav* expects it, for the caller to close: another reference, or a copy if
   * its rows run upwards or are not aligned. Flips, crops and some decoders give such frames, and
   * libswscale corrupts the heap on a negative stride. Whatever hands a picture to a scaler, filter
   * or encoder takes it from here.
   */
  public static NativeFrame regular(NativeFrame source) {
    if (source.type() != MediaType.VIDEO || source.call(Pictures::isRegular)) {
      return source.retain();
    }
    return Closing.setUp(
        allocate(source.size(), source.params().format()),
        copy -> {
          source.runWith(copy, (from, to) -> Errors.check(av_frame_copy(to, from), "copy a frame"));
          copyProperties(source, copy);
        });
  }

  private static boolean isRegular(AVFrame frame) {
    for (int plane = av_pix_fmt_count_planes(frame.format()) - 1; plane >= 0; plane--) {
      Pointer data = frame.data(plane);
      int stride = frame.linesize(plane);
      if (data != null && (stride < 0 || (data.address() | stride) % LEAST_ALIGNMENT != 0)) {
        return false;
      }
    }
    return true;
  }

  /** Tells whether nothing shows through a picture, judging by a small copy. */
  public static boolean isOpaque(NativeFrame picture) {
    Size small = picture.size().fitInside(Size.of(256, 256));
    try (NativeFrame copy = Scaler.show(picture, small, Pixels.RGBA, 0, Colors.FULL)) {
      byte[] pixels = read(copy, 0);
      // Scaling may round a full alpha down a little.
      return IntStream.range(0, pixels.length / 4)
          .allMatch(pixel -> (pixels[4 * pixel + 3] & 0xff) >= 250);
    }
  }

  /** Copies a picture of one plane to a buffer's position. */
  public static void read(NativeFrame picture, ByteBuffer bytes) {
    picture.run(frame -> rows(frame, 0).copyTo(bytes));
  }

  /** Copies a picture of one plane with four bytes to a pixel. */
  public static void read(NativeFrame picture, int[] pixels) {
    picture.run(frame -> rows(frame, 0).copyTo(pixels));
  }

  public static void read(NativeFrame picture, int plane, float[] values, int offset) {
    picture.run(frame -> rows(frame, plane).copyTo(values, offset));
  }

  private static Rows rows(AVFrame frame, int plane) {
    return new Rows(
        frame.data(plane),
        frame.linesize(plane),
        Pixels.rowBytes(frame.format(), frame.width(), plane),
        Pixels.rows(frame.format(), frame.height(), plane));
  }

  public static void checkSize(Size size) {
    Natives.load();
    if (av_image_check_size(size.width(), size.height(), 0, null) < 0) {
      Log.flush();
      throw new LimitExceededException(
          "A picture of " + size + " is past FFmpeg's limit of about 268 megapixels");
    }
  }

  /** Refuses to make a picture that an input's limits would not allow to be read. */
  public static void checkLimit(Size size, Limits limits) {
    if ((long) size.width() * size.height() > limits.pixels()) {
      throw new LimitExceededException(
          "Cannot make a picture of %s: the limit is %s pixels (Limits.withPixels)"
              .formatted(size, limits.pixels()));
    }
  }

  /** Returns an RGB or RGBA frame of one colour, given as 0xAARRGGBB. */
  public static NativeFrame filled(Size size, int format, int argb) {
    NativeFrame picture = allocate(size, format);
    byte[] pixel = {(byte) (argb >> 16), (byte) (argb >> 8), (byte) argb, (byte) (argb >> 24)};
    byte[] row = new byte[Pixels.rowBytes(format, size.width(), 0)];
    int step = row.length / size.width();
    for (int at = 0; at < row.length; at += step) {
      System.arraycopy(pixel, 0, row, at, step);
    }
    write(picture, 0, row, 0);
    return picture;
  }

  /** Returns a black frame. */
  public static NativeFrame black(Size size, int format, int range) {
    return Closing.setUp(allocate(size, format), black -> black.run(own -> fillBlack(own, range)));
  }

  private static void fillBlack(AVFrame frame, int range) {
    try (Memory memory = new Memory()) {
      SizeTPointer strides = new SizeTPointer(memory.allocate(32));
      for (int plane = 0; plane < 4; plane++) {
        strides.put(plane, frame.linesize(plane));
      }
      Errors.check(
          av_image_fill_black(
              frame.data(), strides, frame.format(), range, frame.width(), frame.height()),
          "clear a frame");
    }
  }

  /** Returns a plane's rows without padding. */
  public static byte[] read(NativeFrame picture, int plane) {
    FrameParameters params = picture.params();
    Objects.checkIndex(plane, Pixels.planes(params.format()));
    int rowBytes = Pixels.rowBytes(params.format(), params.width(), plane);
    int rows = Pixels.rows(params.format(), params.height(), plane);
    byte[] bytes = new byte[Math.multiplyExact(rowBytes, rows)];
    picture.run(frame -> rows(frame, plane).copyTo(ByteBuffer.wrap(bytes)));
    return bytes;
  }

  /** Fills a plane of a new frame from rows that start {@code stride} bytes apart. */
  public static void write(NativeFrame picture, int plane, byte[] bytes, int stride) {
    picture.run(frame -> rows(frame, plane).copyFrom(bytes, stride));
  }

  /** Narrows a frame to a rectangle, without copying. */
  public static void crop(NativeFrame picture, int x, int y, Size size) {
    picture.run(
        frame -> {
          Objects.checkFromIndexSize(x, size.width(), frame.width());
          Objects.checkFromIndexSize(y, size.height(), frame.height());
          frame.crop_left(x).crop_right((long) frame.width() - x - size.width());
          frame.crop_top(y).crop_bottom((long) frame.height() - y - size.height());
          Errors.check(av_frame_apply_cropping(frame, AV_FRAME_CROP_UNALIGNED), "crop a frame");
        });
  }

  /** Copies {@code piece} into a new frame of the same format; what falls outside is left out. */
  public static void paste(NativeFrame piece, NativeFrame canvas, int x, int y) {
    piece.runWith(canvas, (from, to) -> paste(from, to, x, y));
  }

  private static void paste(AVFrame from, AVFrame to, int x, int y) {
    int format = to.format();
    if (from.format() != format || x < 0 || y < 0) {
      throw new InvalidMediaException(
          "Cannot assemble a picture from parts of different formats or at negative offsets");
    }
    int width = Math.min(from.width(), to.width() - x);
    int height = Math.min(from.height(), to.height() - y);
    int planes = width > 0 && height > 0 ? av_pix_fmt_count_planes(format) : 0;
    for (int plane = 0; plane < planes; plane++) {
      int left = Pixels.rowBytes(format, x, plane);
      int top = Pixels.rows(format, y, plane);
      int bytesFree = Pixels.rowBytes(format, to.width(), plane) - left;
      int rowsFree = Pixels.rows(format, to.height(), plane) - top;
      av_image_copy_plane(
          to.data(plane).position((long) top * to.linesize(plane) + left),
          to.linesize(plane),
          from.data(plane),
          from.linesize(plane),
          Math.min(Pixels.rowBytes(format, width, plane), bytesFree),
          Math.min(Pixels.rows(format, height, plane), rowsFree));
    }
  }

  /** Gives {@code to} the times, colour tags and side data of {@code from}. */
  public static void copyProperties(NativeFrame from, NativeFrame to) {
    String step = "copy a frame's properties";
    from.runWith(to, (source, target) -> Errors.check(av_frame_copy_props(target, source), step));
  }
}
