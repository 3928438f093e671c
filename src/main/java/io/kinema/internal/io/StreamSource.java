package io.kinema.internal.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.Callable;

/** An {@code InputStream}, read forwards only. Its first bytes are kept for examining. */
final class StreamSource implements ByteSource {
  static final int KEPT = 1 << 16;

  private final InputStream stream;
  private final Watchdog watchdog;
  private final boolean owned;
  private final byte[] head = new byte[KEPT];
  private final byte[] chunk = new byte[1 << 16];
  private long consumed;
  private boolean ended;

  StreamSource(InputStream stream, Watchdog watchdog, boolean owned) {
    this.stream = stream;
    this.watchdog = watchdog;
    this.owned = owned;
  }

  @Override
  public int read(long position, ByteBuffer into) throws IOException {
    while (position > consumed && !ended) {
      fetch((int) Math.min(chunk.length, position - consumed));
    }
    if (position < consumed) {
      if (position >= KEPT) {
        throw new IOException("the stream cannot go back; Input.spooled() allows that");
      }
      int count = (int) Math.min(into.remaining(), Math.min(consumed, KEPT) - position);
      into.put(head, (int) position, count);
      return count;
    }
    int count = ended ? -1 : fetch(Math.min(chunk.length, into.remaining()));
    if (count > 0) {
      into.put(chunk, 0, count);
    }
    return count;
  }

  private int fetch(int wanted) throws IOException {
    int count = watchdog.await(() -> untilNonZero(() -> stream.read(chunk, 0, wanted)));
    if (count > wanted) {
      throw new IOException(
          "the stream claims " + count + " bytes where " + wanted + " were asked for");
    }
    if (count < 0) {
      ended = true;
      return -1;
    }
    if (consumed < KEPT) {
      System.arraycopy(chunk, 0, head, (int) consumed, (int) Math.min(count, KEPT - consumed));
    }
    consumed += count;
    return count;
  }

  /** Repeats a read that gives no bytes, which FFmpeg would take for the end. */
  static int untilNonZero(Callable<Integer> read) throws Exception {
    for (int attempt = 0; ; attempt++) {
      int count = read.call();
      if (count != 0) {
        return count;
      }
      Thread.sleep(attempt < 100 ? 0 : 1);
    }
  }

  @Override
  public long size() {
    return -1;
  }

  @Override
  public boolean isSeekable() {
    return false;
  }

  @Override
  public void close() throws IOException {
    if (owned) {
      stream.close();
    }
  }
}
