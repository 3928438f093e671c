package io.kinema.internal.io;

import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_WRITE;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avformat.avio_open2;

import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import io.kinema.internal.Memory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;

/**
 * Writes to a URL through one of FFmpeg's protocols. An HTTP server's refusal becomes an error,
 * which FFmpeg would pass over.
 */
public final class UrlWriter {
  private static final String ASK_FIRST = "send_expect_100";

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
    options.putAll(uploadOptions(output));
    options.putAll(output.defaults());
    options.putAll(output.options());
    return options;
  }

  public static boolean isUpload(Endpoint endpoint) {
    return endpoint instanceof OutputSpec output
        && output.kind() == OutputSpec.Kind.URL
        && output.url().startsWith("http");
  }

  /**
   * Returns the options for each request of an upload. FFmpeg never reads the reply to one, so a
   * refusal is only seen if it is asked for up front.
   */
  public static Map<String, String> uploadOptions(Endpoint endpoint) {
    if (!isUpload(endpoint)) {
      return Map.of();
    }
    Map<String, String> options =
        Map.of(ASK_FIRST, endpoint.options().getOrDefault(ASK_FIRST, "1"));
    String headers = endpoint.options().get("headers");
    return headers == null ? options : Immutable.with(options, "headers", headers);
  }

  /** Ends an upload of which a playlist muxer could not open a part, with these flags. */
  public static void reportRefusal(Endpoint endpoint, int code, int flags, Watchdog watchdog) {
    if (isUpload(endpoint)
        && code != Errors.EXIT
        && (flags & AVIO_FLAG_WRITE) != 0
        && !endpoint.options().containsKey("ignore_io_errors")) {
      watchdog.fail(Errors.of(code, "upload a part of " + endpoint.name(), List.of()));
    }
  }
}
