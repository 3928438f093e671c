package io.kinema.internal.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;

/** A named part of a PNG or WebP file. {@code body} is a view of the file's bytes. */
record Chunk(String name, ByteBuffer body) {
  private static final int PNG_SIGNATURE = 8;
  private static final int RIFF_HEADER = 12;

  /** Returns the chunks of a PNG file, as far as they are whole. */
  static List<Chunk> ofPng(ByteBuffer file) {
    return read(file.slice(), PNG_SIGNATURE, 0, length -> 4);
  }

  /** Returns the chunks of a WebP file, as far as they are whole. */
  static List<Chunk> ofRiff(ByteBuffer file) {
    return read(file.slice().order(ByteOrder.LITTLE_ENDIAN), RIFF_HEADER, 4, length -> length & 1);
  }

  static Optional<ByteBuffer> find(List<Chunk> chunks, String name) {
    return chunks.stream().filter(chunk -> chunk.name.equals(name)).map(Chunk::body).findFirst();
  }

  private static List<Chunk> read(
      ByteBuffer file, int start, int lengthAt, IntUnaryOperator trailer) {
    List<Chunk> chunks = new ArrayList<>();
    for (int at = start; at <= file.limit() - 8; ) {
      int length = file.getInt(at + lengthAt);
      if (length < 0 || length > file.limit() - at - 8) {
        break;
      }
      String name = ISO_8859_1.decode(file.slice(at + 4 - lengthAt, 4)).toString();
      chunks.add(new Chunk(name, file.slice(at + 8, length)));
      at += 8 + length + trailer.applyAsInt(length);
    }
    return chunks;
  }
}
