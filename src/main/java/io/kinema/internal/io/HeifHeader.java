package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kinema.core.InvalidMediaException;
import io.kinema.internal.Errors;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/**
 * What Kinema reads itself of a HEIC or AVIF file's list of items. Boxes are found by their names,
 * since damage may have broken their sizes.
 */
public final class HeifHeader {
  public static final HeifHeader NONE = new HeifHeader(new byte[0]);

  /** How much is examined where the boxes cannot be followed. */
  private static final int FIRST_BYTES = 1 << 18;

  /** A list of items is far smaller, unless it holds the pictures themselves. */
  private static final int LARGEST = 16 << 20;

  private static final int MOST_BOXES = 4096;

  private final ByteBuffer bytes;
  private final String text;

  public HeifHeader(byte[] start) {
    bytes = ByteBuffer.wrap(start);
    text = new String(start, ISO_8859_1);
  }

  /**
   * Finds the list in a file that starts with {@code head}, wherever it lies, and refuses one that
   * FFmpeg would crash on.
   */
  public static HeifHeader read(ByteSource file, byte[] head, String name) throws IOException {
    byte[] list = Signature.isIsoMedia(head) && file.isSeekable() ? findList(file) : new byte[0];
    if (list.length == 0 && isLikely(head)) {
      list = file.isSeekable() ? file.readFully(0, FIRST_BYTES) : head;
    }
    HeifHeader header = new HeifHeader(list);
    if (header.hasEmptyPicture()) {
      throw new InvalidMediaException(
          "Cannot open " + name + ": it lists a picture that has no data");
    }
    if (!file.isSeekable() && Signature.isHeif(head) && !header.exists()) {
      throw Errors.forwardsOnly("find the list of pictures in " + name);
    }
    return header;
  }

  /** Like FFmpeg, follows the top-level boxes until it has seen a movie's index and its data. */
  private static byte[] findList(ByteSource file) throws IOException {
    Set<String> awaited = new HashSet<>(Set.of("moov", "mdat"));
    IsoBox box = IsoBox.at(file, 0, file.size());
    for (int count = 0; box != null && count < MOST_BOXES; count++) {
      if (box.type().equals("meta")) {
        long length = box.size() < IsoBox.HEADER ? LARGEST : Math.min(box.size(), LARGEST);
        byte[] list = file.readFully(box.start(), (int) length);
        if (new HeifHeader(list).exists()) {
          return list;
        }
      }
      awaited.remove(box.type());
      box = awaited.isEmpty() ? null : box.next(file);
    }
    return new byte[0];
  }

  public boolean exists() {
    return text.contains("iloc");
  }

  /** Tells whether a file that starts so has such a list, whatever its brand says. */
  private static boolean isLikely(byte[] head) {
    String start = new String(head, ISO_8859_1);
    return Signature.isHeif(head)
        || (start.contains("meta") && (start.contains("iloc") || start.contains("iinf")));
  }

  /** Tells whether an item is listed as a small copy of the main picture. */
  public boolean isPreview(int item) {
    int main = text.indexOf("pitm");
    // Version 0 of both boxes has 16-bit numbers: the item, a count of one, and what it shows.
    String link = "thmb" + (char) (item >> 8) + (char) (item & 0xff) + "\0\1";
    return main >= 0
        && main + 10 <= text.length()
        && bytes.get(main + 4) == 0
        && text.contains(link + text.substring(main + 8, main + 10));
  }

  public boolean declaresAlpha() {
    return text.contains("urn:mpeg:mpegB:cicp:systems:auxiliary:alpha")
        || text.contains("urn:mpeg:hevc:2015:auxid:1");
  }

  /** Tells whether a picture is listed without data, which is a null dereference in FFmpeg 8.0. */
  public boolean hasEmptyPicture() {
    if (!exists()) {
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
