package io.kinema.track.video;

import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.SeekPolicy;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Answers the questions about a video stream that take reading through it. Times are the stream's
 * own ticks.
 */
record VideoScan(VideoPackets packets, VideoCursor cursor, SeekTraits traits) {
  /**
   * Returns when the last packet that exists ends, reading from about {@code stated} on; the cursor
   * then needs a restart.
   */
  long lastEnd(long stated) {
    cursor.invalidate();
    long[] end = {Times.NONE};
    LongFunction<SeekPolicy.Landing> attempt =
        aim -> {
          end[0] = packets.seek(aim) ? readToEnd() : Times.NONE;
          return end[0] == Times.NONE ? SeekPolicy.Landing.TOO_LATE : SeekPolicy.Landing.IN_TIME;
        };
    boolean found =
        packets.seeksByTime()
            && SeekPolicy.seekBefore(stated, traits.origin(), traits.second(), attempt);
    return found ? end[0] : scanToEnd();
  }

  private long readToEnd() {
    long end = Times.NONE;
    for (NativePacket next; (next = packets.next()) != null; ) {
      try (NativePacket packet = next) {
        end = packet.isHidden() ? end : Math.max(end, packet.shown() + packet.duration());
      }
    }
    return end;
  }

  /** Indexes all packets, and returns when the last ends. */
  long scanToEnd() {
    if (packets.scan(index -> false)) {
      cursor.invalidate();
    }
    return IntStream.range(0, packets.index.count())
        .mapToLong(i -> packets.index.shown(i) + packets.index.duration(i))
        .max()
        .orElse(traits.origin());
  }

  /**
   * Returns when each key frame is shown, in order. Where the packets do not tell, all are decoded.
   */
  LongStream keyFrameTimes() {
    if (!packets.isSeekable()) {
      throw packets.forwardsOnly();
    }
    scanToEnd();
    PacketIndex index = packets.index;
    long[] stated =
        IntStream.range(0, index.count())
            .filter(i -> index.isKey(i) && !index.isHidden(i))
            .mapToLong(index::pts)
            .toArray();
    if (!traits.doubtsKeyTimes() && LongStream.of(stated).noneMatch(time -> time == Times.NONE)) {
      return LongStream.of(stated).sorted();
    }
    LongStream.Builder decoded = LongStream.builder();
    cursor.rewind();
    for (NativeFrame frame; (frame = cursor.take()) != null; ) {
      if (frame.isKey()) {
        decoded.add(frame.pts());
      }
    }
    return decoded.build();
  }
}
