package io.kinema.track.video;

import io.kinema.internal.Times;
import io.kinema.track.source.SeekPolicy;

/** One way to move a cursor through an input that can seek. Times are the stream's own ticks. */
sealed interface SeekStrategy {
  /** Tells whether to read on from the time that is reached to a later one, rather than seek. */
  boolean readsOn(long reached, long target);

  /** Restarts the cursor at a key frame that is shown by a time, or else at the start. */
  void moveBefore(long time);

  /** For a container that seeks by time. {@link SeekPolicy} checks where it lands. */
  record ByTime(VideoPackets packets, VideoCursor cursor, SeekTraits traits)
      implements SeekStrategy {
    @Override
    public boolean readsOn(long reached, long target) {
      long key = packets.indexedKeyFrame(target);
      return (key == Times.NONE || key <= reached)
          && (traits.listsKeyFrames() || traits.isShort(target - reached));
    }

    @Override
    public void moveBefore(long time) {
      if (!SeekPolicy.seekBefore(time, traits.origin(), traits.second(), aim -> land(aim, time))) {
        cursor.invalidate();
        cursor.rewind();
      }
    }

    private SeekPolicy.Landing land(long aim, long time) {
      if (!packets.seek(aim)) {
        return SeekPolicy.Landing.REFUSED;
      }
      cursor.restart(false);
      long key = cursor.startKey();
      boolean inTime = key != Times.NONE && key <= time;
      return inTime ? SeekPolicy.Landing.IN_TIME : SeekPolicy.Landing.TOO_LATE;
    }
  }

  /**
   * For any other container. Packets are indexed as they are read, and a seek goes to an indexed
   * one.
   */
  record ByIndex(VideoPackets packets, VideoCursor cursor, SeekTraits traits)
      implements SeekStrategy {
    @Override
    public boolean readsOn(long reached, long target) {
      int known = packets.index.count();
      return packets.ordinal() >= known
          ? traits.isShort(target - reached)
          : packets.index.keyBefore(known, target) < packets.ordinal() + VideoPackets.NEAR;
    }

    @Override
    public void moveBefore(long time) {
      PacketIndex index = packets.index;
      packets.scan(known -> known.dts(known.count() - 1) > time);
      int key = index.keyBefore(index.count(), time);
      // Without presentation times, the frames that lack their references cannot be told apart.
      int start =
          key > 0 && (traits.doubtsKeyTimes() || index.pts(key) == Times.NONE)
              ? index.keyBefore(key, time)
              : key;
      packets.jumpTo(start);
      cursor.restart(start == 0);
    }
  }
}
