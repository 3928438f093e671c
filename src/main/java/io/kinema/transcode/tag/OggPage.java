package io.kinema.transcode.tag;

import io.kinema.internal.io.ByteSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One page of an Ogg file: a header, a table of the lengths of its segments, and those. */
final class OggPage {
  static final int FULL_SEGMENT = 255;

  private static final int HEADER = 27;
  private static final int FLAGS_AT = 5;
  private static final int SERIAL_AT = 14;
  private static final int NUMBER_AT = 18;
  private static final int CHECKSUM_AT = 22;
  private static final int MOST_SEGMENTS = 255;
  private static final int CONTINUES = 1;
  private static final int FIRST = 2;
  private static final int LAST = 4;
  private static final int POLYNOMIAL = 0x04c11db7;
  private static final int[] CHECKSUMS =
      IntStream.range(0, 256).map(OggPage::checksumOfByte).toArray();

  final long position;
  final byte[] bytes;

  private OggPage(long position, byte[] bytes) {
    this.position = position;
    this.bytes = bytes;
  }

  /** Returns the first whole page from a position on, or null. Junk before it is passed over. */
  static @Nullable OggPage next(ByteSource file, long from) throws IOException {
    for (long at = from; at + HEADER <= file.size(); ) {
      byte[] head = Bytes.read(file, at, Math.min(HEADER + MOST_SEGMENTS, file.size() - at));
      int start = Bytes.latin(head).indexOf("OggS\0");
      if (start != 0) {
        at += start > 0 ? start : head.length - 4;
        continue;
      }
      int length = HEADER + (head[HEADER - 1] & 0xff);
      for (int segment = Math.min(length, head.length) - 1; segment >= HEADER; segment--) {
        length += head[segment] & 0xff;
      }
      byte[] page = file.readFully(at, length);
      return page.length == length ? new OggPage(at, page) : null;
    }
    return null;
  }

  long end() {
    return position + bytes.length;
  }

  long serial() {
    return Bytes.littleWord(bytes, SERIAL_AT);
  }

  boolean isFirst() {
    return (bytes[FLAGS_AT] & FIRST) != 0;
  }

  IntStream segments() {
    return IntStream.range(HEADER, HEADER + (bytes[HEADER - 1] & 0xff)).map(at -> bytes[at] & 0xff);
  }

  boolean endsAPacket() {
    return segments().reduce(FULL_SEGMENT, (earlier, later) -> later) < FULL_SEGMENT;
  }

  byte[] body() {
    return Bytes.from(bytes, HEADER + (bytes[HEADER - 1] & 0xffL));
  }

  /** Returns it under a later or earlier number. If its checksum was wrong, it still is. */
  byte[] renumbered(long by) {
    byte[] page = bytes.clone();
    Bytes.putLittleWord(page, NUMBER_AT, Bytes.littleWord(bytes, NUMBER_AT) + by);
    return withChecksum(page, Bytes.littleWord(bytes, CHECKSUM_AT) ^ checksum(bytes));
  }

  /** Returns pages for these segments, to replace those from {@code first} to {@code last}. */
  static List<byte[]> paged(int[] segments, byte[] data, OggPage first, OggPage last) {
    List<byte[]> pages = new ArrayList<>();
    for (int from = 0, at = 0; from < segments.length; from += MOST_SEGMENTS) {
      int[] own =
          Arrays.copyOfRange(segments, from, Math.min(segments.length, from + MOST_SEGMENTS));
      boolean isLast = from + own.length == segments.length;
      byte[] header = Arrays.copyOf(last.bytes, HEADER);
      int continues = from > 0 && segments[from - 1] == FULL_SEGMENT ? CONTINUES : 0;
      header[FLAGS_AT] = (byte) (continues | (isLast ? header[FLAGS_AT] & LAST : 0));
      if (!isLast) {
        // The position is 0 in headers, and -1 on a page where no packet ends.
        boolean endsPacket = IntStream.of(own).anyMatch(length -> length != FULL_SEGMENT);
        Bytes.put(header, FLAGS_AT + 1, 8, endsPacket ? 0 : -1);
      }
      long number = Bytes.littleWord(first.bytes, NUMBER_AT) + pages.size();
      Bytes.putLittleWord(header, NUMBER_AT, number);
      header[HEADER - 1] = (byte) own.length;
      byte[] table = Bytes.join(IntStream.of(own).boxed().toList(), size -> Bytes.number(size, 1));
      int until = at + IntStream.of(own).sum();
      pages.add(withChecksum(Bytes.join(header, table, Bytes.slice(data, at, until)), 0));
      at = until;
    }
    return pages;
  }

  private static byte[] withChecksum(byte[] page, long error) {
    Bytes.putLittleWord(page, CHECKSUM_AT, checksum(page) ^ error);
    return page;
  }

  private static int checksum(byte[] page) {
    int sum = 0;
    for (int at = 0; at < page.length; at++) {
      int unit = at >= CHECKSUM_AT && at < CHECKSUM_AT + 4 ? 0 : page[at] & 0xff;
      sum = (sum << 8) ^ CHECKSUMS[(sum >>> 24) ^ unit];
    }
    return sum;
  }

  private static int checksumOfByte(int unit) {
    int sum = unit << 24;
    for (int bit = 0; bit < 8; bit++) {
      sum = (sum << 1) ^ (sum < 0 ? POLYNOMIAL : 0);
    }
    return sum;
  }
}
