package io.kinema.internal.io;

import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_WRITE;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avformat.avio_flush;
import static org.bytedeco.ffmpeg.global.avformat.avio_open2;
import static org.bytedeco.ffmpeg.global.avformat.avio_write;

import io.kinema.internal.Callbacks;
import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;
import org.bytedeco.javacpp.Pointer;

/** Writes to a URL through one of FFmpeg's protocols. */
public final class UrlWriter {
  private UrlWriter() {}

  /** Connects, and returns the I/O context with the options that the protocol did not take. */
  public static AVIOContext open(
      OutputSpec output, Dictionary options, AVIOInterruptCB interrupt, Watchdog watchdog) {
    Protocols.requireAllowed(output);
    Protocols.requirePresent(output, true);
    AVIOContext io = new AVIOContext(null);
    String step = "open " + output.name();
    watchdog.begin(step);
    if (!Tls.options(output).isEmpty()) {
      new AddressCheck(output, watchdog).verify(output.url());
    }
    int code =
        avio_open2(
            io, Memory.checkText(output.url()), AVIO_FLAG_WRITE, interrupt, options.pointer());
    return Closing.onFailure(
        () -> avio_closep(io),
        () -> {
          watchdog.check(code, step);
          return io;
        });
  }

  /** Returns the options for connecting: the user's, over the safe defaults. */
  public static Map<String, String> options(OutputSpec output) {
    Map<String, String> options = new LinkedHashMap<>(Protocols.confine(output));
    options.putAll(Tls.options(output));
    // FFmpeg never reads the reply to an upload, so a refusal is only seen if it is asked for up
    // front.
    if (NestedOpens.isUpload(output)) {
      options.put("send_expect_100", "1");
    }
    options.putAll(output.defaults());
    options.putAll(output.options());
    return options;
  }

  static void write(OutputSpec output, byte[] bytes) {
    Natives.load();
    Watchdog watchdog = new Watchdog(output);
    Pointer opaque = Callbacks.register(watchdog);
    try (watchdog;
        Memory memory = new Memory();
        Dictionary options = Dictionary.of(options(output))) {
      AVIOInterruptCB interrupt = new AVIOInterruptCB(memory.allocate(16));
      Callbacks.setInterrupt(interrupt, opaque);
      AVIOContext io = open(output, options, interrupt, watchdog);
      for (String name : Dictionary.read(options.pointer()).keySet()) {
        if (output.options().containsKey(name)) {
          IllegalArgumentException unused =
              Options.unknown(name, "the output " + output.name(), Options.namesOf(io));
          avio_closep(io);
          throw unused;
        }
      }
      avio_write(io, bytes, bytes.length);
      avio_flush(io);
      watchdog.check(Math.min(io.error(), avio_closep(io)), "write " + output.name());
    } finally {
      Callbacks.unregister(opaque);
    }
  }
}
