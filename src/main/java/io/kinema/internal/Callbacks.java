package io.kinema.internal;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avformat.avio_alloc_context;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;
import org.bytedeco.ffmpeg.avformat.Read_packet_Pointer_BytePointer_int;
import org.bytedeco.ffmpeg.avformat.Seek_Pointer_long_int;
import org.bytedeco.ffmpeg.avformat.Write_packet_Pointer_BytePointer_int;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * The native callbacks. JavaCPP allows ten of a type, so there is one of each, which finds its
 * {@link Target} by the number in {@code opaque}. Nothing may be thrown out of them: that aborts
 * the JVM.
 */
public final class Callbacks {
  /** The Java side of one context. Methods return FFmpeg's codes. */
  public interface Target {
    /** Keeps a failure, to be thrown once the native call has returned. */
    void fail(Throwable failure);

    default boolean shouldStop() {
      return false;
    }

    default int read(BytePointer buffer, int size) throws IOException {
      return Errors.IO;
    }

    default int write(BytePointer buffer, int size) throws IOException {
      return Errors.IO;
    }

    default long seek(long offset, int whence) throws IOException {
      return Errors.IO;
    }

    /** Opens a file or URL for a demuxer or muxer, and stores its context in {@code result}. */
    default int open(
        AVFormatContext context,
        PointerPointer<?> result,
        BytePointer url,
        int flags,
        @Nullable PointerPointer<?> options) {
      return Errors.IO;
    }
  }

  private static final Map<Long, Target> TARGETS = new ConcurrentHashMap<>();
  private static final AtomicLong NEXT_ID = new AtomicLong(1);
  private static @Nullable Instances instances;

  private Callbacks() {}

  static void install() {
    instances = new Instances();
  }

  /** Returns the {@code opaque} value for a target, which is held until {@link #unregister}. */
  public static Pointer register(Target target) {
    long id = NEXT_ID.getAndIncrement();
    TARGETS.put(id, target);
    return Memory.at(id);
  }

  public static void unregister(Pointer opaque) {
    TARGETS.remove(opaque.address());
  }

  /** Returns how many contexts are open. */
  public static int registered() {
    return TARGETS.size();
  }

  public static void setInterrupt(AVIOInterruptCB field, Pointer opaque) {
    field.callback(requireNonNull(instances).interrupt).opaque(opaque);
  }

  /** Routes a context's attempts to open files to {@link Target#open}. */
  public static void setOpen(AVFormatContext context, Pointer opaque) {
    context.opaque(opaque).io_open(requireNonNull(instances).open);
  }

  /** Leaves closing what {@link Target#open} opened to the target. */
  public static void keepOpened(AVFormatContext context) {
    context.io_close2(requireNonNull(instances).close);
  }

  /** Returns an I/O context that owns {@code buffer}, or null if memory ran out. */
  public static @Nullable AVIOContext newContext(
      BytePointer buffer, int size, Pointer opaque, boolean writing, boolean seekable) {
    Instances all = requireNonNull(instances);
    Seek_Pointer_long_int seek = seekable ? all.seek : null;
    return writing
        ? avio_alloc_context(buffer, size, 1, opaque, null, all.write, seek)
        : avio_alloc_context(buffer, size, 0, opaque, all.read, null, seek);
  }

  private enum Action {
    STOP,
    READ,
    WRITE,
    SEEK
  }

  private static long dispatch(
      Action action, Pointer opaque, @Nullable BytePointer buffer, long amount, int whence) {
    Target target = null;
    try {
      target = TARGETS.get(opaque.address());
      if (target == null) {
        return Errors.EXIT;
      }
      return switch (action) {
        case STOP -> target.shouldStop() ? 1 : 0;
        case READ -> target.read(requireNonNull(buffer), (int) amount);
        case WRITE -> target.write(requireNonNull(buffer), (int) amount);
        case SEEK -> target.seek(amount, whence);
      };
    } catch (Throwable failure) {
      if (target != null) {
        target.fail(failure);
      }
      return Errors.EXIT;
    }
  }

  /** Each is retained, or a PointerScope that the first caller has open would free it. */
  private static final class Instances {
    final AVIOInterruptCB.Callback_Pointer interrupt =
        new AVIOInterruptCB.Callback_Pointer() {
          @Override
          public int call(Pointer opaque) {
            return (int) dispatch(Action.STOP, opaque, null, 0, 0);
          }
        }.retainReference();

    final Read_packet_Pointer_BytePointer_int read =
        new Read_packet_Pointer_BytePointer_int() {
          @Override
          public int call(Pointer opaque, BytePointer buffer, int size) {
            return (int) dispatch(Action.READ, opaque, buffer, size, 0);
          }
        }.retainReference();

    final Write_packet_Pointer_BytePointer_int write =
        new Write_packet_Pointer_BytePointer_int() {
          @Override
          public int call(Pointer opaque, BytePointer buffer, int size) {
            return (int) dispatch(Action.WRITE, opaque, buffer, size, 0);
          }
        }.retainReference();

    final Seek_Pointer_long_int seek =
        new Seek_Pointer_long_int() {
          @Override
          public long call(Pointer opaque, long offset, int whence) {
            return dispatch(Action.SEEK, opaque, null, offset, whence);
          }
        }.retainReference();

    final AVFormatContext.Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer
        open =
            new AVFormatContext
                .Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer() {
              @Override
              @SuppressWarnings("rawtypes") // As the bindings declare it.
              public int call(
                  AVFormatContext context,
                  PointerPointer result,
                  BytePointer url,
                  int flags,
                  PointerPointer options) {
                Target target = null;
                try {
                  target = TARGETS.get(context.opaque().address());
                  return target == null
                      ? Errors.EXIT
                      : target.open(context, result, url, flags, options);
                } catch (Throwable failure) {
                  if (target != null) {
                    target.fail(failure);
                  }
                  return Errors.EXIT;
                }
              }
            }.retainReference();

    final AVFormatContext.Io_close2_AVFormatContext_AVIOContext close =
        new AVFormatContext.Io_close2_AVFormatContext_AVIOContext() {
          @Override
          public int call(AVFormatContext context, AVIOContext view) {
            return 0; // The target frees its views.
          }
        }.retainReference();
  }
}
