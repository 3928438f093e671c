package io.kinema.format.mux;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Natives;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;

/** An open muxer. Calls take turns; {@link #close} aborts one that is blocked. */
public final class PacketSink implements AutoCloseable {
  /** What FFmpeg's log knows a muxer by, and the bytes of its streams' own headers. */
  public record Begun(String format, long address, long headerBytes) {}

  private final Handle<OpenOutput> handle;

  private PacketSink(Handle<OpenOutput> handle) {
    this.handle = handle;
  }

  /** Opens an output and writes its header. */
  public static PacketSink open(OutputSpec output, Header header) {
    Natives.load();
    Watchdog watchdog = new Watchdog(output);
    Handle<OpenOutput> handle =
        Handle.ofBlocking(
            "muxer", new OpenOutput(output, watchdog), OpenOutput::close, watchdog::abort);
    Closing.runOrClose(handle, () -> handle.run(open -> open.start(header)));
    return new PacketSink(handle);
  }

  /** Takes the data out of a packet, which the caller still closes. */
  public void write(int stream, NativePacket packet) {
    handle.run(open -> open.write(stream, packet));
  }

  public Rational timeBase(int stream) {
    return handle.call(open -> open.timeBase(stream));
  }

  /** Sets an option of the muxer that it reads only as it ends. */
  public void setOption(String name, String value) {
    handle.run(open -> open.setOption(name, value));
  }

  public long bytesWritten() {
    return handle.call(OpenOutput::bytesWritten);
  }

  /** Returns the size of the whole output so far; negative if the muxer opens its own files. */
  public long size() {
    return handle.call(OpenOutput::size);
  }

  /** Has FFmpeg log this output and its streams. */
  public Begun dump(int index, String name) {
    return handle.call(open -> open.dump(index, name));
  }

  public String sessionDescription() {
    return handle.call(OpenOutput::sessionDescription);
  }

  /** Writes the last bytes, so that a job can complete all its outputs before it names any. */
  public void writeTrailer() {
    handle.run(OpenOutput::writeTrailer);
  }

  /** Writes the trailer unless that is done, and gives a file its name. */
  public void commit() {
    handle.run(OpenOutput::commit);
  }

  /** Frees the muxer, and discards a file that was not committed. */
  @Override
  public void close() {
    handle.close();
  }
}
