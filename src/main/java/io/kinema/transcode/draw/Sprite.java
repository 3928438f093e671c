package io.kinema.transcode.draw;

import io.kinema.internal.media.NativeFrame;
import java.awt.Rectangle;

/** Owns a picture with alpha. Its top left corner may lie outside the video. */
public record Sprite(NativeFrame picture, int x, int y) implements AutoCloseable {

  public Rectangle bounds() {
    return new Rectangle(x, y, picture.params().width(), picture.params().height());
  }

  @Override
  public void close() {
    picture.close();
  }
}
