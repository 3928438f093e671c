package io.kinema.track.video;

import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.media.NativeFrame;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The time of each frame by its number, found as far as it is asked for. Where each packet is one
 * frame with a time of its own, the packets tell; elsewhere only decoding does.
 */
final class FrameTimes {

  /** Packets read past a frame's own, so that no earlier frame can still follow. */
  private static final int MARGIN = 64;

  private final VideoPackets packets;
  private final VideoCursor cursor;
  private final VideoSeeker seeker;

  private long[] times = new long[0];
  private int count;
  private boolean complete;
  private boolean byPackets;
  private boolean rising = true;
  private long first = Times.NONE;

  FrameTimes(VideoPackets packets, VideoCursor cursor, VideoSeeker seeker) {
    this.packets = packets;
    this.cursor = cursor;
    this.seeker = seeker;
    byPackets = packets.codec.has(CodecTrait.FRAME_PER_PACKET);
  }

  int count() {
    learn(Integer.MAX_VALUE);
    return count;
  }

  /** Returns a frame, which stays the cursor's, or null past the end. */
  @Nullable NativeFrame frame(int number) {
    long next = cursor.needsRestart() ? -1 : cursor.ordinal();
    if (next >= 0
        && number >= next - 1
        && (number < next + VideoPackets.NEAR || !packets.isSeekable())) {
      return countTo(number);
    }
    learn(number);
    if (number >= count) {
      return null;
    }
    if (!rising) {
      return countTo(number);
    }
    NativeFrame found = seeker.frameAt(times[number]);
    if (byPackets && (found.pts() != times[number] || packets.isDamaged())) {
      distrustPackets();
      return frame(number);
    }
    return found;
  }

  private @Nullable NativeFrame countTo(int number) {
    if (cursor.needsRestart() || cursor.ordinal() < 0 || cursor.ordinal() > number + 1L) {
      cursor.rewind();
    }
    while (cursor.ordinal() <= number) {
      if (cursor.take() == null) {
        return null;
      }
    }
    return cursor.current();
  }

  private void learn(int number) {
    if (!complete && count <= number && !packets.isSeekable()) {
      throw packets.forwardsOnly();
    }
    while (!complete && count <= number && byPackets) {
      if (!learnFromPackets(number)) {
        distrustPackets();
      }
    }
    if (!complete && count <= number) {
      learnByDecoding(number);
    }
  }

  private void distrustPackets() {
    byPackets = false;
    complete = false;
    count = 0;
  }

  private boolean learnFromPackets(int number) {
    if (first == Times.NONE) {
      NativeFrame frame = countTo(0);
      // Fields may be stored as packets of their own.
      if (frame == null || frame.isInterlaced()) {
        return false;
      }
      first = frame.pts();
    }
    PacketIndex index = packets.index;
    long wanted = Math.max(number + 2L * MARGIN, 2L * index.count());
    if (packets.scan(known -> known.count() >= wanted)) {
      cursor.invalidate();
    }
    if (packets.hasJumped()
        || packets.isDamaged()
        || IntStream.range(0, index.count())
            .anyMatch(i -> index.pts(i) == Times.NONE || index.size(i) == 0)) {
      return false;
    }
    times =
        IntStream.range(0, index.count())
            .filter(i -> !index.isHidden(i))
            .mapToLong(index::pts)
            .filter(time -> time >= first)
            .sorted()
            .toArray();
    complete = packets.isComplete();
    count = complete ? times.length : Math.max(0, times.length - MARGIN);
    return times.length > 0
        && times[0] == first
        && IntStream.range(1, times.length).allMatch(i -> times[i - 1] < times[i]);
  }

  private void learnByDecoding(int number) {
    if (count == 0) {
      cursor.rewind();
    } else if (rising) {
      seeker.frameAt(times[count - 1]);
    } else {
      countTo(count - 1);
    }
    while (count <= number && !complete) {
      NativeFrame frame = cursor.take();
      complete = frame == null;
      if (frame != null) {
        if (count == times.length) {
          packets.index.requireWithinLimit(16L * count);
          times = Arrays.copyOf(times, Math.max(256, 2 * count));
        }
        rising &= count == 0 || frame.pts() > times[count - 1];
        times[count++] = frame.pts();
      }
    }
  }
}
