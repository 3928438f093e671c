package io.kinema.transcode.draw;

import io.kinema.frame.access.Images;
import io.kinema.internal.media.NativeFrame;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;

/**
 * A picture with alpha, which it owns, and the place of its top left corner. That may lie outside
 * the video.
 */
public record Sprite(NativeFrame picture, int x, int y) implements AutoCloseable {
  static Sprite of(BufferedImage image, int x, int y) {
    return new Sprite(Images.toFrame(image), x, y);
  }

  public Rectangle bounds() {
    return new Rectangle(x, y, picture.params().width(), picture.params().height());
  }

  @Override
  public void close() {
    picture.close();
  }
}
