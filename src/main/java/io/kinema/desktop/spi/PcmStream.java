package io.kinema.desktop.spi;

import io.kinema.core.MediaException;
import io.kinema.frame.AudioFrame;
import io.kinema.track.AudioReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;

/**
 * A reader's samples as little-endian 16-bit bytes. Closing it closes the reader and its source.
 */
final class PcmStream extends InputStream {
  private final AudioReader reader;
  private final Closeable source;
  private ByteBuffer pending = ByteBuffer.allocate(0);

  PcmStream(AudioReader reader, Closeable source) {
    this.reader = reader;
    this.source = source;
  }

  @Override
  public int read() throws IOException {
    return fill() ? pending.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    int done = 0;
    while (done < length && fill()) {
      int count = Math.min(length - done, pending.remaining());
      pending.get(into, offset + done, count);
      done += count;
    }
    return done == 0 && length > 0 ? -1 : done;
  }

  private boolean fill() throws IOException {
    if (pending.hasRemaining()) {
      return true;
    }
    try (AudioFrame frame = reader.read().orElse(null)) {
      if (frame == null) {
        return false;
      }
      short[] samples = frame.toShorts();
      pending = ByteBuffer.allocate(2 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
      pending.asShortBuffer().put(samples);
      return true;
    } catch (MediaException | IllegalStateException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  @Override
  public int available() {
    return pending.remaining();
  }

  @Override
  public void close() throws IOException {
    try (source) {
      reader.close();
    }
  }
}
