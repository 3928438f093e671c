package io.kinema.internal.io;

import static org.bytedeco.ffmpeg.global.avformat.avio_closep;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_SEARCH_CHILDREN;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_set;
import static org.bytedeco.ffmpeg.global.avutil.av_free;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_get;

import io.kinema.internal.Callbacks;
import io.kinema.internal.Closing;
import io.kinema.internal.Memory;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * Passes TLS settings on to the playlists, segments and keys that a demuxer or muxer opens: FFmpeg
 * does not.
 */
public final class NestedOpens implements Callbacks.Target, AutoCloseable {
  private final AVFormatContext
          .Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer
      original;
  private final Map<String, String> tls;
  private final AddressCheck addresses;
  private final Endpoint endpoint;
  private final Watch watch;
  private final Pointer opaque;

  public NestedOpens(
      AVFormatContext context, Endpoint endpoint, Map<String, String> tls, Watch watch) {
    addresses = new AddressCheck(endpoint, watch);
    this.original = context.io_open();
    this.tls = tls;
    this.endpoint = endpoint;
    this.watch = watch;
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
      PointerPointer<?> all = options == null || options.isNull() ? memory.pointers(1) : options;
      verify(Memory.text(url));
      int code = 0;
      for (Map.Entry<String, String> option : tls.entrySet()) {
        code =
            Math.min(
                code,
                av_dict_set(
                    all, memory.string(option.getKey()), memory.string(option.getValue()), 0));
      }
      code = code < 0 ? code : original.call(context, result, url, flags, all);
      if (!all.equals(options)) {
        av_dict_free(all);
      }
      if (code >= 0) {
        verifyRedirect(result, memory);
      }
      return code;
    }
  }

  private void verifyRedirect(PointerPointer<?> result, Memory memory) {
    PointerPointer<Pointer> location = memory.pointers(1);
    if (av_opt_get(result.get(0), memory.string("location"), AV_OPT_SEARCH_CHILDREN, location)
        >= 0) {
      String reached = Memory.text(new BytePointer(location.get(0)));
      av_free(location.get(0));
      Closing.onFailure(
          () -> avio_closep(result),
          () -> {
            if (!reached.isEmpty()) {
              Protocols.requireAllowed(endpoint, Protocols.scheme(reached));
            }
            verify(reached);
            return reached;
          });
    }
  }

  /** Checks a URL that FFmpeg connects to without asking, as RTSP does. */
  public void verify(String url) {
    if (!tls.isEmpty()) {
      addresses.verify(url);
    }
  }

  @Override
  public void fail(Throwable failure) {
    watch.fail(failure);
  }

  @Override
  public void close() {
    Callbacks.unregister(opaque);
  }
}
