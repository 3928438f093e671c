package io.kinema.transcode.flow;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import org.jspecify.annotations.Nullable;

/**
 * What passes between stages. Whoever is handed one closes it.
 *
 * @param port which of the receiver's inputs it is for
 * @param start in microseconds; for a packet, when it is decoded
 */
public record Item(Kind kind, int port, @Nullable Object payload, long start, long end)
    implements AutoCloseable {
  public enum Kind {
    /** A packet or a frame. A frame without data only describes its stream. */
    DATA,
    /** The parameters of a stream, for a muxer. */
    HEADER,
    /** The frame rate of a video, for its encoder, ahead of the first frame. */
    FRAME_RATE,
    /** The stream is late, and others should not have to wait for its first frame. */
    NUDGE,
    /** The input has reached a time without a packet for this stream. */
    HEARTBEAT,
    /** The input starts over, so a decoder must too. */
    RESTART,
    END
  }

  public static final Item END = signal(Kind.END);

  public static Item signal(Kind kind) {
    return new Item(kind, 0, null, 0, 0);
  }

  public static Item header(Parameters parameters) {
    return new Item(Kind.HEADER, 0, parameters, 0, 0);
  }

  public static Item frameRate(Rational rate) {
    return new Item(Kind.FRAME_RATE, 0, rate, 0, 0);
  }

  public static Item of(NativeFrame frame) {
    return frame.hasData()
        ? new Item(Kind.DATA, 0, frame, frame.startMicros(), frame.endMicros())
        : new Item(Kind.DATA, 0, frame, Times.NONE, Times.NONE);
  }

  public static Item of(NativePacket packet, long start) {
    return new Item(Kind.DATA, 0, packet, start, start + packet.micros(packet.duration()));
  }

  public boolean isData() {
    return kind == Kind.DATA;
  }

  public boolean isEnd() {
    return kind == Kind.END;
  }

  Item at(int newPort) {
    return new Item(kind, newPort, payload, start, end);
  }

  /** Returns an item with its own reference to the same data. */
  Item retain() {
    if (payload instanceof NativeFrame frame) {
      return new Item(kind, port, frame.retain(), start, end);
    }
    return payload instanceof NativePacket packet
        ? new Item(kind, port, packet.retain(), start, end)
        : this;
  }

  public NativeFrame frame() {
    return (NativeFrame) requireNonNull(payload);
  }

  public NativePacket packet() {
    return (NativePacket) requireNonNull(payload);
  }

  public long bytes() {
    if (payload instanceof NativeFrame frame) {
      return frame.bytes();
    }
    return payload instanceof NativePacket packet ? packet.size() + 256L : 0;
  }

  @Override
  public void close() {
    if (payload instanceof AutoCloseable owned) {
      Closing.all(owned);
    }
  }
}
