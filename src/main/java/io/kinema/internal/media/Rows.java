package io.kinema.internal.media;

import io.kinema.internal.Memory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.Objects;
import org.bytedeco.javacpp.Pointer;

/**
 * A view of rows in native memory, valid only while their owner is locked. It spares a JNI call for
 * each row, which under -Xcheck:jni would copy the whole Java array each time.
 */
final class Rows {
  private final ByteBuffer memory;
  private final int first;
  private final int stride;
  private final int rowBytes;
  private final int count;

  Rows(Pointer data, int stride, int rowBytes, int count) {
    this.stride = stride;
    this.rowBytes = rowBytes;
    this.count = count;
    int distance = Math.multiplyExact(count - 1, Math.abs(stride));
    // A flipped frame starts at its highest row and has a negative stride.
    first = stride < 0 ? distance : 0;
    int length = Math.addExact(distance, rowBytes);
    memory = Memory.at(data.address() - first).capacity(length).asByteBuffer();
  }

  /** Copies the rows, without padding, to a buffer's position, which stays where it is. */
  void copyTo(ByteBuffer bytes) {
    for (int row = 0; row < count; row++) {
      bytes.put(bytes.position() + row * rowBytes, memory, first + row * stride, rowBytes);
    }
  }

  /** Copies rows of little-endian words. */
  void copyTo(int[] words) {
    IntBuffer view = memory.order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
    int rowWords = rowBytes / Integer.BYTES;
    for (int row = 0; row < count; row++) {
      view.get((first + row * stride) / Integer.BYTES, words, row * rowWords, rowWords);
    }
  }

  /** Copies rows of bytes as fractions of 255. libswscale's own floats put white at 0.996. */
  void copyTo(float[] values, int offset) {
    for (int row = 0; row < count; row++) {
      for (int x = 0; x < rowBytes; x++) {
        values[offset + row * rowBytes + x] = (memory.get(first + row * stride + x) & 0xff) / 255f;
      }
    }
  }

  /** Fills the rows from ones that start {@code step} bytes apart. */
  void copyFrom(byte[] bytes, int step) {
    Objects.checkFromIndexSize(0, (count - 1L) * step + rowBytes, bytes.length);
    for (int row = 0; row < count; row++) {
      memory.put(first + row * stride, bytes, row * step, rowBytes);
    }
  }
}
