package io.kinema.internal.image;

import io.kinema.core.Orientation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** Reads single values from the first directory of a TIFF file. EXIF data has the same form. */
public final class Exif {
  static final int COMPRESSION = 259;
  private static final int ORIENTATION = 274;
  private static final int ENTRY_BYTES = 12;
  private static final short TYPE_SHORT = 3;

  private Exif() {}

  /** Anything but a valid tag counts as upright, as in viewers. */
  public static Orientation orientation(ByteBuffer tiff) {
    int value = number(tiff, ORIENTATION);
    List<Orientation> byNumber = List.of(Orientation.values());
    return value >= 1 && value <= 8 ? byNumber.get(value - 1) : Orientation.UPRIGHT;
  }

  /** Returns the number of a tag, or -1. */
  static int number(ByteBuffer data, int tag) {
    try {
      // Some writers keep the "Exif\0\0" that JPEG has in front.
      ByteBuffer tiff = data.get(0) == 'E' ? data.slice(6, data.limit() - 6) : data.slice();
      tiff.order(tiff.get(0) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
      int directory = tiff.getInt(4);
      for (int entry = 0; entry < tiff.getChar(directory); entry++) {
        int at = directory + 2 + entry * ENTRY_BYTES;
        if (tiff.getChar(at) == tag) {
          return tiff.getShort(at + 2) == TYPE_SHORT ? tiff.getChar(at + 8) : tiff.getInt(at + 8);
        }
      }
      return -1;
    } catch (IndexOutOfBoundsException damaged) {
      return -1;
    }
  }
}
