package io.kinema.internal.io;

import static java.util.Objects.requireNonNullElse;
import static org.bytedeco.ffmpeg.avformat.AVFormatContext.AVFMT_FLAG_CUSTOM_IO;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOFILE;
import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_READ;
import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_WRITE;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_SEARCH_CHILDREN;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_set;
import static org.bytedeco.ffmpeg.global.avutil.av_free;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_get;

import io.kinema.internal.Callbacks;
import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Errors;
import io.kinema.internal.Memory;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * Passes TLS and upload settings on to the playlists, segments and keys that a demuxer or muxer
 * opens: FFmpeg does not. It also examines an input's first bytes before the demuxer does.
 */
public final class NestedOpens implements Callbacks.Target, AutoCloseable {
  private final AVFormatContext
          .Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer
      original;
  private final Map<String, String> tls;
  private final Map<String, String> passedOn;
  private final boolean uploads;
  private final AddressCheck addresses;
  private final Endpoint endpoint;
  private final Watchdog watchdog;
  private final Pointer opaque;

  /** Null until an input's first bytes are examined. */
  private @Nullable HeifHeader heif;

  private @Nullable ByteSource remote;
  private @Nullable CustomIo remoteIo;
  private @Nullable FragmentIndex fragments;

  public NestedOpens(
      AVFormatContext context, Endpoint endpoint, Map<String, String> tls, Watchdog watchdog) {
    addresses = new AddressCheck(endpoint, watchdog);
    this.original = context.io_open();
    this.tls = tls;
    uploads = isUpload(endpoint);
    passedOn = new LinkedHashMap<>(tls);
    if (uploads) {
      passedOn.put("send_expect_100", endpoint.options().getOrDefault("send_expect_100", "1"));
      if (endpoint.options().containsKey("headers")) {
        passedOn.put("headers", endpoint.options().get("headers"));
      }
    }
    this.endpoint = endpoint;
    this.watchdog = watchdog;
    opaque = Callbacks.register(this);
    Callbacks.setOpen(context, opaque);
  }

  /** Tells an output to an HTTP server, whose refusals a playlist muxer would pass over. */
  public static boolean isUpload(Endpoint endpoint) {
    return endpoint instanceof OutputSpec output
        && output.kind() == OutputSpec.Kind.URL
        && output.url().startsWith("http");
  }

  @Override
  public int open(
      AVFormatContext context,
      PointerPointer<?> result,
      BytePointer url,
      int flags,
      @Nullable PointerPointer<?> options) {
    try (Memory memory = new Memory()) {
      PointerPointer<?> all = options == null || options.isNull() ? memory.pointers(1) : options;
      verify(Memory.text(url));
      int code = 0;
      for (Map.Entry<String, String> option : passedOn.entrySet()) {
        code =
            Math.min(
                code,
                av_dict_set(
                    all, memory.string(option.getKey()), memory.string(option.getValue()), 0));
      }
      RemoteFile.Opener again =
          opener(context, Memory.text(url), Dictionary.read(new AVDictionary(all.get(0))));
      code = code < 0 ? code : original.call(context, result, url, flags, all);
      if (!all.equals(options)) {
        av_dict_free(all);
      }
      if (code >= 0) {
        examine(context, result, again, verifyRedirect(result, memory));
        // What the protocol has left of the options goes to the demuxer.
        if (fragments != null && all.equals(options)) {
          code =
              Math.min(
                  code,
                  av_dict_set(
                      all,
                      memory.string(FragmentIndex.OPTION),
                      memory.string(FragmentIndex.ON),
                      0));
        }
      } else if (uploads
          && code != Errors.EXIT
          && (flags & AVIO_FLAG_WRITE) != 0
          && !endpoint.options().containsKey("ignore_io_errors")) {
        watchdog.fail(Errors.of(code, "upload a part of " + endpoint.name(), List.of()));
      }
      return code;
    }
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
          verifyRedirect(result, memory);
        }
        return code;
      }
    };
  }

  /** Returns the list of pictures in the input itself. */
  public HeifHeader heif() {
    return requireNonNullElse(heif, HeifHeader.NONE);
  }

  /** Datagrams, and data that is named as another format, are not held up for this. */
  private void examine(
      AVFormatContext context, PointerPointer<?> result, RemoteFile.Opener again, String location) {
    if (heif != null || !(endpoint instanceof InputSpec input)) {
      return;
    }
    AVIOContext io = new AVIOContext(result.get(0));
    boolean other =
        context.iformat() != null && !Memory.text(context.iformat().name()).startsWith("mov");
    Closing.runOrClose(
        () -> {
          // Once there is a remote file, that closes the connection.
          if (remote != null) {
            result.put(0, null);
          }
          avio_closep(result);
        },
        () -> {
          try {
            ProtocolSource opened = new ProtocolSource(io);
            // Such a demuxer would close what it opened, as if it were FFmpeg's own.
            boolean opensItself =
                context.iformat() != null && (context.iformat().flags() & AVFMT_NOFILE) != 0;
            ByteSource file =
                opensItself ? null : RemoteFile.inPlaceOf(opened, again, location, input, watchdog);
            remote = file;
            fragments = file instanceof RangeSource ? FragmentIndex.of(file, input) : null;
            heif =
                other || io.max_packet_size() != 0
                    ? HeifHeader.NONE
                    : file != null
                        ? HeifHeader.read(file, file.readFully(0, 512), input.name())
                        : opened.heifHeader(input.name());
            if (file != null) {
              remoteIo =
                  CustomIo.reading(
                      fragments != null ? fragments.view(file, context) : file, watchdog);
              result.put(0, remoteIo.context());
              context.flags(context.flags() | AVFMT_FLAG_CUSTOM_IO);
            }
          } catch (IOException e) {
            throw watchdog.failed(e, "open " + input.name());
          }
        });
  }

  /** Starts to fetch bytes of the input, if it is read by ranges. */
  public void expect(long position, int length) {
    if (remote instanceof RangeSource ranges) {
      ranges.expect(position, length);
    }
  }

  /** Returns the URL that has answered, or nothing if the protocol does not tell. */
  private String verifyRedirect(PointerPointer<?> result, Memory memory) {
    PointerPointer<Pointer> location = memory.pointers(1);
    if (av_opt_get(result.get(0), memory.string("location"), AV_OPT_SEARCH_CHILDREN, location)
        >= 0) {
      String reached = Memory.text(new BytePointer(location.get(0)));
      av_free(location.get(0));
      return Closing.onFailure(
          () -> avio_closep(result),
          () -> {
            if (!reached.isEmpty()) {
              Protocols.requireAllowed(endpoint, Protocols.scheme(reached));
            }
            verify(reached);
            return reached;
          });
    }
    return "";
  }

  /** Checks a URL that FFmpeg connects to without asking, as RTSP does. */
  public void verify(String url) {
    if (!tls.isEmpty()) {
      addresses.verify(url);
    }
  }

  @Override
  public void fail(Throwable failure) {
    watchdog.fail(failure);
  }

  @Override
  public void close() {
    Callbacks.unregister(opaque);
    Closing.all(remoteIo, remote);
  }
}
