package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Where a box lies in an MP4, QuickTime or HEIF file, according to its header. In a damaged file,
 * the size may be anything.
 *
 * @param body where its header ends
 * @param size of header and body together
 * @param limit where the row of boxes that it stands in ends
 */
public record IsoBox(String type, long start, long body, long size, long limit) {
  public static final int HEADER = 8;

  /** A size of 1 says that the real one follows the type, in eight bytes. */
  private static final int LONG_HEADER = 16;

  /** Reads the header at a position, and no byte from {@code limit} on. Null if there is none. */
  public static @Nullable IsoBox at(ByteSource file, long start, long limit) throws IOException {
    if (limit - start < HEADER) {
      return null;
    }
    byte[] header = file.readFully(start, (int) Math.min(LONG_HEADER, limit - start));
    if (header.length < HEADER) {
      return null;
    }
    String type = new String(header, 4, 4, ISO_8859_1);
    long stated = Integer.toUnsignedLong(ByteBuffer.wrap(header).getInt());
    if (stated == 1 && header.length == LONG_HEADER) {
      long size = ByteBuffer.wrap(header).getLong(HEADER);
      return new IsoBox(type, start, start + LONG_HEADER, size, limit);
    }
    return new IsoBox(type, start, start + HEADER, stated == 0 ? limit - start : stated, limit);
  }

  /** Reads the header of the box that follows. Null if there is none, or this one is not whole. */
  public @Nullable IsoBox next(ByteSource file) throws IOException {
    return isWhole() ? at(file, end(), limit) : null;
  }

  public boolean isWhole() {
    return size >= body - start && size <= limit - start;
  }

  public long end() {
    return start + size;
  }
}
