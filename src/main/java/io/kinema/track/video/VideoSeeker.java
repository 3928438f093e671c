package io.kinema.track.video;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.SeekPolicy;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Brings a cursor to the frame at a time by the cheapest way. Times are the stream's own ticks.
 *
 * <pre>
 * I P P P P P I P P P P P I P P P
 *     ^ cursor
 *         a                          same GOP: decode on
 *                   b                a key frame between: go to that one
 * c                                  behind: seek
 * </pre>
 *
 * <p>Where a container seeks by time, {@link SeekPolicy} checks where it lands. Elsewhere the
 * packets are indexed as they are read, and a seek goes to an indexed one. A key frame of an open
 * GOP may still yield nothing that is early enough; then the one before it is tried.
 */
final class VideoSeeker {

  private final VideoPackets packets;
  private final VideoCursor cursor;
  private final String name;
  private final boolean seekable;

  /** Whether the container lists all its key frames from the start. */
  private final boolean listsKeyFrames;

  /** Whether a frame's time is its packet's, rather than worked out while decoding. */
  private final boolean storesTimes;

  /**
   * A program stream can stamp a key frame with its neighbour's time, which only decoding through
   * it corrects.
   */
  private final boolean doubtsKeyTimes;

  private final long origin;
  private final long second;

  VideoSeeker(
      MediaSource input, VideoPackets packets, VideoCursor cursor, long origin, Rational timeBase) {
    this.packets = packets;
    this.cursor = cursor;
    this.origin = origin;
    name = input.info().name();
    seekable = input.packets().traits().seekable();
    listsKeyFrames =
        input.has(ContainerTrait.SAMPLE_TABLE)
            && input
                .info()
                .best(MediaType.VIDEO)
                .filter(stream -> stream.frameCount().isPresent())
                .isPresent();
    storesTimes = packets.seeksByTime() || input.has(ContainerTrait.TIMED_PACKETS);
    doubtsKeyTimes = seekable && input.has(ContainerTrait.DOUBTFUL_KEY_TIMES);
    second = Math.max(1, Times.rescale(1, Rational.ONE, timeBase));
  }

  /**
   * Returns the frame on screen at a time, which stays the cursor's: the first before the start,
   * the last after the end.
   */
  NativeFrame frameAt(long target) {
    long latestKey = target;
    if (!canReadOn(target)) {
      moveBefore(target);
    }
    for (int attempt = 0; ; attempt++) {
      cursor.skipTowards(target, doubtsKeyTimes ? Long.MIN_VALUE : latestKey);
      cursor.advanceTo(target);
      NativeFrame found = cursor.current();
      if (found != null && (found.pts() <= target || cursor.isFromStart() || !seekable)) {
        return found;
      }
      if (cursor.isFromStart() || !seekable) {
        throw nothingDecodable();
      }
      long key =
          cursor.startKey() == Times.NONE ? latestKey : Math.min(latestKey, cursor.startKey());
      latestKey = attempt == 0 ? key - 1 : SeekPolicy.stepBack(key, origin, second, attempt - 1);
      moveBefore(latestKey);
    }
  }

  /** Returns the key frame at or before a time, or else the first frame. The caller closes it. */
  NativeFrame keyFrameAt(long target) {
    if (seekable && (packets.findsKeyFrames() || !(cursor.ordinal() == 0 && canReadOn(target)))) {
      moveBefore(target);
    }
    if (!seekable && cursor.needsRestart()) {
      throw forwardsOnly();
    }
    cursor.skipTowards(
        (listsKeyFrames || packets.findsKeyFrames()) && !cursor.isFromStart()
            ? Long.MIN_VALUE
            : target,
        doubtsKeyTimes ? Long.MIN_VALUE : target);
    NativeFrame alone = seekable && storesTimes ? cursor.decodeKeyAlone() : null;
    if (alone != null && alone.pts() <= target) {
      return alone;
    }
    Closing.all(alone);
    if (cursor.needsRestart() && seekable) {
      moveBefore(target);
    }
    if (!seekable && cursor.hasUntimedKeys()) {
      return decodeToKeyFrame(target);
    }
    // Only decoding tells when a key frame without a time is shown, which may be too late.
    while (packets.findsKeyFrames()) {
      NativeFrame first = cursor.take();
      if (first != null && (first.pts() <= target || cursor.isFromStart())) {
        return first.retain();
      }
      if (cursor.isFromStart()) {
        throw nothingDecodable();
      }
      moveBefore(cursor.startKey() - 1);
    }
    if (packets.seeksByTime() || !seekable) {
      long key = cursor.startKey();
      return frameAt(key == Times.NONE || key > target ? Math.min(origin, target) : key).retain();
    }
    for (int key = packets.index.count(); (key = packets.index.keyBefore(key, target)) > 0; ) {
      NativeFrame found = frameAt(packets.index.shown(key));
      // Without presentation times, a key frame comes out a few frames after its packet's time.
      for (int step = 0;
          step < VideoCursor.DEEPEST_REORDERING && !found.isKey() && !storesTimes;
          step++) {
        NativeFrame next = cursor.peek();
        if (next == null || next.pts() > target) {
          break;
        }
        found = requireNonNull(cursor.take());
      }
      if (found.isKey() || storesTimes) {
        return found.retain();
      }
    }
    return frameAt(Math.min(origin, target)).retain();
  }

