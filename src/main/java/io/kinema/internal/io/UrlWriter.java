package io.kinema.internal.io;

import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_WRITE;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avformat.avio_open2;

import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;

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
    new AddressCheck(output, !Tls.options(output).isEmpty(), watchdog).verify(output.url());
    String url = Memory.checkText(output.url());
    int code = avio_open2(io, url, AVIO_FLAG_WRITE, interrupt, options.pointer());
    Closing.runOrClose(() -> avio_closep(io), () -> watchdog.check(code, step));
    return io;
  }

  /** Returns the options for connecting: the user's, over the safe defaults. */
  public static Map<String, String> options(OutputSpec output) {
    Map<String, String> options = new LinkedHashMap<>(Protocols.confine(output));
    options.putAll(Tls.options(output));
    options.putAll(Uploads.requestOptions(output));
    options.putAll(output.defaults());
    options.putAll(output.options());
    return options;
  }
}
