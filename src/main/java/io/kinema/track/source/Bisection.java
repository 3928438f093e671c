package io.kinema.track.source;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.Times;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.NativePacket;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds key frames in a transport stream by reading its clock at byte positions, which is right
 * only if that clock never jumps. Times are the stream's ticks.
 */
final class Bisection {
  /** A whole number of packets of 188, 192 and 204 bytes. */
  private static final long STEP = 153_408;

  /** A key frame is searched backwards in windows of at least this size. */
  private static final long WINDOW = 7 * STEP;

  private static final int EVEN_SAMPLES = 12;

  /** In seconds: {@link Continuity} takes a longer pause for a jump. */
  private static final int LONGEST_GAP = 10;

  /** In seconds: a stretch that is shorter than usual by this much may hide a step back. */
  private static final double SUSPECT_SHORTFALL = 0.25;

  private final PacketSource source;
  private final long size;
  private final long second;

  /** The decoding time of the first packet from each position on. */
  private final NavigableMap<Long, Long> clock = new TreeMap<>();

  private long first;

  /** {@code source} has only one stream selected. */
  Bisection(PacketSource source, long size, long second) {
    this.source = source;
    this.size = size;
    this.second = second;
  }

  /** Samples the clock, tells whether it is continuous, and goes back to the start. */
  boolean isContinuous() {
    try (NativePacket packet = source.read()) {
      if (packet == null || packet.position() < 0 || packet.dts() == Times.NONE) {
        return false;
      }
      first = packet.position();
      clock.put(first, packet.dts());
    }
    // Recordings that are joined end to end often start with a short one.
    long stride = (size - first - WINDOW) / EVEN_SAMPLES;
    LongStream even = LongStream.rangeClosed(1, EVEN_SAMPLES).map(part -> stride * part);
    LongStream early = LongStream.of(4, 16).map(part -> (size - first) / EVEN_SAMPLES / part);
    long[] positions = LongStream.concat(even, early).map(at -> aligned(first + at)).toArray();
    LongStream.of(positions).forEach(position -> source.expectBytes(position, 1 << 16));
    return LongStream.of(positions).allMatch(this::sample)
        && hasNoJump(1, LONGEST_GAP)
        && hasNoJump(-1, SUSPECT_SHORTFALL)
        && source.seekToByte(0);
  }

  private long aligned(long position) {
    return first + (position - first) / STEP * STEP;
  }

  /** Reads the clock at a position, and tells whether it lies between its neighbours. */
  private boolean sample(long position) {
    if (clock.containsKey(position)) {
      return true;
    }
    try (NativePacket packet = source.seekToByte(position) ? timed() : null) {
      if (packet == null) {
        return false;
      }
      long time = packet.dts();
      Map.Entry<Long, Long> next = clock.higherEntry(position);
      boolean rising =
          time >= requireNonNull(clock.lowerEntry(position)).getValue()
              && (next == null || time <= next.getValue());
      clock.put(position, time);
      return rising;
    }
  }

  /** The second field of a picture may have no time. */
  private @Nullable NativePacket timed() {
    for (int field = 0; field < 2; field++) {
      NativePacket packet = source.read();
      if (packet == null || packet.dts() != Times.NONE) {
        return packet;
      }
      packet.close();
    }
    return null;
  }

  /**
   * Keeps halving the stretch whose duration differs most from what is usual for its size. A
   * difference that is due to the bit rate shrinks with the stretch, but one that is due to a jump
   * does not.
   *
   * @param sign 1 looks for too much time, and -1 for too little
   */
  private boolean hasNoJump(int sign, double seconds) {
    List<Long> starts = List.copyOf(clock.headMap(clock.lastKey()).keySet());
    double usual =
        starts.stream()
            .mapToDouble(start -> (double) ticks(start) / bytes(start))
            .sorted()
            .skip(starts.size() / 2)
            .findFirst()
            .orElse(0);
    ToDoubleFunction<Long> excess = start -> sign * (ticks(start) - usual * bytes(start));
    long start = Collections.max(starts, Comparator.comparingDouble(excess));
    while (excess.applyAsDouble(start) > seconds * second) {
      long middle = aligned(start + bytes(start) / 2);
      if (middle == start) {
        return sign < 0;
      }
      if (!sample(middle)) {
        return false;
      }
      start = excess.applyAsDouble(start) >= excess.applyAsDouble(middle) ? start : middle;
    }
    return true;
  }

  private long bytes(long start) {
    return requireNonNull(clock.higherKey(start)) - start;
  }

  private long ticks(long start) {
    return requireNonNull(clock.higherEntry(start)).getValue() - requireNonNull(clock.get(start));
  }

  /** Goes to the last key frame that is shown by a time. False if there is none. */
  boolean seek(long time) {
    for (long end = after(time), walked = 0; end > first; ) {
      long start = Math.max(first, aligned(end - Math.max(WINDOW, walked / 4)));
      long key = lastKey(start, end, time);
      if (key >= 0) {
        return source.seekToByte(key);
      }
      walked += end - start;
      end = start;
    }
    return false;
  }

  /** Returns a position close behind the last packet that is decoded by a time. */
  private long after(long time) {
    for (int round = 0; ; round++) {
      long low =
          clock.entrySet().stream()
              .filter(known -> known.getValue() <= time)
              .mapToLong(Map.Entry::getKey)
              .max()
              .orElse(first);
      Long high = clock.higherKey(low);
      if (high == null || high - low <= WINDOW / 2) {
        return high == null ? size : high;
      }
      // Guessing by the rate is quick where that is steady, and halving is sure.
      double share =
          round % 4 == 3
              ? 0.5
              : (double) (time - requireNonNull(clock.get(low))) / Math.max(1, ticks(low));
      long guess = aligned(low + (long) (Math.max(0, Math.min(1, share)) * (high - low)));
      long position =
          Math.max(low + STEP, Math.min(high - STEP, guess + (round % 2 == 0 ? 2 * STEP : -STEP)));
      if (!sample(position)) {
        return high;
      }
    }
  }

  private long lastKey(long start, long end, long time) {
    long key = -1;
    source.expectBytes(start, (int) Math.min(WINDOW, end - start));
    for (NativePacket next = source.seekToByte(start) ? source.read() : null;
        next != null;
        next = source.read()) {
      try (NativePacket packet = next) {
        if (packet.position() >= end || packet.dts() > time) {
          break;
        }
        boolean shown = packet.pts() != Times.NONE && packet.pts() <= time;
        if (shown && packet.isKey() && packet.position() >= 0) {
          key = packet.position();
        }
      }
    }
    return key;
  }
}
