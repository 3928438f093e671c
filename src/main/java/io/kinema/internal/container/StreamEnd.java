package io.kinema.internal.container;

import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;

/**
 * Finds where the packets of one picture or sound stream end. A last packet that states no length
 * lasts as long as the one before it, as its frame does when it is decoded. Any one unit will do.
 */
public final class StreamEnd {
  private long last = Times.NONE;
  private long beforeLast = Times.NONE;
  private long stated;
  private long tick;
  private long statedEnd = Times.NONE;

  /** Takes packets in any order. {@code unit} is how long a tick of their time base is. */
  public void add(long shown, long length, long unit) {
    statedEnd = Math.max(statedEnd, shown + length);
    if (shown > last) {
      beforeLast = last;
      last = shown;
      stated = length;
      tick = unit;
    } else if (shown < last) {
      beforeLast = Math.max(beforeLast, shown);
    }
  }

  /** Takes a packet that is shown at a time, in microseconds. */
  public void add(long shown, NativePacket packet) {
    add(shown, packet.micros(packet.duration()), packet.micros(1));
  }

  /** Returns {@link Times#NONE} if there was no packet. */
  public long end() {
    long spacing = beforeLast == Times.NONE ? 0 : last - beforeLast;
    // One tick, where packets are much further apart, is a demuxer's placeholder.
    boolean unstated = stated <= 0 || (stated <= tick && spacing > 2.5 * tick);
    return unstated ? Math.max(statedEnd, last + spacing) : statedEnd;
  }
}
