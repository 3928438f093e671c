package io.kinema.track.video;

import io.kinema.core.LimitExceededException;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.media.NativePacket;
import java.util.Arrays;

/** The place and the corrected times of each packet of a stream, in the order stored. */
final class PacketIndex {
  private static final int POSITION = 0;
  private static final int PTS = 1;
  private static final int DTS = 2;
  private static final int DURATION = 3;
  private static final int SIZE_AND_FLAGS = 4;
  private static final int FIELDS = 5;
  private static final int KEY = 1;
  private static final int HIDDEN = 2;

  private final DecoderSpec stream;
  private long[] cells = new long[0];
  private int count;

  PacketIndex(DecoderSpec stream) {
    this.stream = stream;
  }

  void add(NativePacket packet) {
    if (count * FIELDS == cells.length) {
      long most = Math.min(stream.limits().indexBytes() / (8L * FIELDS), Integer.MAX_VALUE / 8);
      long room = Math.min(most, Math.max(256, 2L * count));
      if (room <= count) {
        throw exceeded();
      }
      cells = Arrays.copyOf(cells, (int) room * FIELDS);
    }
    int at = count++ * FIELDS;
    cells[at + POSITION] = packet.position();
    cells[at + PTS] = packet.pts();
    cells[at + DTS] = packet.dts();
    cells[at + DURATION] = packet.duration();
    cells[at + SIZE_AND_FLAGS] =
        (long) packet.size() << 2 | (packet.isKey() ? KEY : 0) | (packet.isHidden() ? HIDDEN : 0);
  }

  /** Checks the size of another table of this stream against the limit on indexes. */
  void requireWithinLimit(long bytes) {
    if (bytes > stream.limits().indexBytes()) {
      throw exceeded();
    }
  }

  private LimitExceededException exceeded() {
    return new LimitExceededException(
        "Cannot index %s: that needs more than the limit of %s bytes (Limits.withIndexBytes)"
            .formatted(stream.origin(), stream.limits().indexBytes()));
  }

  /** Gives a packet that was read again the times that it had the first time. */
  void restore(int ordinal, NativePacket packet) {
    packet.setTiming(pts(ordinal), dts(ordinal), duration(ordinal), packet.timeBase());
    packet.setKey(isKey(ordinal));
  }

  int count() {
    return count;
  }

  long position(int ordinal) {
    return cells[ordinal * FIELDS + POSITION];
  }

  long pts(int ordinal) {
    return cells[ordinal * FIELDS + PTS];
  }

  long dts(int ordinal) {
    return cells[ordinal * FIELDS + DTS];
  }

  long shown(int ordinal) {
    return pts(ordinal) == Times.NONE ? dts(ordinal) : pts(ordinal);
  }

  long duration(int ordinal) {
    return cells[ordinal * FIELDS + DURATION];
  }

  long size(int ordinal) {
    return cells[ordinal * FIELDS + SIZE_AND_FLAGS] >> 2;
  }

  boolean isKey(int ordinal) {
    return (cells[ordinal * FIELDS + SIZE_AND_FLAGS] & KEY) != 0;
  }

  boolean isHidden(int ordinal) {
    return (cells[ordinal * FIELDS + SIZE_AND_FLAGS] & HIDDEN) != 0;
  }

  /** Returns the last key packet before {@code end} that is shown by {@code time}, or else 0. */
  int keyBefore(int end, long time) {
    int ordinal = end - 1;
    while (ordinal > 0 && !(isKey(ordinal) && shown(ordinal) <= time)) {
      ordinal--;
    }
    return Math.max(0, ordinal);
  }

  /**
   * Returns which of the packets from {@code first} to {@code last} this one is, or -1 if that is
   * not certain.
   */
  int identify(NativePacket packet, int first, int last) {
    int found = -1;
    long position = packet.position();
    for (int ordinal = first; position >= 0 && ordinal <= last; ordinal++) {
      if (position(ordinal) == position && size(ordinal) == packet.size()) {
        if (found >= 0) {
          return -1;
        }
        found = ordinal;
      }
    }
    return found;
  }
}
