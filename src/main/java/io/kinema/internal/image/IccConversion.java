package io.kinema.internal.image;

import io.kinema.core.Size;
import java.awt.color.CMMException;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.image.ColorConvertOp;
import java.awt.image.DataBuffer;
import java.awt.image.DataBufferByte;
import java.awt.image.Raster;
import java.awt.image.WritableRaster;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Converts pixels to sRGB with AWT's colour management, since this FFmpeg build has none. */
public final class IccConversion {
  /**
   * Setting a conversion up takes several times as long as a thumbnail's pixels, and a camera's
   * photos share one profile. A thread removes the cached one while it uses it.
   */
  private static final AtomicReference<@Nullable Prepared> LAST = new AtomicReference<>();

  private record Prepared(ByteBuffer profile, ColorConvertOp conversion) {}

  private IccConversion() {}

  private static Prepared prepare(byte[] profile) {
    Prepared last = LAST.getAndSet(null);
    if (last != null && last.profile.equals(ByteBuffer.wrap(profile))) {
      return last;
    }
    ICC_Profile[] route = {
      ICC_Profile.getInstance(profile), ICC_Profile.getInstance(ColorSpace.CS_sRGB)
    };
    return new Prepared(ByteBuffer.wrap(profile.clone()), new ColorConvertOp(route, null));
  }

  /** Converts rows of RGB or RGBA bytes in place. Like viewers, it ignores an invalid profile. */
  public static void toSrgb(byte[] pixels, Size size, byte[] profile) {
    int width = size.width();
    int height = size.height();
    int step = pixels.length / width / height;
    byte[] rgb = step == 3 ? pixels : new byte[pixels.length / step * 3];
    WritableRaster source = raster(pixels, size, step);
    WritableRaster target = raster(rgb, size, 3);
    try {
      Prepared prepared = prepare(profile);
      WritableRaster input = target;
      if (IccProfile.isGrey(profile)) {
        input = Raster.createInterleavedRaster(DataBuffer.TYPE_BYTE, width, height, 1, null);
        input.setRect(source.createChild(0, 0, width, height, 0, 0, new int[] {0}));
      } else {
        input.setRect(source);
      }
      prepared.conversion.filter(input, target);
      LAST.set(prepared);
      source.setRect(target);
    } catch (IllegalArgumentException | CMMException damaged) {
      // The pixels stay as they are.
    }
  }

  private static WritableRaster raster(byte[] pixels, Size size, int step) {
    DataBuffer data = new DataBufferByte(pixels, pixels.length);
    int[] bands = {0, 1, 2};
    return Raster.createInterleavedRaster(
        data, size.width(), size.height(), size.width() * step, step, bands, null);
  }
}
