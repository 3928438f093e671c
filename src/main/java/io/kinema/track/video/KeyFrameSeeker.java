package io.kinema.track.video;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;

/**
 * Finds the key frame at or before a time. Where the packets say when it is shown, only that frame
 * is decoded; the other ways are for streams in which only decoding tells. Times are the stream's
 * own ticks.
 */
record KeyFrameSeeker(
    VideoPackets packets, VideoCursor cursor, SeekTraits traits, VideoSeeker seeker) {
  /** Returns the key frame at or before a time, or else the first frame. The caller closes it. */
  NativeFrame keyFrameAt(long target) {
    boolean seekable = packets.isSeekable();
    approach(target);
    NativeFrame alone = seekable && traits.storesTimes() ? cursor.decodeKeyAlone() : null;
    if (alone != null && alone.pts() <= target) {
      return alone;
    }
    Closing.all(alone);
    if (cursor.needsRestart() && seekable) {
      seeker.moveBefore(target);
    }
    if (!seekable && cursor.hasUntimedKeys()) {
      return decodeToKeyFrame(target);
    }
    if (packets.findsKeyFrames()) {
      return stepBackByKeyFrames(target).retain();
    }
    if (packets.seeksByTime() || !seekable) {
      long key = cursor.startKey();
      long time = key == Times.NONE || key > target ? Math.min(traits.origin(), target) : key;
      return seeker.frameAt(time).retain();
    }
    return findInIndex(target).retain();
  }

  /** Brings the cursor to the last key packet before a time, without decoding. */
  private void approach(long target) {
    boolean exact = packets.findsKeyFrames();
    if (packets.isSeekable() && (exact || !(cursor.ordinal() == 0 && seeker.canReadOn(target)))) {
      seeker.moveBefore(target);
    }
    if (!packets.isSeekable() && cursor.needsRestart()) {
      throw packets.forwardsOnly();
    }
    boolean arrived = (traits.listsKeyFrames() || exact) && !cursor.isFromStart();
    cursor.skipTowards(arrived ? Long.MIN_VALUE : target, traits.latestKey(target));
  }

  /** Only decoding tells when a key frame without a time is shown, which may be too late. */
  private NativeFrame stepBackByKeyFrames(long target) {
    while (true) {
      NativeFrame first = cursor.take();
      if (first != null && (first.pts() <= target || cursor.isFromStart())) {
        return first;
      }
      if (cursor.isFromStart()) {
        throw packets.nothingDecodable();
      }
      seeker.moveBefore(cursor.startKey() - 1);
    }
  }

  private NativeFrame findInIndex(long target) {
    for (int key = packets.index.count(); (key = packets.index.keyBefore(key, target)) > 0; ) {
      NativeFrame found = seeker.frameAt(packets.index.shown(key));
      if (traits.storesTimes()) {
        return found;
      }
      // Without presentation times, a key frame comes out a few frames after its packet's time.
      for (int step = 0; step < VideoCursor.DEEPEST_REORDERING && !found.isKey(); step++) {
        NativeFrame next = cursor.peek();
        if (next == null || next.pts() > target) {
          break;
        }
        found = requireNonNull(cursor.take());
      }
      if (found.isKey()) {
        return found;
      }
    }
    return seeker.frameAt(Math.min(traits.origin(), target));
  }

  /** Decodes on to a time, and returns the last key frame on the way, or else the first frame. */
  private NativeFrame decodeToKeyFrame(long target) {
    NativeFrame current = cursor.current();
    long start = current == null ? traits.origin() : Math.min(target, current.pts());
    NativeFrame latest = seeker.frameAt(start).retain();
    try {
      for (NativeFrame next;
          (next = cursor.peek()) != null && next.pts() <= target;
          cursor.take()) {
        if (next.isKey()) {
          latest.close();
          latest = next.retain();
        }
      }
      return latest.retain();
    } finally {
      latest.close();
    }
  }
}