  /** Decodes on to a time, and returns the last key frame on the way, or else the first frame. */
  private NativeFrame decodeToKeyFrame(long target) {
    NativeFrame[] latest = {
      frameAt(
              cursor.current() == null
                  ? origin
                  : Math.min(target, requireNonNull(cursor.current()).pts()))
          .retain()
    };
    return Closing.onFailure(
        () -> latest[0].close(),
        () -> {
          for (NativeFrame next;
              (next = cursor.peek()) != null && next.pts() <= target;
              cursor.take()) {
            if (next.isKey()) {
              latest[0].close();
              latest[0] = next.retain();
            }
          }
          return latest[0];
        });
  }

  /**
   * Returns when the last packet that exists ends, reading from about {@code stated} on; the cursor
   * then needs a restart.
   */
  long lastEnd(long stated) {
    cursor.invalidate();
    long[] end = {Times.NONE};
    boolean found =
        packets.seeksByTime()
            && SeekPolicy.seekBefore(
                stated,
                origin,
                second,
                aim -> {
                  for (NativePacket next = packets.seek(aim) ? packets.next() : null;
                      next != null;
                      next = packets.next()) {
                    try (NativePacket packet = next) {
                      end[0] =
                          packet.isHidden()
                              ? end[0]
                              : Math.max(end[0], packet.shown() + packet.duration());
                    }
                  }
                  return end[0] == Times.NONE
                      ? SeekPolicy.Landing.TOO_LATE
                      : SeekPolicy.Landing.IN_TIME;
                });
    return found ? end[0] : scanToEnd();
  }

  /** Indexes all packets, and returns when the last ends. */
  long scanToEnd() {
    if (packets.scan(index -> false)) {
      cursor.invalidate();
    }
    return IntStream.range(0, packets.index.count())
        .mapToLong(i -> packets.index.shown(i) + packets.index.duration(i))
        .max()
        .orElse(origin);
  }

  /**
   * Returns when each key frame is shown, in order. Where the packets do not tell, all are decoded.
   */
  LongStream keyFrameTimes() {
    if (!seekable) {
      throw forwardsOnly();
    }
    scanToEnd();
    PacketIndex index = packets.index;
    long[] stated =
        IntStream.range(0, index.count())
            .filter(i -> index.isKey(i) && !index.isHidden(i))
            .mapToLong(index::pts)
            .toArray();
    if (!doubtsKeyTimes && LongStream.of(stated).noneMatch(time -> time == Times.NONE)) {
      return LongStream.of(stated).sorted();
    }
    LongStream.Builder decoded = LongStream.builder();
    rewind();
    for (NativeFrame frame; (frame = cursor.take()) != null; ) {
      if (frame.isKey()) {
        decoded.add(frame.pts());
      }
    }
    return decoded.build();
  }

  boolean isSeekable() {
    return seekable;
  }

  void rewind() {
    if (cursor.ordinal() == 0 && !cursor.needsRestart()) {
      return;
    }
    if (!packets.rewind()) {
      throw forwardsOnly();
    }
    cursor.restart(true);
  }

  private boolean canReadOn(long target) {
    NativeFrame current = cursor.current();
    boolean behind =
        current == null ? cursor.isFromStart() : current.pts() <= target || cursor.ordinal() == 1;
    if (cursor.needsRestart() || !behind) {
      return !seekable && !cursor.needsRestart() && current == null;
    }
    long reached = cursor.lastRead() == Times.NONE ? origin : cursor.lastRead();
    if (!seekable || target <= reached) {
      return true;
    }
    if (!packets.seeksByTime()) {
      int known = packets.index.count();
      return packets.ordinal() >= known
          ? target - reached < SeekPolicy.SECONDS_WORTH_A_SEEK * second
          : packets.index.keyBefore(known, target) < packets.ordinal() + VideoPackets.NEAR;
    }
    long key = packets.indexedKeyFrame(target);
    return (key == Times.NONE || key <= reached)
        && (listsKeyFrames || target - reached < SeekPolicy.SECONDS_WORTH_A_SEEK * second);
  }

  /** Restarts the cursor at a key frame that is shown by a time, or else at the start. */
  private void moveBefore(long time) {
    if (!seekable) {
      throw forwardsOnly();
    }
    cursor.invalidate();
    if (!packets.seeksByTime()) {
      packets.scan(index -> index.dts(index.count() - 1) > time);
      int key = packets.index.keyBefore(packets.index.count(), time);
      // Without presentation times, the frames that lack their references cannot be told apart.
      int start =
          key > 0 && (doubtsKeyTimes || packets.index.pts(key) == Times.NONE)
              ? packets.index.keyBefore(key, time)
              : key;
      packets.jumpTo(start);
      cursor.restart(start == 0);
      return;
    }
    if (!SeekPolicy.seekBefore(time, origin, second, aim -> land(aim, time))) {
      cursor.invalidate();
      rewind();
    }
  }

  private SeekPolicy.Landing land(long aim, long time) {
    if (!packets.seek(aim)) {
      return SeekPolicy.Landing.REFUSED;
    }
    cursor.restart(false);
    long key = cursor.startKey();
    return key != Times.NONE && key <= time
        ? SeekPolicy.Landing.IN_TIME
        : SeekPolicy.Landing.TOO_LATE;
  }

  InvalidMediaException nothingDecodable() {
    return new InvalidMediaException(
        "Cannot read " + name + ": no frame of its video can be decoded");
  }

  UnsupportedMediaException forwardsOnly() {
    return Errors.forwardsOnly("go back in " + name);
  }
}
