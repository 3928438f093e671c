package io.kinema.track.video;

import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.source.SeekPolicy;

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
 * <p>The {@link SeekStrategy} does the seeking. A key frame of an open GOP may still yield nothing
 * that is early enough; then the one before it is tried.
 */
record VideoSeeker(VideoPackets packets, VideoCursor cursor, SeekTraits traits) {
  private SeekStrategy strategy() {
    return packets.seeksByTime()
        ? new SeekStrategy.ByTime(packets, cursor, traits)
        : new SeekStrategy.ByIndex(packets, cursor, traits);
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
      cursor.skipTowards(target, traits.latestKey(latestKey));
      cursor.advanceTo(target);
      NativeFrame found = cursor.current();
      boolean earliest = cursor.isFromStart() || !packets.isSeekable();
      if (found != null && (found.pts() <= target || earliest)) {
        return found;
      }
      if (earliest) {
        throw packets.nothingDecodable();
      }
      long key =
          cursor.startKey() == Times.NONE ? latestKey : Math.min(latestKey, cursor.startKey());
      latestKey =
          attempt == 0
              ? key - 1
              : SeekPolicy.stepBack(key, traits.origin(), traits.second(), attempt - 1);
      moveBefore(latestKey);
    }
  }

  /** Tells whether the cursor gets to a time best by reading on. */
  boolean canReadOn(long target) {
    NativeFrame current = cursor.current();
    boolean behind =
        current == null ? cursor.isFromStart() : current.pts() <= target || cursor.ordinal() == 1;
    if (cursor.needsRestart() || !behind) {
      return !packets.isSeekable() && !cursor.needsRestart() && current == null;
    }
    long reached = cursor.lastRead() == Times.NONE ? traits.origin() : cursor.lastRead();
    return !packets.isSeekable() || target <= reached || strategy().readsOn(reached, target);
  }

  /** Restarts the cursor at a key frame that is shown by a time, or else at the start. */
  void moveBefore(long time) {
    if (!packets.isSeekable()) {
      throw packets.forwardsOnly();
    }
    cursor.invalidate();
    strategy().moveBefore(time);
  }
}
