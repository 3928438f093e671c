package io.kinema.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.global.avcodec.AV_INPUT_BUFFER_PADDING_SIZE;
import static org.bytedeco.ffmpeg.global.avutil.av_free;
import static org.bytedeco.ffmpeg.global.avutil.av_mallocz;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * Short-lived native memory for arguments. It comes from {@code av_malloc}: JavaCPP's own
 * constructors take a global lock, obey a process-wide cap and join the caller's PointerScope.
 */
public final class Memory implements AutoCloseable {
  private final List<Pointer> blocks = new ArrayList<>();

  /** Returns zeroed bytes that live until this is closed. */
  public Pointer allocate(long bytes) {
    Pointer block = Errors.allocated(av_mallocz(Math.max(1, bytes)));
    blocks.add(block);
    return block;
  }

  /** Returns room for {@code count} pointers and a null after them. */
  public PointerPointer<Pointer> pointers(int count) {
    return new PointerPointer<>(allocate(8L * (count + 1)));
  }

  /** Returns a C string in UTF-8. */
  public BytePointer string(String text) {
    return string(text, UTF_8);
  }

  /** Returns a C string in {@code charset}. */
  public BytePointer string(String text, Charset charset) {
    byte[] bytes = checkText(text).getBytes(charset);
    return new BytePointer(allocate(bytes.length + 1L)).put(bytes, 0, bytes.length);
  }

  @Override
  public void close() {
    blocks.forEach(block -> av_free(block));
    blocks.clear();
  }

  /** Returns a padded copy that the caller hands to FFmpeg to free. */
  public static BytePointer paddedCopy(byte[] bytes) {
    Pointer block = av_mallocz((long) bytes.length + AV_INPUT_BUFFER_PADDING_SIZE);
    return new BytePointer(Errors.allocated(block)).put(bytes, 0, bytes.length);
  }

  /** Refuses text that C would silently cut short. */
  public static String checkText(String text) {
    if (text.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("Text for FFmpeg must not contain a NUL character");
    }
    return text;
  }

  /** Returns all that one of FFmpeg's {@code _iterate} functions gives. */
  public static <T> List<T> iterate(Function<Pointer, @Nullable T> next) {
    List<T> all = new ArrayList<>();
    Pointer position = new Pointer();
    for (T item; (item = next.apply(position)) != null; ) {
      all.add(item);
    }
    return all;
  }

  /** Returns all items of a list whose {@code next} takes the previous one, or null at first. */
  public static <T> List<T> follow(Function<@Nullable T, @Nullable T> next) {
    List<T> all = new ArrayList<>();
    for (T item = next.apply(null); item != null; item = next.apply(item)) {
      all.add(item);
    }
    return all;
  }

  public static boolean isNull(@Nullable Pointer pointer) {
    return pointer == null || pointer.isNull();
  }

  /** Reads a C string as UTF-8; null reads as empty. */
  public static String text(@Nullable BytePointer string) {
    return string == null || string.isNull() ? "" : new String(string.getStringBytes(), UTF_8);
  }

  /** Reads a C string from a buffer that FFmpeg filled. */
  public static String text(byte[] buffer) {
    int length = 0;
    while (length < buffer.length && buffer[length] != 0) {
      length++;
    }
    return new String(buffer, 0, length, UTF_8);
  }

  /** Copies native bytes to the heap. */
  public static byte[] bytes(@Nullable BytePointer data, long length) {
    if (data == null || length <= 0) {
      return new byte[0];
    }
    byte[] copy = new byte[Math.toIntExact(length)];
    data.get(copy, 0, copy.length);
    return copy;
  }

  /** Copies a buffer's remaining bytes. Its position does not move. */
  public static byte[] bytes(ByteBuffer buffer) {
    byte[] copy = new byte[buffer.remaining()];
    buffer.get(buffer.position(), copy);
    return copy;
  }

  /** Returns a pointer that only carries a number or an address. */
  public static Pointer at(long value) {
    return new Address(value);
  }

  private static final class Address extends Pointer {
    Address(long value) {
      address = value;
    }
  }
}
