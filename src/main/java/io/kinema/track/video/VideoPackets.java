package io.kinema.track.video;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.source.Continuity;
import io.kinema.track.source.MediaSource;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The packets of one video stream, which have the same times however they are reached. Where a
 * format's own seeking cannot promise that, each packet goes into an index when it is first read,
 * and is recognised by its place in the file when it is read again.
 */
final class VideoPackets implements AutoCloseable {
  /** Reading this many packets is quicker than a seek. */
  static final int NEAR = 16;

  private static final int UNKNOWN = -1;

  /** After this many seeks that found no known packet, reading starts over. */
  private static final int MOST_JUMPS = 4;

  /** How many unknown packets may follow a seek. Landing in the middle of a packet gives a few. */
  private static final int MOST_UNKNOWN_PACKETS = 32;

  /** How many packets before its aim a seek may land, which is several long GOPs. */
  private static final int EARLIEST_LANDING = 2000;

  final PacketIndex index;
  final CodecTraits codec;
  private final PacketSource source;
  private final PacketSource.Traits traits;
  private final List<Parameters> streams;
  private final int stream;
  private final String name;
  private final boolean seeksByTime;

  /** Animations paint each frame over the last, whatever their packets claim. */
  private final boolean cumulative;

  private final Continuity indexing;
  private Continuity passing;
  private boolean recording;
  private boolean complete;
  private int ordinal;
  private long drift;
  private @Nullable NativePacket pushedBack;

  VideoPackets(MediaSource input, int stream) {
    this.source = input.packets();
    this.stream = stream;
    traits = source.traits();
    streams = input.parameters();
    codec = CodecTraits.of(streams.get(stream).codecName());
    cumulative = codec.has(CodecTrait.CUMULATIVE);
    seeksByTime = (traits.indexed() || traits.ownIo()) && !cumulative;
    recording = traits.seekable() && !seeksByTime;
    index = new PacketIndex(Infos.decoding(input.info().streams().get(stream)));
    name = input.name();
    indexing = new Continuity(streams, traits.discontinuous());
    passing = new Continuity(streams, traits.discontinuous());
    source.select(Set.of(stream));
  }

  boolean isSeekable() {
    return traits.seekable();
  }

  boolean seeksByTime() {
    return seeksByTime;
  }

  boolean findsKeyFrames() {
    return source.findsKeyFrames();
  }

  boolean isComplete() {
    return complete;
  }

  boolean isDamaged() {
    return !source.damage().reports().isEmpty();
  }

  boolean hasJumped() {
    return indexing.hasJumped();
  }

  /** Returns the position of the next packet; only known while the index is in use. */
  int ordinal() {
    return ordinal;
  }

  @Nullable NativePacket next() {
    NativePacket packet = pushedBack != null ? pushedBack : source.read();
    pushedBack = null;
    if (packet == null) {
      complete |= recording && ordinal == index.count();
      return null;
    }
    return Closing.onFailure(packet, () -> retime(packet));
  }

  private NativePacket retime(NativePacket packet) {
    if (ordinal != UNKNOWN && ordinal < index.count()) {
      // Demuxers that count frames, as for raw streams and MXF, lose count in a seek.
      boolean mayDrift = traits.untimed() || !traits.discontinuous();
      boolean timed = packet.dts() != Times.NONE && index.dts(ordinal) != Times.NONE;
      drift = mayDrift && timed ? index.dts(ordinal) - packet.dts() : 0;
      index.restore(ordinal, packet);
    } else {
      packet.shift(drift);
      boolean indexed = recording && ordinal != UNKNOWN;
      long time = (indexed ? indexing : passing).correct(packet);
      if (packet.order() == Times.NONE) {
        Rational base = packet.timeBase();
        packet.setTiming(Times.NONE, Times.ticks(time, base), packet.duration(), base);
      }
      if (cumulative) {
        packet.setKey(ordinal == 0);
      }
      if (indexed) {
        index.add(packet);
      }
    }
    ordinal += ordinal == UNKNOWN ? 0 : 1;
    return packet;
  }

  boolean rewind() {
    return ordinal == 0 || movedTo(0, source.rewind());
  }

  boolean seek(long timestamp) {
    return movedTo(UNKNOWN, source.seek(stream, timestamp));
  }

  long indexedKeyFrame(long timestamp) {
    return source.indexedKeyFrame(stream, timestamp);
  }

  /** Starts afresh at a position if the source has moved, and tells whether it has. */
  private boolean movedTo(int to, boolean moved) {
    if (!moved) {
      return false;
    }
    Closing.all(pushedBack);
    pushedBack = null;
    ordinal = to;
    drift = 0;
    passing = new Continuity(streams, traits.discontinuous());
    return true;
  }

  /**
   * Extends the index until {@code enough} holds or the stream ends. Tells whether any packet was
   * read for it.
   */
  boolean scan(Predicate<PacketIndex> enough) {
    if (complete || (index.count() > 0 && enough.test(index))) {
      return false;
    }
    if (!recording) {
      rewind();
    }
    recording = true;
    if (ordinal != index.count()) {
      jumpTo(Math.max(0, index.count() - 1));
    }
    for (NativePacket packet; (packet = next()) != null; ) {
      packet.close();
      if (ordinal == index.count() && enough.test(index)) {
        break;
      }
    }
    return true;
  }

  /** Makes an indexed packet the next one. */
  void jumpTo(int target) {
    boolean near = ordinal != UNKNOWN && ordinal <= target && ordinal >= target - NEAR;
    int anchor = target + 1;
    for (int attempt = 0; !near && attempt <= MOST_JUMPS; attempt++) {
      anchor = attempt == MOST_JUMPS ? 0 : index.keyBefore(anchor, Long.MAX_VALUE);
      if (anchor == 0 ? rewind() : landsBy(anchor, target)) {
        break;
      }
      if (anchor == 0) {
        throw new UnsupportedMediaException("Cannot go back in " + name);
      }
    }
    for (NativePacket packet; ordinal < target && (packet = next()) != null; ) {
      packet.close();
    }
  }

  /** Seeks near an anchor, and reads until the packets are the indexed ones up to the target. */
  private boolean landsBy(int anchor, int target) {
    int placed = anchor;
    while (placed > 0 && index.position(placed) < 0) {
      placed--;
    }
    boolean byBytes = (traits.discontinuous() || traits.untimed()) && !traits.ownIo();
    long time = seeksByTime ? index.shown(anchor) : index.dts(anchor);
    if (!(byBytes ? movedTo(UNKNOWN, source.seekToByte(index.position(placed))) : seek(time))) {
      return false;
    }
    int found = UNKNOWN;
    for (int unknown = 0; unknown < MOST_UNKNOWN_PACKETS; ) {
      NativePacket packet = source.read();
      if (packet == null) {
        return false;
      }
      found =
          found != UNKNOWN && index.size(found + 1) == packet.size()
              ? found + 1
              : index.identify(packet, Math.max(0, anchor - EARLIEST_LANDING), target);
      if (found == target) {
        pushedBack = packet;
        ordinal = target;
        return true;
      }
      packet.close();
      unknown += found == UNKNOWN ? 1 : 0;
    }
    return false;
  }

  InvalidMediaException nothingDecodable() {
    return new InvalidMediaException(
        "Cannot read " + name + ": no frame of its video can be decoded");
  }

  UnsupportedMediaException forwardsOnly() {
    return Errors.forwardsOnly("go back in " + name);
  }

  @Override
  public void close() {
    Closing.all(pushedBack);
  }
}
