package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_PAL8;

import io.kinema.core.Size;
import io.kinema.internal.Memory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bytedeco.ffmpeg.avcodec.AVSubtitleRect;

/** A subtitle picture on the heap: a byte per pixel, and up to 256 native-endian ARGB colours. */
public final class IndexedBitmap {
  public final int x;
  public final int y;
  public final Size size;
  public final byte[] pixels;
  public final byte[] palette;
  public final int colors;
  public final int flags;

  public IndexedBitmap(AVSubtitleRect rect) {
    x = rect.x();
    y = rect.y();
    size = Size.of(rect.w(), rect.h());
    colors = Math.min(256, rect.nb_colors());
    flags = rect.flags();
    palette = Arrays.copyOf(Memory.bytes(rect.data(1), colors * 4L), 1024);
    pixels = new byte[Math.multiplyExact(size.width(), size.height())];
    new Rows(rect.data(0), rect.linesize(0), size.width(), size.height())
        .copyTo(ByteBuffer.wrap(pixels));
  }

  public NativeFrame toFrame() {
    NativeFrame frame = Pictures.allocate(size, AV_PIX_FMT_PAL8);
    Pictures.write(frame, 0, pixels, size.width());
    Pictures.write(frame, 1, palette, 0);
    return frame;
  }
}
