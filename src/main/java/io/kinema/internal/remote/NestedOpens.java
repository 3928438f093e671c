package io.kinema.internal.remote;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_READ;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_set;

import io.kinema.internal.Callbacks;
import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.io.AddressCheck;
import io.kinema.internal.io.Endpoint;
import io.kinema.internal.io.HeifHeader;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.UrlWriter;
import io.kinema.internal.io.Watchdog;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVFormatContext.Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * Intercepts what a demuxer or muxer opens by itself, such as playlists, segments and keys, to give
 * each the TLS and upload settings that FFmpeg does not pass on.
 */
public final class NestedOpens implements Callbacks.Target, AutoCloseable {
  private final Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer original;
  private final Endpoint endpoint;
  private final Map<String, String> passedOn;
  private final AddressCheck addresses;
  private final Watchdog watchdog;
  private final Pointer opaque;

  /** Null for an output. */
  private final @Nullable InputConnection connection;

  /** Checks the endpoint's own URL at once: RTSP, for one, connects to it without asking. */
  public NestedOpens(
      AVFormatContext context, Endpoint endpoint, Map<String, String> tls, Watchdog watchdog) {
    this.endpoint = endpoint;
    this.watchdog = watchdog;
    original = context.io_open();
    passedOn = new LinkedHashMap<>(tls);
    passedOn.putAll(UrlWriter.uploadOptions(endpoint));
    addresses = new AddressCheck(endpoint, !tls.isEmpty(), watchdog);
    addresses.verify(endpoint.url());
    connection = endpoint instanceof InputSpec input ? new InputConnection(input, watchdog) : null;
    opaque = Callbacks.register(this);
    Callbacks.setOpen(context, opaque);
  }

  @Override
  public int open(
      AVFormatContext context,
      PointerPointer<?> result,
      BytePointer url,
      int flags,
      @Nullable PointerPointer<?> options) {
    try (Memory memory = new Memory()) {
      addresses.verify(Memory.text(url));
      PointerPointer<?> all = options == null || options.isNull() ? memory.pointers(1) : options;
      boolean demuxerReadsThem = all.equals(options);
      int code = add(passedOn, all, memory);
      // The protocol takes its options out of the dictionary, so they are noted first.
      RemoteFile.Opener again =
          connection == null || connection.isExamined()
              ? null
              : opener(context, Memory.text(url), Dictionary.read(new AVDictionary(all.get(0))));
      code = code < 0 ? code : original.call(context, result, url, flags, all);
      if (!demuxerReadsThem) {
        av_dict_free(all);
      }
      if (code < 0) {
        UrlWriter.reportRefusal(endpoint, code, flags, watchdog);
        return code;
      }
      String location = addresses.verifyRedirect(result);
      if (connection != null && again != null) {
        connection.examine(context, result, again, location);
      }
      return connection != null && demuxerReadsThem
          ? add(connection.demuxerOptions(), all, memory)
          : code;
    }
  }

  /** Returns 0, or FFmpeg's code for a failure. */
  private static int add(Map<String, String> options, PointerPointer<?> dictionary, Memory memory) {
    int code = 0;
    for (Map.Entry<String, String> option : options.entrySet()) {
      BytePointer name = memory.string(option.getKey());
      code = Math.min(code, av_dict_set(dictionary, name, memory.string(option.getValue()), 0));
    }
    return code;
  }

  private RemoteFile.Opener opener(
      AVFormatContext context, String url, Map<String, String> options) {
    return (changed, result) -> {
      Map<String, String> all = new LinkedHashMap<>(options);
      all.putAll(changed);
      try (Memory memory = new Memory();
          Dictionary settings = Dictionary.of(all)) {
        PointerPointer<Pointer> slot = memory.pointers(1).put(0, settings.pointer());
        int code = original.call(context, result, memory.string(url), AVIO_FLAG_READ, slot);
        settings.adopt(slot);
        if (code >= 0) {
          addresses.verifyRedirect(result);
        }
        return code;
      }
    };
  }

  /** Returns the list of pictures in the input itself. */
  public HeifHeader heif() {
    return requireNonNull(connection).heif();
  }

  /** Starts to fetch bytes of the input, if it is read by ranges. */
  public void expect(long position, int length) {
    requireNonNull(connection).expect(position, length);
  }

  @Override
  public void fail(Throwable failure) {
    watchdog.fail(failure);
  }

  @Override
  public void close() {
    Callbacks.unregister(opaque);
    Closing.all(connection);
  }
}
