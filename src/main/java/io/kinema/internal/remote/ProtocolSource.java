package io.kinema.internal.remote;

import static org.bytedeco.ffmpeg.global.avformat.avio_read;
import static org.bytedeco.ffmpeg.global.avformat.avio_seek;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;

import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.HeifHeader;
import io.kinema.internal.io.Signature;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.bytedeco.ffmpeg.avformat.AVIOContext;

/** Lets Java look at bytes that one of FFmpeg's protocols has opened. */
record ProtocolSource(AVIOContext io) implements ByteSource {
  /** So much stays in the buffer of a connection that cannot go back. */
  private static final int BUFFERED = 1 << 15;

  /** Reads the list of pictures, if the bytes have one, and goes back to their start. */
  HeifHeader heifHeader(String name) throws IOException {
    byte[] head = readFully(0, 16);
    if (Signature.isIsoMedia(head)) {
      head = readFully(0, Signature.isHeif(head) && !isSeekable() ? BUFFERED - 1 : 512);
    }
    HeifHeader header = HeifHeader.read(this, head, name);
    if (avio_seek(io, 0, 0) < 0) {
      throw new IOException("it cannot go back to its start");
    }
    return header;
  }

  /** Returns the first few bytes, which stay in the buffer, and goes back to them. */
  byte[] peek(int length) throws IOException {
    byte[] head = readFully(0, length);
    return avio_seek(io, 0, 0) >= 0 ? head : new byte[0];
  }

  /** A failure reads as the end; the demuxer then meets it too, and reports it. */
  @Override
  public int read(long position, ByteBuffer into) {
    byte[] chunk = new byte[into.remaining()];
    int count = avio_seek(io, position, 0) < 0 ? -1 : avio_read(io, chunk, chunk.length);
    if (count <= 0) {
      return -1;
    }
    into.put(chunk, 0, count);
    return count;
  }

  @Override
  public long size() {
    long size = avio_size(io);
    return size < 0 ? Long.MAX_VALUE : size;
  }

  @Override
  public boolean isSeekable() {
    return io.seekable() != 0;
  }
}
