package io.kinema.thumbnail.render;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;

/** Apart from {@link Picture}, so that jobs without a {@code BufferedImage} never load AWT. */
public final class AwtImages {
  private AwtImages() {}

  public static BufferedImage of(Picture pixels) {
    int type = pixels.alpha() ? BufferedImage.TYPE_4BYTE_ABGR : BufferedImage.TYPE_3BYTE_BGR;
    BufferedImage image = new BufferedImage(pixels.size().width(), pixels.size().height(), type);
    pixels.bytes().get(0, ((DataBufferByte) image.getRaster().getDataBuffer()).getData());
    return image;
  }
}
