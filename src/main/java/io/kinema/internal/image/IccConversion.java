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

/**
 * Converts pixels to sRGB by the JDK's colour management, which this build of FFmpeg lacks. It
 * loads AWT.
 */
public final class IccConversion {
  private IccConversion() {}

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
      ICC_Profile[] steps = {
        ICC_Profile.getInstance(profile), ICC_Profile.getInstance(ColorSpace.CS_sRGB)
      };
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
      new ColorConvertOp(steps, null).filter(input, target);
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
