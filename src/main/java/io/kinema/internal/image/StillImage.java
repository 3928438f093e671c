package io.kinema.internal.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kinema.core.Limits;
import io.kinema.core.Orientation;
import io.kinema.internal.Memory;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * An image file as FFmpeg's decoder should get it.
 *
 * @param rewritten the same picture in a form that FFmpeg reads rightly, where it would not read
 *     the file's own
 * @param orientation from EXIF data, which FFmpeg heeds only in JPEG
 */
public record StillImage(Optional<byte[]> rewritten, Orientation orientation) {
  private static final int GREY = 0;
  private static final byte PALETTE = 3;
  private static final Set<Integer> JPEG_COMPRESSIONS = Set.of(6, 7);

  /**
   * Returns null for a codec that needs no help. Keeps no view of {@code file}. {@code subject}
   * names the stream in messages.
   */
  public static @Nullable StillImage of(
      String codec, ByteBuffer file, Limits limits, String subject) {
    return switch (codec) {
      case "png" -> png(file);
      case "webp" -> new StillImage(Optional.empty(), orientation(Chunk.ofRiff(file), "EXIF"));
      case "tiff" -> tiff(file, limits, subject);
      default -> null;
    };
  }

  static Orientation orientation(List<Chunk> chunks, String name) {
    return Chunk.find(chunks, name).map(Exif::orientation).orElse(Orientation.UPRIGHT);
  }

  private static StillImage tiff(ByteBuffer file, Limits limits, String subject) {
    boolean jpeg = JPEG_COMPRESSIONS.contains(Exif.number(file, Exif.COMPRESSION));
    return new StillImage(
        jpeg ? Optional.of(JpegTiff.uncompressed(file, limits, subject)) : Optional.empty(),
        Exif.orientation(file));
  }

  private static StillImage png(ByteBuffer file) {
    List<Chunk> chunks = Chunk.ofPng(file);
    boolean fewGreys = Chunk.find(chunks, "IHDR").filter(StillImage::hasFewGreys).isPresent();
    Optional<ByteBuffer> clearGrey =
        Chunk.find(chunks, "tRNS").filter(value -> fewGreys && value.limit() == 2);
    return new StillImage(
        clearGrey.map(value -> withPalette(file, chunks, value.getChar(0))),
        orientation(chunks, "eXIf"));
  }

  private static boolean hasFewGreys(ByteBuffer header) {
    return header.limit() == 13
        && header.get(9) == GREY
        && Set.of(1, 2, 4).contains((int) header.get(8));
  }

  /**
   * FFmpeg ignores the transparent value of grey pixels below 8 bits. The same pixels can be
   * indexes into a palette.
   */
  private static byte[] withPalette(ByteBuffer file, List<Chunk> chunks, int clearGrey) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(Memory.bytes(file.slice(0, 8)));
    for (Chunk chunk : chunks) {
      byte[] body = Memory.bytes(chunk.body());
      if (chunk.name().equals("IHDR") && body.length == 13) {
        int greys = 1 << (body[8] & 7);
        byte[] colours = new byte[3 * greys];
        byte[] alphas = new byte[greys];
        for (int grey = 0; grey < greys; grey++) {
          Arrays.fill(
              colours, 3 * grey, 3 * grey + 3, (byte) (255 * grey / Math.max(1, greys - 1)));
          alphas[grey] = (byte) (grey == clearGrey ? 0 : 255);
        }
        body[9] = PALETTE;
        writeChunk(out, "IHDR", body);
        writeChunk(out, "PLTE", colours);
        writeChunk(out, "tRNS", alphas);
      } else if (chunk.name().matches("IDAT|IEND|pHYs")) {
        writeChunk(out, chunk.name(), body);
      }
    }
    return out.toByteArray();
  }

  private static void writeChunk(ByteArrayOutputStream out, String name, byte[] body) {
    ByteBuffer chunk = ByteBuffer.allocate(body.length + 12);
    chunk.putInt(body.length).put(name.getBytes(ISO_8859_1)).put(body);
    CRC32 sum = new CRC32();
    sum.update(chunk.array(), 4, body.length + 4);
    out.writeBytes(chunk.putInt((int) sum.getValue()).array());
  }
}
