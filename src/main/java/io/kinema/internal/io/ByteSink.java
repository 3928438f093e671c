package io.kinema.internal.io;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Bytes that Java writes for a muxer. Closing without {@link #commit} discards what it can. */
public interface ByteSink extends ByteSource {
  /** Writes all of {@code bytes} at {@code position}. Never keeps the buffer. */
  void write(long position, ByteBuffer bytes) throws IOException;

  /** Makes what was written final. */
  default void commit() throws IOException {}

  /** Writes up to {@code length} bytes of a source, and returns how many; none only at its end. */
  default long copy(long position, ByteSource source, long from, int length) throws IOException {
    byte[] bytes = source.readFully(from, Math.min(length, 1 << 18));
    write(position, ByteBuffer.wrap(bytes));
    return bytes.length;
  }
}
