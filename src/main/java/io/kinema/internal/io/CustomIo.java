package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.avformat.AVFormatContext.AVFMT_FLAG_CUSTOM_IO;
import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_READ;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FORCE;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_SIZE;
import static org.bytedeco.ffmpeg.global.avformat.avio_context_free;
import static org.bytedeco.ffmpeg.global.avutil.av_free;
import static org.bytedeco.ffmpeg.global.avutil.av_malloc;

import io.kinema.internal.Callbacks;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** Owns an {@code AVIOContext} that reads a {@link ByteSource} or writes a {@link ByteSink}. */
public final class CustomIo implements Callbacks.Target, AutoCloseable {
  private static final int BUFFER_BYTES = 1 << 16;

  private final ByteSource source;

  /** The same object if this writes, and otherwise null. */
  private final @Nullable ByteSink sink;

  private final Watchdog watchdog;
  private final Pointer opaque;
  private final AVIOContext context;
  private final List<CustomIo> views = new ArrayList<>();
  private long position;

  private CustomIo(ByteSource source, @Nullable ByteSink sink, int bufferBytes, Watchdog watchdog) {
    boolean seekable = source.isSeekable();
    this.source = source;
    this.sink = sink;
    this.watchdog = watchdog;
    BytePointer buffer = new BytePointer(Errors.allocated(av_malloc(bufferBytes)));
    opaque = Callbacks.register(this);
    AVIOContext allocated =
        Callbacks.newContext(buffer, bufferBytes, opaque, sink != null, seekable);
    if (allocated == null) {
      av_free(buffer);
      Callbacks.unregister(opaque);
    }
    context = Errors.allocated(allocated);
  }

  public static CustomIo reading(ByteSource source, Watchdog watchdog) {
    return new CustomIo(source, null, BUFFER_BYTES, watchdog);
  }

  /** Buffers {@code heldBack} more bytes than usual, which a muxer can go back to in any sink. */
  public static CustomIo writing(ByteSink sink, int heldBack, Watchdog watchdog) {
    return new CustomIo(sink, sink, BUFFER_BYTES + heldBack, watchdog);
  }

  public AVIOContext context() {
    return context;
  }

  /** Makes this the I/O of a muxer, which may read it back to move its index to the front. */
  public void attachTo(AVFormatContext muxer) {
    Callbacks.setOpen(muxer.pb(context).flags(muxer.flags() | AVFMT_FLAG_CUSTOM_IO), opaque);
    Callbacks.keepOpened(muxer);
  }

  @Override
  public int read(BytePointer buffer, int size) throws IOException {
    if (watchdog.shouldStop()) {
      return Errors.EXIT;
    }
    int count = source.read(position, buffer.capacity(size).asByteBuffer());
    position += Math.max(0, count);
    return count > 0 ? count : Errors.EOF;
  }

  @Override
  public int write(BytePointer buffer, int size) throws IOException {
    if (watchdog.shouldStop()) {
      return Errors.EXIT;
    }
    requireNonNull(sink).write(position, buffer.capacity(size).asByteBuffer());
    position += size;
    return size;
  }

  @Override
  public long seek(long offset, int whence) throws IOException {
    if ((whence & AVSEEK_SIZE) != 0) {
      return source.size();
    }
    long target =
        switch (whence & ~AVSEEK_FORCE) {
          case 0 -> offset;
          case 1 -> position + offset;
          default -> source.size() + offset;
        };
    if (target < 0 || target > Long.MAX_VALUE / 2) {
      return Errors.INVALID_ARGUMENT;
    }
    if (!source.reaches(target)) {
      return Errors.IO;
    }
    position = target;
    return target;
  }

  @Override
  public int open(
      AVFormatContext muxer,
      PointerPointer<?> result,
      BytePointer url,
      int flags,
      @Nullable PointerPointer<?> options) {
    if (sink == null || !sink.isSeekable() || flags != AVIO_FLAG_READ) {
      return Errors.IO;
    }
    CustomIo view = reading(sink, watchdog);
    views.add(view);
    result.put(0, view.context);
    return 0;
  }

  @Override
  public void fail(Throwable failure) {
    watchdog.fail(failure);
  }

  @Override
  public void close() {
    Closing.all(views);
    // FFmpeg may have replaced the buffer that it was given.
    av_free(context.buffer());
    avio_context_free(context);
    Callbacks.unregister(opaque);
  }
}
