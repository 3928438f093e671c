package io.kinema.frame;

import io.kinema.core.Size;
import io.kinema.frame.access.FrameAccess;
import io.kinema.frame.access.Images;
import io.kinema.internal.media.IndexedBitmap;
import io.kinema.internal.media.NativeFrame;
import java.awt.image.BufferedImage;

/** A picture of a subtitle, with its place on the screen. Immutable; it holds no native memory. */
public final class CueBitmap {
  static {
    FrameAccess.FROM_BITMAP.connect(facade -> facade.bitmap);
    FrameAccess.TO_BITMAP.connect(CueBitmap::new);
  }

  private final IndexedBitmap bitmap;

  private CueBitmap(IndexedBitmap bitmap) {
    this.bitmap = bitmap;
  }

  /** Returns the left edge, in pixels of the subtitle stream's screen. */
  public int x() {
    return bitmap.x;
  }

  /** Returns the top edge, in pixels of the subtitle stream's screen. */
  public int y() {
    return bitmap.y;
  }

  /** Returns the size in pixels. */
  public Size size() {
    return bitmap.size;
  }

  /** Returns a copy with alpha. */
  public BufferedImage toImage() {
    try (NativeFrame frame = bitmap.toFrame()) {
      return Images.toImage(frame);
    }
  }

  @Override
  public String toString() {
    return size() + " at " + x() + "," + y();
  }
}
