package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avformat.avio_flush;
import static org.bytedeco.ffmpeg.global.avformat.avio_write;

import io.kinema.internal.Callbacks;
import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import java.io.OutputStream;
import java.util.Arrays;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** A connection by one of FFmpeg's protocols that sends each write at once. Not thread-safe. */
public final class UrlStream extends OutputStream {
  private final String step;
  private final Watchdog watchdog;
  private final Pointer opaque;
  private final Memory memory = new Memory();
  private @Nullable AVIOContext io;

  public UrlStream(OutputSpec output) {
    Natives.load();
    step = "write " + output.name();
    watchdog = new Watchdog(output);
    opaque = Callbacks.register(watchdog);
    Closing.runOrClose(this, () -> connect(output));
  }

  private void connect(OutputSpec output) {
    try (Dictionary options = Dictionary.of(UrlWriter.options(output))) {
      AVIOInterruptCB interrupt = new AVIOInterruptCB(memory.allocate(16));
      Callbacks.setInterrupt(interrupt, opaque);
      io = UrlWriter.open(output, options, interrupt, watchdog);
      for (String name : Dictionary.read(options.pointer()).keySet()) {
        if (output.options().containsKey(name)) {
          throw Options.unknown(name, "the output " + output.name(), Options.namesOf(io));
        }
      }
    }
  }

  @Override
  public void write(int unit) {
    write(new byte[] {(byte) unit}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    AVIOContext open = requireNonNull(io);
    watchdog.begin(step);
    avio_write(open, Arrays.copyOfRange(bytes, offset, offset + length), length);
    avio_flush(open);
    watchdog.check(open.error(), step);
  }

  @Override
  public void close() {
    AVIOContext open = io;
    io = null;
    try (watchdog;
        memory) {
      if (open != null) {
        watchdog.check(avio_closep(open), step);
      }
    } finally {
      Callbacks.unregister(opaque);
    }
  }
}
