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

/**
 * Converts pixels to sRGB by the JDK's colour management, which this build of FFmpeg lacks. It
 * loads AWT.
 */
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
    return last != null && last.profile.equals(ByteBuffer.wrap(profile))
        ? last
        : new Prepared(
            ByteBuffer.wrap(profile.clone()),
            new ColorConvertOp(
                new ICC_Profile[] {
                  ICC_Profile.getInstance(profile), ICC_Profile.getInstance(ColorSpace.CS_sRGB)
                },
                null));
  }

  /**
   * Converts rows of RGB or RGBA bytes in place. A profile that makes no sense is ignored, as by
   * viewers.
   */
  public static void toSrgb(byte[] pixels, Size size, byte[] profile) {
    int step = pixels.length / size.width() / size.height();
    byte[] rgb = step == 3 ? pixels : new byte[pixels.length / step * 3];
    WritableRaster source = raster(pixels, size, step);
    WritableRaster target = raster(rgb, size, 3);
    try {
      Prepared prepared = prepare(profile);
      boolean grey = IccProfile.isGrey(profile);
      WritableRaster input =
          grey
              ? Raster.createInterleavedRaster(
                  DataBuffer.TYPE_BYTE, size.width(), size.height(), 1, null)
              : target;
      input.setRect(
          grey
              ? source.createChild(0, 0, size.width(), size.height(), 0, 0, new int[] {0})
              : source);
      prepared.conversion.filter(input, target);
      LAST.set(prepared);
      source.setRect(target);
    } catch (IllegalArgumentException | CMMException damaged) {
      // The pixels stay as they are.
    }
  }

  private static WritableRaster raster(byte[] pixels, Size size, int step) {
    return Raster.createInterleavedRaster(
        new DataBufferByte(pixels, pixels.length),
        size.width(),
        size.height(),
        size.width() * step,
        step,
        new int[] {0, 1, 2},
        null);
  }
}
