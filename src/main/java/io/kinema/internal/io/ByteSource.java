package io.kinema.internal.io;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.jspecify.annotations.Nullable;

/** Bytes that Java reads for a demuxer. */
public interface ByteSource extends Closeable {
  /** Reads at least one byte at {@code position}; -1 at the end. Never keeps {@code into}. */
  int read(long position, ByteBuffer into) throws IOException;

  /** Returns the length in bytes; only for a seekable source. */
  long size() throws IOException;

  default boolean isSeekable() {
    return true;
  }

  /** Tells a demuxer that wants to seek whether it may, or must stay where it is. */
  default boolean reaches(long position) throws IOException {
    return true;
  }

  /** Returns the file on the local disk that this is, if it is one. */
  default @Nullable FileChannel localFile() {
    return null;
  }

  /** Returns up to {@code length} bytes from {@code position} on; fewer only at the end. */
  default byte[] readFully(long position, int length) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    ByteBuffer chunk = ByteBuffer.allocate(Math.min(length, 1 << 16));
    while (all.size() < length) {
      chunk.clear().limit(Math.min(chunk.capacity(), length - all.size()));
      if (read(position + all.size(), chunk) <= 0) {
        break;
      }
      all.write(chunk.array(), 0, chunk.position());
    }
    return all.toByteArray();
  }

  /** Tells whether these characters, one byte each, stand at a position. */
  default boolean has(long position, String text) throws IOException {
    return Signature.has(readFully(position, text.length()), 0, text);
  }

  /** Returns a view from the start, which needs no closing. */
  default InputStream asStream() {
    return new InputStream() {
      private long position;

      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count =
            length == 0 ? 0 : ByteSource.this.read(position, ByteBuffer.wrap(into, offset, length));
        position += Math.max(0, count);
        return count;
      }
    };
  }

  @Override
  default void close() throws IOException {}
}
