package io.kinema.internal.io;

import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_WRITE;

import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import java.util.List;
import java.util.Map;

/** Makes an HTTP server's refusal of an output an error, which FFmpeg would pass over. */
public final class Uploads {
  private static final String ASK_FIRST = "send_expect_100";

  private Uploads() {}

  public static boolean isUpload(Endpoint endpoint) {
    return endpoint instanceof OutputSpec output
        && output.kind() == OutputSpec.Kind.URL
        && output.url().startsWith("http");
  }

  /**
   * Returns the options for each request of an upload. FFmpeg never reads the reply to one, so a
   * refusal is only seen if it is asked for up front.
   */
  public static Map<String, String> requestOptions(Endpoint endpoint) {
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
