package io.kinema.thumbnail.render;

import io.kinema.core.Size;
import io.kinema.internal.Memory;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A finished picture on the heap: an image file's bytes, or rows of BGR or ABGR pixels. */
public record Picture(Size size, boolean alpha, ByteBuffer bytes) {
  /** Copies an RGB or RGBA frame: as an image file, or as pixels if the format is null. */
  public static Picture of(
      NativeFrame frame, @Nullable ImageCodec format, int quality, @Nullable Integer background) {
    FrameParameters params = frame.params();
    if (format != null) {
      byte[] file = ImageEncoder.encode(frame, format, quality, background);
      return new Picture(params.size(), params.hasAlpha(), ByteBuffer.wrap(file));
    }
    int order = Pixels.id(params.hasAlpha() ? "abgr" : "bgr24");
    try (NativeFrame ordered = Scaler.convert(frame, params.size(), order)) {
      byte[] pixels = Pictures.read(ordered, 0);
      return new Picture(params.size(), params.hasAlpha(), ByteBuffer.wrap(pixels));
    }
  }

  public byte[] array() {
    return Memory.bytes(bytes);
  }
}
