package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Recognises files by their first bytes, without native code. */
public final class Signature {
  /** How many bytes the methods here want to see. */
  public static final int LENGTH = 2048;

  private static final Set<String> FIRST_BOXES =
      Set.of("ftyp", "mdat", "free", "wide", "skip", "pnot", "moov");

  private static final int LARGEST_OGG_PAGE = 1 << 16;
  private static final int CONVINCING_MP3_FRAMES = 8;
  private static final List<Integer> MPEG1_KILOBITS =
      List.of(0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0);
  private static final List<Integer> MPEG2_KILOBITS =
      List.of(0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0);

  private Signature() {}

  public static boolean has(byte[] head, int at, String text) {
    return head.length >= at + text.length()
        && new String(head, at, text.length(), ISO_8859_1).equals(text);
  }

  public static boolean isWebp(byte[] head) {
    return has(head, 0, "RIFF") && has(head, 8, "WEBP");
  }

  /** Tells MP4, QuickTime, HEIF and their kin. */
  public static boolean isIsoMedia(byte[] head) {
    return head.length >= 8 && FIRST_BOXES.contains(new String(head, 4, 4, ISO_8859_1));
  }

  /** Tells a HEIC or AVIF picture by its major brand. */
  public static boolean isHeif(byte[] head) {
    return has(head, 4, "ftyp")
        && Stream.of("heic", "heix", "heim", "heis", "hevc", "mif1", "msf1", "avif", "avis")
            .anyMatch(brand -> has(head, 8, brand));
  }

  /** Tells whether these bytes hold more MP3 frames in a row than chance would give. */
  public static boolean hasMp3Frames(byte[] bytes) {
    for (int start = 0; start < bytes.length; start++) {
      int frames = 0;
      for (int at = start, length; (length = mp3FrameLength(bytes, at)) > 0; at += length) {
        if (++frames == CONVINCING_MP3_FRAMES) {
          return true;
        }
      }
    }
    return false;
  }

  /** Returns 0 unless a header of layer III is there. */
  private static int mp3FrameLength(byte[] bytes, int at) {
    if (at + 4 > bytes.length || bytes[at] != (byte) 0xff || (bytes[at + 1] & 0xe6) != 0xe2) {
      return 0;
    }
    // Version 3 is MPEG-1; 2 and 0 have half and a quarter of its sample rates.
    int version = bytes[at + 1] >> 3 & 3;
    int rate =
        List.of(44100, 48000, 32000, 0).get(bytes[at + 2] >> 2 & 3)
            / List.of(4, 1 << 16, 2, 1).get(version);
    int kilobits = (version == 3 ? MPEG1_KILOBITS : MPEG2_KILOBITS).get(bytes[at + 2] >> 4 & 15);
    return rate == 0 || kilobits == 0
        ? 0
        : (version == 3 ? 144_000 : 72_000) * kilobits / rate + (bytes[at + 2] >> 1 & 1);
  }

  /**
   * Tells whether an Ogg file ends in another stream than those that it starts with, as when songs
   * are recorded one after another.
   */
  public static boolean isChainedOgg(ByteSource file, byte[] head) throws IOException {
    if (!has(head, 0, "OggS") || !file.isSeekable() || file.size() <= 0) {
      return false;
    }
    byte[] end = file.readFully(Math.max(0, file.size() - LARGEST_OGG_PAGE), LARGEST_OGG_PAGE);
    String tail = new String(end, ISO_8859_1);
    int page = tail.lastIndexOf("OggS\0");
    // A page has its stream's serial number in the four bytes from 14 on.
    return page >= 0
        && page + 18 <= tail.length()
        && !new String(head, ISO_8859_1).contains(tail.substring(page + 14, page + 18));
  }

  /** Says what a file that is no media is instead, if its start tells. */
  public static Optional<String> describeNonMedia(byte[] head) {
    if (head.length == 0) {
      return Optional.of("it is empty");
    }
    if (has(head, 0, "%PDF-")) {
      return Optional.of("it is a PDF document, not media; render its pages to images first");
    }
    for (byte unit : head) {
      if (unit >= 0 && unit < ' ' && "\t\n\r\f".indexOf(unit) < 0) {
        return Optional.empty();
      }
    }
    String text = new String(head, ISO_8859_1).toLowerCase(Locale.ROOT);
    if (text.contains("<html") || text.contains("<!doctype html")) {
      return Optional.of("it is an HTML page, not media; a download may have failed");
    }
    return Optional.of("it is a text file, not media");
  }

  /** Tells whether a demuxer will have to seek back. Formats that can be endless never do. */
  static boolean needsSeeking(ByteSource stream) throws IOException {
    byte[] head = stream.readFully(0, 16);
    if (head.length < 16) {
      return false;
    }
    if (isIsoMedia(head)) {
      return isHeif(head) || !hasIndexFirst(stream);
    }
    int declared = ByteBuffer.wrap(head).getInt(4);
    boolean finishedAvi =
        has(head, 0, "RIFF") && has(head, 8, "AVI ") && declared != 0 && declared != -1;
    return finishedAvi
        || Stream.of("caff", "MAC ", "\0\0\1\0", "II*\0", "MM\0*")
            .anyMatch(magic -> has(head, 0, magic));
  }

  private static boolean hasIndexFirst(ByteSource stream) throws IOException {
    IsoBox box = IsoBox.at(stream, 0, StreamSource.KEPT);
    while (box != null && !box.type().matches("moov|mdat|meta")) {
      box = box.next(stream);
    }
    return box != null && box.type().equals("moov");
  }
}
