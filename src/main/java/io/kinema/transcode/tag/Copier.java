package io.kinema.transcode.tag;

import io.kinema.internal.io.ByteSink;
import io.kinema.internal.io.ByteSource;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.LongConsumer;

/** Writes a file anew from its start: most bytes as they are, and some in place of others. */
public final class Copier {
  /** Between two reports of progress. */
  private static final int STEP = 16 << 20;

  private final ByteSource file;
  private final ByteSink sink;
  private final LongConsumer onProgress;
  private long read;
  private long written;

  /** {@code onProgress} gets the position in the old file, and may throw. */
  public Copier(ByteSource file, ByteSink sink, LongConsumer onProgress) {
    this.file = file;
    this.sink = sink;
    this.onProgress = onProgress;
  }

  /** Copies up to {@code from}, and writes other bytes for those from there to {@code until}. */
  void replace(long from, long until, byte[] bytes) throws IOException {
    copyUntil(from);
    sink.write(written, ByteBuffer.wrap(bytes));
    written += bytes.length;
    read = until;
    onProgress.accept(read);
  }

  void copyUntil(long position) throws IOException {
    while (read < position) {
      long count = sink.copy(written, file, read, (int) Math.min(STEP, position - read));
      if (count <= 0) {
        throw new EOFException("the input got shorter while it was being copied");
      }
      read += count;
      written += count;
      onProgress.accept(read);
    }
  }
}
