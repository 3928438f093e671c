package io.kinema.format;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Natives;
import io.kinema.internal.container.PacketSink;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;

/** Guards an {@link OpenOutput} against use from two threads, or after closing. */
record ContainerSink(Handle<OpenOutput> handle) implements PacketSink {
  static ContainerSink open(OutputSpec output, Header header) {
    Natives.load();
    Watchdog watchdog = new Watchdog(output);
    Handle<OpenOutput> handle =
        Handle.ofBlocking(
            "muxer", new OpenOutput(output, watchdog), OpenOutput::close, watchdog::abort);
    return Closing.onFailure(
        handle,
        () -> {
          handle.run(open -> open.start(header));
          return new ContainerSink(handle);
        });
  }

  @Override
  public void write(int stream, NativePacket packet) {
    handle.run(open -> open.write(stream, packet));
  }

  @Override
  public Rational timeBase(int stream) {
    return handle.call(open -> open.timeBase(stream));
  }

  @Override
  public void setOption(String name, String value) {
    handle.run(open -> open.setOption(name, value));
  }

  @Override
  public long bytesWritten() {
    return handle.call(OpenOutput::bytesWritten);
  }

  @Override
  public long size() {
    return handle.call(OpenOutput::size);
  }

  @Override
  public Begun dump(int index, String name) {
    return handle.call(open -> open.dump(index, name));
  }

  @Override
  public String sessionDescription() {
    return handle.call(OpenOutput::sessionDescription);
  }

  @Override
  public void writeTrailer() {
    handle.run(OpenOutput::writeTrailer);
  }

  @Override
  public void commit() {
    handle.run(OpenOutput::commit);
  }

  @Override
  public void close() {
    handle.close();
  }
}
