package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Size;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The first frame of an animated WebP, which FFmpeg cannot decode, rewritten as a still one.
 *
 * @param x the frame's left edge on the canvas
 */
public record AnimatedWebp(ByteBuffer still, Size canvas, int x, int y) {
  private static final int HEADER = 30;
  private static final int FRAME_HEADER = 16;
  private static final int ANIMATION_FLAG = 0x02;
  private static final int ALPHA_FLAG = 0x10;

  public static boolean recognise(byte[] head) {
    return Signature.isWebp(head)
        && Signature.has(head, 12, "VP8X")
        && head.length >= HEADER
        && (head[20] & ANIMATION_FLAG) != 0;
  }

  public static AnimatedWebp read(ByteSource source, InputSpec input) throws IOException {
    byte[] head = source.readFully(0, HEADER);
    for (long at = HEADER; ; ) {
      byte[] chunk = source.readFully(at, 8);
      int length =
          chunk.length < 8 ? -1 : ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN).getInt(4);
      boolean isFrame = Signature.has(chunk, 0, "ANMF");
      byte[] frame =
          isFrame && length > FRAME_HEADER
              ? source.readFully(
                  at + 8,
                  (int) Math.min(length, 4 * Math.min(input.limits().pixels(), 1 << 26) + 4096))
              : new byte[0];
      if (length < 0 || (isFrame && frame.length <= FRAME_HEADER)) {
        throw new InvalidMediaException(
            "Cannot open " + input.name() + ": the animated WebP has no whole frame");
      }
      if (isFrame) {
        return new AnimatedWebp(
            still(frame),
            Size.of(number(head, 24) + 1, number(head, 27) + 1),
            2 * number(frame, 0),
            2 * number(frame, 3));
      }
      at += 8L + length + (length & 1);
    }
  }

  private static ByteBuffer still(byte[] frame) {
    int payload = frame.length - FRAME_HEADER;
    ByteBuffer still = ByteBuffer.allocate(HEADER + payload).order(ByteOrder.LITTLE_ENDIAN);
    still
        .put("RIFF".getBytes(US_ASCII))
        .putInt(HEADER + payload - 8)
        .put("WEBPVP8X".getBytes(US_ASCII))
        .putInt(10);
    still.putInt(Signature.has(frame, FRAME_HEADER, "ALPH") ? ALPHA_FLAG : 0).put(frame, 6, 6);
    return still.put(frame, FRAME_HEADER, payload).flip();
  }

  private static int number(byte[] bytes, int at) {
    return (bytes[at] & 0xff) | (bytes[at + 1] & 0xff) << 8 | (bytes[at + 2] & 0xff) << 16;
  }
}
