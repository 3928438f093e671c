package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/**
 * What Kinema reads itself of a HEIC or AVIF file's list of items. Boxes are found by their names,
 * since damage may have broken their sizes.
 */
public final class HeifHeader {
  /** How many bytes of a file the methods here want to see. */
  public static final int LENGTH = 1 << 18;

  private final ByteBuffer bytes;
  private final String text;

  public HeifHeader(byte[] start) {
    bytes = ByteBuffer.wrap(start);
    text = new String(start, ISO_8859_1);
  }

  /** Tells whether a file that starts so has such a list, whatever its brand says. */
  public static boolean isLikely(byte[] head) {
    String start = new String(head, ISO_8859_1);
    return Signature.isHeif(head)
        || (start.contains("meta") && (start.contains("iloc") || start.contains("iinf")));
  }

  public boolean declaresAlpha() {
    return text.contains("urn:mpeg:mpegB:cicp:systems:auxiliary:alpha")
        || text.contains("urn:mpeg:hevc:2015:auxid:1");
  }

  /**
   * Tells whether a picture is listed without any bytes, on which FFmpeg 8.0 dereferences a null
   * pointer.
   */
  public boolean hasEmptyPicture() {
    if (!text.contains("iloc")) {
      return false;
    }
    Set<Long> filled = new HashSet<>();
    try {
      if (!readPlaces(text.indexOf("iloc") + 4, filled)) {
        return false;
      }
      for (int at = text.indexOf("infe"); at >= 0; at = text.indexOf("infe", at + 4)) {
        bytes.position(at + 4);
        long id = number(number(4) >> 24 > 2 ? 4 : 2);
        int type = bytes.position() + 2;
        if ((text.startsWith("av01", type) || text.startsWith("hvc1", type))
            && !filled.contains(id)) {
          return true;
        }
      }
      return false;
    } catch (BufferUnderflowException cutShort) {
      return true;
    }
  }

  private boolean readPlaces(int start, Set<Long> filled) {
    bytes.position(start);
    long version = number(4) >> 24;
    int sizes = (int) number(2);
    int idBytes = version < 2 ? 2 : 4;
    for (long left = number(idBytes); left > 0; left--) {
      long id = number(idBytes);
      number((version > 0 ? 4 : 2) + (sizes >> 4 & 15));
      // FFmpeg reads one extent whatever the count, and refuses a count above that.
      if (number(2) > 1) {
        return false;
      }
      number(sizes >> 12);
      if ((int) number(sizes >> 8 & 15) != 0) {
        filled.add(id);
      } else {
        filled.remove(id);
      }
    }
    return true;
  }

  private long number(int length) {
    long value = 0;
    for (int i = 0; i < length; i++) {
      value = value << 8 | (bytes.get() & 0xff);
    }
    return value;
  }
}
