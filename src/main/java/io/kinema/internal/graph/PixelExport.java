package io.kinema.internal.graph;

import io.kinema.core.Size;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import java.nio.ByteBuffer;
import java.util.List;

/** Shows a frame, which stays the caller's, in the user's memory. Callers check that it fits. */
public final class PixelExport {
  /** Where red, green and blue are among FFmpeg's planes. */
  private static final List<Integer> PLANES = List.of(2, 0, 1);

  private PixelExport() {}

  public static void toRgb(NativeFrame frame, Size size, ByteBuffer bytes) {
    try (NativeFrame shown = PictureCorrection.toRgb(size, Pixels.RGB).apply(frame)) {
      Pictures.read(shown, bytes);
    }
  }

  public static void toBgra(NativeFrame frame, Size size, ByteBuffer bytes) {
    try (NativeFrame shown = premultiplied(frame, size)) {
      Pictures.read(shown, bytes);
    }
  }

  public static void toArgb(NativeFrame frame, Size size, int[] pixels) {
    try (NativeFrame shown = premultiplied(frame, size)) {
      Pictures.read(shown, pixels);
    }
  }

  public static void toPlanes(NativeFrame frame, Size size, float[] values) {
    try (NativeFrame shown = PictureCorrection.toRgb(size, Pixels.id("gbrp")).apply(frame)) {
      for (int channel = 0; channel < PLANES.size(); channel++) {
        Pictures.read(shown, PLANES.get(channel), values, channel * size.width() * size.height());
      }
    }
  }

  private static NativeFrame premultiplied(NativeFrame frame, Size size) {
    boolean clear = frame.params().hasAlpha();
    try (NativeFrame shown =
        PictureCorrection.toRgb(size, Pixels.id(clear ? "gbrap16le" : "bgra")).apply(frame)) {
      String filters = "premultiply=inplace=1,scale=" + PictureCorrection.PRECISE + ",format=bgra";
      return clear ? Graph.apply(filters, shown) : shown.retain();
    }
  }
}
