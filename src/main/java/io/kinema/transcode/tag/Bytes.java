package io.kinema.transcode.tag;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kinema.internal.io.ByteSource;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.LongStream;

/** The small pieces that tag blocks are made of. Numbers are big-endian unless named little. */
final class Bytes {
  static final byte[] NONE = new byte[0];

  /** A tag block or an index is held on the heap, a few times over. */
  private static final long LARGEST_BLOCK = Math.min(1 << 29, Runtime.getRuntime().maxMemory() / 8);

  private Bytes() {}

  static byte[] read(ByteSource file, long position, long length) throws IOException {
    if (length < 0 || position < 0 || length > file.size() - position) {
      throw new UneditableException("it is cut short or damaged");
    }
    if (length > LARGEST_BLOCK) {
      throw new UneditableException(
          "its header of " + length + " bytes is too large for this heap");
    }
    return file.readFully(position, (int) length);
  }

  /** Unlike {@code Arrays.copyOfRange}, it refuses a range that is not all there. */
  static byte[] slice(byte[] bytes, long from, long until) {
    Objects.checkFromToIndex(from, until, bytes.length);
    return Arrays.copyOfRange(bytes, (int) from, (int) until);
  }

  static byte[] from(byte[] bytes, long from) {
    return slice(bytes, from, bytes.length);
  }

  static byte[] join(byte[]... parts) {
    return join(Arrays.asList(parts), part -> part);
  }

  /** Joins the bytes that each item is written as. */
  static <T> byte[] join(List<T> items, Function<T, byte[]> writer) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    items.forEach(item -> all.writeBytes(writer.apply(item)));
    return all.toByteArray();
  }

  /** Returns bytes behind their length, which takes {@code width} bytes. */
  static byte[] withLength(int width, byte[] bytes) {
    return join(number(bytes.length, width), bytes);
  }

  static byte[] latin(String text) {
    return text.getBytes(ISO_8859_1);
  }

  static String latin(byte[] bytes, int from, int length) {
    return new String(bytes, from, length, ISO_8859_1);
  }

  static String latin(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  static long number(byte[] bytes, int from, int length) {
    long value = 0;
    for (int at = from; at < from + length; at++) {
      value = (value << 8) | (bytes[at] & 0xff);
    }
    return value;
  }

  static byte[] number(long value, int length) {
    byte[] bytes = new byte[length];
    put(bytes, 0, length, value);
    return bytes;
  }

  static void put(byte[] bytes, int from, int length, long value) {
    for (int at = 0; at < length; at++) {
      bytes[from + length - 1 - at] = (byte) (value >> (8 * at));
    }
  }

  static byte[] words(long... values) {
    return join(LongStream.of(values).boxed().toList(), value -> number(value, 4));
  }

  static long littleWord(byte[] bytes, int from) {
    return Integer.toUnsignedLong(Integer.reverseBytes((int) number(bytes, from, 4)));
  }

  static byte[] littleWord(long value) {
    return number(Integer.reverseBytes((int) value), 4);
  }

  static void putLittleWord(byte[] bytes, int from, long value) {
    put(bytes, from, 4, Integer.reverseBytes((int) value));
  }

  static boolean isZero(byte[] bytes) {
    return Arrays.equals(bytes, new byte[bytes.length]);
  }
}
