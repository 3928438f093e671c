package io.kinema.track.video;

import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decodes a video stream forwards from a key frame. Times are the stream's own ticks. */
final class VideoCursor implements AutoCloseable {
  /** Bounds on the packets that are read ahead in the hope of a later key frame. */
  private static final long MOST_QUEUED_BYTES = 48 << 20;

  private static final int MOST_QUEUED = 2000;

  /** No codec shows a frame more than this many packets after it decodes it. */
  static final int DEEPEST_REORDERING = 17;

  private final VideoPackets packets;
  private final VideoDecoding decoding;
  private final Deque<NativePacket> queued = new ArrayDeque<>();
  private final Deque<NativeFrame> decoded = new ArrayDeque<>();
  private long queuedBytes;
  private @Nullable NativeFrame current;

  /** Frames before the key frame that decoding began with lack their references. */
  private long floor = Long.MIN_VALUE;

  /** Frames before this are not wanted, so those that nothing refers to need no decoding. */
  private long wantedFrom = Long.MIN_VALUE;

  private long lastRead = Times.NONE;
  private long startKey = Times.NONE;
  private long ordinal;
  private boolean fromStart = true;
  private boolean ended;
  private boolean needsRestart;
  private boolean untimedKeys;

  /**
   * Whether frames are dropped until a key frame comes out. This replaces {@link #floor} when the
   * key packet has no presentation time.
   */
  private boolean awaitsKey;

  VideoCursor(VideoPackets packets, VideoDecoding decoding) {
    this.packets = packets;
    this.decoding = decoding;
  }

  /** Returns the last frame taken, which stays the cursor's. */
  @Nullable NativeFrame current() {
    return current;
  }

  /** Returns the number of the next frame, or -1 unless every frame so far was counted. */
  long ordinal() {
    return ordinal;
  }

  boolean isFromStart() {
    return fromStart;
  }

  /** Tells whether the packets were moved since the last restart. */
  boolean needsRestart() {
    return needsRestart;
  }

  /** Returns the time of the key frame that decoding began with. */
  long startKey() {
    return startKey;
  }

  long lastRead() {
    return lastRead;
  }

  /**
   * Tells whether {@link #skipTowards} has passed a key frame that does not say when it is shown.
   */
  boolean hasUntimedKeys() {
    return untimedKeys;
  }

  void invalidate() {
    needsRestart = true;
  }

  /**
   * Forgets everything, after the packets were moved: to the very start, or to somewhere before a
   * key frame.
   */
  void restart(boolean atStart) {
    forget();
    fromStart = atStart;
    ordinal = atStart ? 0 : -1;
    lastRead = Times.NONE;
    needsRestart = false;
    for (NativePacket packet; !atStart && queued.isEmpty() && (packet = read()) != null; ) {
      if (packet.isKey()) {
        beginWith(packet);
      } else {
        packet.close();
      }
    }
  }

  void rewind() {
    if (ordinal == 0 && !needsRestart) {
      return;
    }
    if (!packets.rewind()) {
      throw packets.forwardsOnly();
    }
    restart(true);
  }

  private void forget() {
    close();
    decoding.reset();
    floor = Long.MIN_VALUE;
    wantedFrom = Long.MIN_VALUE;
    startKey = Times.NONE;
    ended = false;
    awaitsKey = false;
  }

  private void beginWith(NativePacket key) {
    floor = key.pts();
    awaitsKey = floor == Times.NONE && packets.findsKeyFrames();
    startKey = key.shown();
    enqueue(key);
  }

  private void enqueue(NativePacket packet) {
    queued.add(packet);
    queuedBytes += packet.size();
  }

  private @Nullable NativePacket read() {
    NativePacket packet = packets.next();
    if (packet != null) {
      lastRead = packet.order();
    }
    return packet;
  }

  /**
   * Reads on to a time without decoding, and starts over at each key frame on the way that is shown
   * by {@code latestKey}.
   */
  void skipTowards(long target, long latestKey) {
    List<NativePacket> ahead = new ArrayList<>(queued);
    queued.clear();
    queuedBytes = 0;
    int past = 0;
    long latest = current == null ? Long.MIN_VALUE : current.pts();
    for (int i = 0;
        i < ahead.size()
            || (past < DEEPEST_REORDERING
                && queuedBytes < MOST_QUEUED_BYTES
                && queued.size() < MOST_QUEUED);
        i++) {
      NativePacket packet = i < ahead.size() ? ahead.get(i) : read();
      if (packet == null) {
        break;
      }
      long shown = packet.pts();
      boolean timed = shown != Times.NONE && !packet.isHidden();
      untimedKeys |= shown == Times.NONE && packet.isKey();
      boolean isFirst = queued.isEmpty() && !decoding.hasBegun();
      if (timed && packet.isKey() && shown <= latestKey && shown > latest && !isFirst) {
        forget();
        fromStart = false;
        ordinal = -1;
        beginWith(packet);
      } else {
        if (isFirst && packet.isKey()) {
          startKey = packet.shown();
        }
        enqueue(packet);
      }
      // Of several frames with one time, the first counts.
      latest = timed ? Math.max(latest, shown) : latest;
      if (timed && shown <= target && decoding.maySkip) {
        wantedFrom = Math.max(wantedFrom, shown);
      }
      past =
          packet.dts() != Times.NONE && packet.dts() > target && decoding.trustsDecodingTimes
              ? DEEPEST_REORDERING
              : past + (packet.shown() > target ? 1 : 0);
    }
  }

  /** Takes frames up to the last one shown by a time; the first one is taken in any case. */
  void advanceTo(long target) {
    for (NativeFrame next;
        !(current != null && current.pts() == target)
            && (next = peek()) != null
            && (current == null || next.pts() <= target); ) {
      take();
    }
  }

  /**
   * Decodes the key frame that the cursor is about to start with, alone, after which the cursor
   * needs a restart.
   */
  @Nullable NativeFrame decodeKeyAlone() {
    NativePacket key = queued.peek();
    if (key == null || decoding.hasBegun() || !key.isKey() || key.pts() == Times.NONE) {
      return null;
    }
    needsRestart = true;
    return decoding.alone(key);
  }

  @Nullable NativeFrame peek() {
    while (decoded.isEmpty() && !ended) {
      try (NativePacket packet = queued.isEmpty() ? read() : queued.poll()) {
        ended = packet == null;
        queuedBytes = queued.isEmpty() || packet == null ? 0 : queuedBytes - packet.size();
        long shown = packet == null ? Times.NONE : packet.pts();
        boolean unwanted = shown != Times.NONE && shown < wantedFrom;
        boolean leading = awaitsKey || (shown != Times.NONE && shown < floor);
        ordinal = unwanted ? -1 : ordinal;
        for (NativeFrame frame :
            packet == null ? decoding.finish() : decoding.decode(packet, unwanted, leading)) {
          awaitsKey &= !frame.isKey();
          if (awaitsKey || (frame.pts() < floor && current == null)) {
            frame.close();
          } else {
            decoded.add(frame);
          }
        }
      }
    }
    return decoded.peek();
  }

  /** Makes the next frame the current one, and returns it; null at the end. */
  @Nullable NativeFrame take() {
    if (peek() == null) {
      return null;
    }
    Closing.all(current);
    current = decoded.poll();
    ordinal += ordinal < 0 ? 0 : 1;
    return current;
  }

  @Override
  public void close() {
    Closing.all(queued);
    Closing.all(decoded);
    Closing.all(current);
    queued.clear();
    decoded.clear();
    queuedBytes = 0;
    current = null;
  }
}
