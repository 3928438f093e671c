package io.kinema.internal.media;

import io.kinema.core.Orientation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.Stream;

/** Converts between FFmpeg's 3x3 display matrix and {@link Orientation}. */
public final class DisplayMatrix {
  private DisplayMatrix() {}

  /** Returns the nearest of the eight orientations. */
  public static Orientation read(byte[] matrix) {
    if (matrix.length < 36) {
      return Orientation.UPRIGHT;
    }
    ByteBuffer cells = ByteBuffer.wrap(matrix).order(ByteOrder.nativeOrder());
    long a = cells.getInt(0);
    long b = cells.getInt(4);
    long c = cells.getInt(12);
    long d = cells.getInt(16);
    if (Math.abs(b) > Math.abs(a)) {
      if (b > 0) {
        return c > 0 ? Orientation.MIRROR_TURN_270 : Orientation.TURN_90;
      }
      return c < 0 ? Orientation.MIRROR_TURN_90 : Orientation.TURN_270;
    }
    if (a < 0) {
      return d < 0 ? Orientation.TURN_180 : Orientation.MIRROR;
    }
    return d < 0 ? Orientation.MIRROR_TURN_180 : Orientation.UPRIGHT;
  }

  public static byte[] write(Orientation orientation) {
    int cos = (int) Math.round(Math.cos(Math.toRadians(orientation.degrees()))) << 16;
    int sin = (int) Math.round(Math.sin(Math.toRadians(orientation.degrees()))) << 16;
    int flip = orientation.mirrored() ? -1 : 1;
    return ByteBuffer.allocate(36)
        .order(ByteOrder.nativeOrder())
        .putInt(0, flip * cos)
        .putInt(4, flip * sin)
        .putInt(12, -sin)
        .putInt(16, cos)
        .putInt(32, 1 << 30)
        .array();
  }

  /** Returns the orientation that does what two do, one after the other. */
  public static Orientation then(Orientation first, Orientation second) {
    // A mirror reverses the rotation before it.
    int turned = second.degrees() + (second.mirrored() ? -first.degrees() : first.degrees());
    boolean mirrored = first.mirrored() != second.mirrored();
    return Stream.of(Orientation.values())
        .filter(sum -> sum.degrees() == Math.floorMod(turned, 360) && sum.mirrored() == mirrored)
        .findFirst()
        .orElseThrow();
  }

  /** Returns the filters that make a picture upright; none if it is. */
  public static String filters(Orientation orientation) {
    String turn =
        switch (orientation) {
          case UPRIGHT -> "";
          case MIRROR -> "hflip";
          case TURN_180 -> "hflip,vflip";
          case MIRROR_TURN_180 -> "vflip";
          case MIRROR_TURN_270 -> "transpose=cclock_flip";
          case TURN_90 -> "transpose=clock";
          case MIRROR_TURN_90 -> "transpose=clock_flip";
          case TURN_270 -> "transpose=cclock";
        };
    return turn.isEmpty() ? "" : turn + ",sidedata=delete:DISPLAYMATRIX";
  }
}
