package io.kinema.frame.access;

import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_ABGR;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_BGR24;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Natives;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.graph.PixelExport;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import java.awt.AlphaComposite;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.awt.image.DataBufferInt;
import java.awt.image.Raster;
import java.nio.ByteBuffer;

/** The only class that touches AWT, so that jobs without a {@code BufferedImage} never load it. */
public final class Images {
  private Images() {}

  public static BufferedImage toImage(NativeFrame frame) {
    Size size = frame.params().displaySize();
    Pictures.checkSize(size);
    return fill(frame, blank(size, frame.params().hasAlpha()));
  }

  private static BufferedImage blank(Size size, boolean alpha) {
    int type = alpha ? BufferedImage.TYPE_4BYTE_ABGR : BufferedImage.TYPE_3BYTE_BGR;
    return new BufferedImage(size.width(), size.height(), type);
  }

  public static BufferedImage fill(NativeFrame frame, BufferedImage image) {
    Size size = Size.of(image.getWidth(), image.getHeight());
    if (image.getType() == BufferedImage.TYPE_INT_ARGB_PRE
        && image.getRaster().getParent() == null
        && image.getRaster().getDataBuffer() instanceof DataBufferInt pixels
        && pixels.getData().length == (long) image.getWidth() * image.getHeight()) {
      PixelExport.toArgb(frame, size, pixels.getData());
      return image;
    }
    int format = directFormat(image);
    if (format < 0) {
      throw new IllegalArgumentException(
          "The image must be of TYPE_3BYTE_BGR, TYPE_4BYTE_ABGR or TYPE_INT_ARGB_PRE, and no subimage");
    }
    try (NativeFrame shown = PictureCorrection.toRgb(size, format).apply(frame)) {
      Pictures.read(shown, ByteBuffer.wrap(bytesOf(image)));
    }
    return image;
  }

  public static NativeFrame toFrame(BufferedImage image) {
    Natives.load();
    Size size = Size.of(image.getWidth(), image.getHeight());
    BufferedImage plain = directFormat(image) >= 0 ? image : redrawn(image, size);
    int format = directFormat(plain);
    NativeFrame frame = Pictures.allocate(size, format);
    Pictures.write(frame, 0, bytesOf(plain), Pixels.rowBytes(format, size.width(), 0));
    frame.setColor(AVCOL_SPC_RGB, Colors.FULL);
    frame.setPixelAspect(Rational.ONE);
    return frame;
  }

  private static BufferedImage redrawn(BufferedImage image, Size size) {
    BufferedImage plain = blank(size, image.getColorModel().hasAlpha());
    Graphics2D graphics = plain.createGraphics();
    try {
      graphics.setComposite(AlphaComposite.Src);
      graphics.drawImage(image, 0, 0, null);
    } finally {
      graphics.dispose();
    }
    return plain;
  }

  /** Returns the pixel format of an image whose array is exactly its rows, or -1. */
  private static int directFormat(BufferedImage image) {
    int format =
        switch (image.getType()) {
          case BufferedImage.TYPE_3BYTE_BGR -> AV_PIX_FMT_BGR24;
          case BufferedImage.TYPE_4BYTE_ABGR -> AV_PIX_FMT_ABGR;
          default -> -1;
        };
    Raster raster = image.getRaster();
    long length = (long) image.getWidth() * image.getHeight() * raster.getNumBands();
    boolean whole = format >= 0 && raster.getParent() == null && bytesOf(image).length == length;
    return whole ? format : -1;
  }

  private static byte[] bytesOf(BufferedImage image) {
    return ((DataBufferByte) image.getRaster().getDataBuffer()).getData();
  }
}
