package io.kinema.internal.image;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.internal.Memory;
import io.kinema.internal.io.Signature;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;

/**
 * An animated WebP, which FFmpeg cannot decode, taken apart into still ones, which it can.
 *
 * @param profile the ICC profile, if it has one
 */
public record AnimatedWebp(
    Size canvas, List<Frame> frames, Orientation orientation, Optional<byte[]> profile) {
  private static final int HEADER = 30;
  private static final int FRAME_HEADER = 16;
  private static final int ANIMATION_FLAG = 0x02;
  private static final int ALPHA_FLAG = 0x10;

  /** One {@code ANMF} chunk. */
  public record Frame(ByteBuffer chunk) {
    public int x() {
      return 2 * number(chunk, 0);
    }

    public int y() {
      return 2 * number(chunk, 3);
    }

    /** Browsers show a frame that asks for 10 ms or less for a tenth of a second. */
    public int millis() {
      return number(chunk, 12) <= 10 ? 100 : number(chunk, 12);
    }

    /** Tells whether what lies under it shows through its alpha, rather than being replaced. */
    public boolean blends() {
      return (chunk.get(15) & 2) == 0;
    }

    /** Tells whether its area is cleared before the next frame. */
    public boolean isDisposed() {
      return (chunk.get(15) & 1) != 0;
    }

    /** Returns it as a file of its own. */
    public byte[] still() {
      ByteBuffer payload = chunk.slice(FRAME_HEADER, chunk.limit() - FRAME_HEADER);
      ByteBuffer still =
          ByteBuffer.allocate(HEADER + payload.limit()).order(ByteOrder.LITTLE_ENDIAN);
      still.put("RIFF".getBytes(US_ASCII)).putInt(still.capacity() - 8);
      still.put("WEBPVP8X".getBytes(US_ASCII)).putInt(10);
      still.putInt(payload.get(0) == 'A' ? ALPHA_FLAG : 0).put(chunk.slice(6, 6));
      return still.put(payload).array();
    }
  }

  public static boolean recognise(byte[] head) {
    boolean isExtended = Signature.isWebp(head) && Signature.has(head, 12, "VP8X");
    return isExtended && head.length >= HEADER && (head[20] & ANIMATION_FLAG) != 0;
  }

  /** Reads a file that {@link #recognise} accepts. */
  public static AnimatedWebp read(byte[] file, String name) {
    ByteBuffer bytes = ByteBuffer.wrap(file);
    List<Chunk> chunks = Chunk.ofRiff(bytes);
    List<Frame> frames =
        chunks.stream()
            .filter(chunk -> chunk.name().equals("ANMF") && chunk.body().limit() > FRAME_HEADER)
            .map(chunk -> new Frame(chunk.body()))
            .toList();
    if (frames.isEmpty()) {
      throw new InvalidMediaException(
          "Cannot open " + name + ": the animated WebP has no whole frame");
    }
    Optional<byte[]> profile = Chunk.find(chunks, "ICCP").map(Memory::bytes);
    Size canvas = Size.of(number(bytes, 24) + 1, number(bytes, 27) + 1);
    return new AnimatedWebp(canvas, frames, StillImage.orientation(chunks, "EXIF"), profile);
  }

  /** Changes the last frame's delay in a file, so that all together take this long. */
  public static byte[] lasting(byte[] file, long millis) {
    List<Frame> frames = read(file, "the encoder's output").frames();
    List<Frame> earlier = frames.subList(0, frames.size() - 1);
    long before = earlier.stream().mapToLong(frame -> number(frame.chunk(), 12)).sum();
    int rest = (int) Math.max(1, Math.min(0xffffff, millis - before));
    byte[] delay = {(byte) rest, (byte) (rest >> 8), (byte) (rest >> 16)};
    frames.get(earlier.size()).chunk().put(12, delay);
    return file;
  }

  /** Tells whether a file is shorter than its header says. */
  public static boolean isCutShort(byte[] file) {
    int stated = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).getInt(4);
    return Integer.toUnsignedLong(stated) + 8 > file.length;
  }

  private static int number(ByteBuffer bytes, int at) {
    return (bytes.get(at) & 0xff)
        | (bytes.get(at + 1) & 0xff) << 8
        | (bytes.get(at + 2) & 0xff) << 16;
  }
}
