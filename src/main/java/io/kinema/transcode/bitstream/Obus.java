package io.kinema.transcode.bitstream;

import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.Arrays;

/** Finds units in AV1's packets and headers. */
public final class Obus {
  public static final int SEQUENCE_HEADER = 1;
  public static final int METADATA = 5;

  private Obus() {}

  /** Returns the payload of the first unit of a type, or nothing. */
  public static byte[] find(byte[] data, int type) {
    // No unit starts with a set bit, as the four bytes of an av1C record do.
    int at = data.length > 0 && data[0] < 0 ? 4 : 0;
    while (at < data.length) {
      int head = data[at];
      at += 1 + ((head >> 2) & 1);
      boolean sized = (head & 2) != 0;
      long size = sized ? 0 : data.length - at;
      for (int shift = 0; sized && shift < 56 && at < data.length; shift += 7) {
        size |= (data[at] & 0x7fL) << shift;
        sized = data[at++] < 0;
      }
      if (size < 0 || size > data.length - at) {
        break;
      }
      if (((head >> 3) & 15) == type) {
        return Arrays.copyOfRange(data, at, at + (int) size);
      }
      at += (int) size;
    }
    return new byte[0];
  }

  /** Tells whether a key frame has its stream's sequence header, as all in a track must. */
  public static boolean belongsTo(NativePacket key, Parameters stream) {
    return Arrays.equals(
        find(key.data(), SEQUENCE_HEADER), find(stream.extradata(), SEQUENCE_HEADER));
  }
}
