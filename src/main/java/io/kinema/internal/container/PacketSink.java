package io.kinema.internal.container;

import io.kinema.core.Rational;
import io.kinema.internal.media.NativePacket;

/** An open muxer. Calls take turns; {@link #close} aborts one that is blocked. */
public interface PacketSink extends AutoCloseable {
  /** Takes the data out of a packet, which the caller still closes. */
  void write(int stream, NativePacket packet);

  Rational timeBase(int stream);

  /** Sets an option of the muxer that it reads only as it ends. */
  void setOption(String name, String value);

  long bytesWritten();

  /** Returns the size of the whole output so far; negative if the muxer opens its own files. */
  long size();

  /** What FFmpeg's log knows a muxer by, and the bytes of its streams' own headers. */
  record Begun(String format, long address, long headerBytes) {}

  /** Has FFmpeg log this output and its streams. */
  Begun dump(int index, String name);

  String sessionDescription();

  /** Writes the last bytes, so that a job can complete all its outputs before it names any. */
  void writeTrailer();

  /** Writes the trailer unless that is done, and gives a file its name. */
  void commit();

  /** Frees the muxer, and discards a file that was not committed. */
  @Override
  void close();
}
