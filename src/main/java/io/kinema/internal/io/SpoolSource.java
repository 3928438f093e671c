package io.kinema.internal.io;

import io.kinema.core.LimitExceededException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** Makes a stream seekable by copying as much of it as is needed to a nameless temporary file. */
final class SpoolSource implements ByteSource {
  private final ByteSource stream;
  private final InputSpec input;
  private final FileChannel spool;
  private final ByteBuffer chunk = ByteBuffer.allocate(1 << 16);
  private long length;
  private boolean complete;

  SpoolSource(ByteSource stream, InputSpec input) throws IOException {
    this.stream = stream;
    this.input = input;
    spool = temporaryFile();
  }

  static FileChannel temporaryFile() throws IOException {
    return FileChannel.open(
        Files.createTempFile("kinema-", ".spool"),
        StandardOpenOption.READ,
        StandardOpenOption.WRITE,
        StandardOpenOption.DELETE_ON_CLOSE);
  }

  @Override
  public int read(long position, ByteBuffer into) throws IOException {
    fillPast(position);
    return spool.read(into, position);
  }

  @Override
  public long size() throws IOException {
    fillPast(Long.MAX_VALUE);
    return length;
  }

  private void fillPast(long position) throws IOException {
    while (!complete && length <= position) {
      complete = stream.read(length, chunk.clear()) < 0;
      if (length + chunk.flip().remaining() > input.limits().spoolBytes()) {
        throw new LimitExceededException(
            "Cannot read %s: it needs seeking, and is longer than the limit of %s spooled bytes (Limits.withSpoolBytes)"
                .formatted(input.name(), input.limits().spoolBytes()));
      }
      while (chunk.hasRemaining()) {
        length += spool.write(chunk, length);
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (stream) {
      spool.close();
    }
  }
}
