package io.kinema.internal.io;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Bytes that Java writes for a muxer. Closing it without {@link #commit} discards what can be
 * discarded.
 */
public interface ByteSink extends ByteSource {
  /** Writes all of {@code bytes} at {@code position}. Never keeps the buffer. */
  void write(long position, ByteBuffer bytes) throws IOException;

  /** Makes what was written final. */
  void commit() throws IOException;
}
