package io.kinema.transcode.engine;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Samples;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.StreamPlan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Ends all streams of an output where the first limiting one ends. An item waits until every
 * limiting stream has passed it, but not for more than ten seconds or 256 MiB. It runs on its
 * senders' threads.
 */
final class SyncQueue implements AutoCloseable {
  private static final long LONGEST_WAIT = 10_000_000;
  private static final long MOST_BYTES = 256 << 20;
  private static final long SLACK = 1000;

  private final List<Track> tracks = new ArrayList<>();
  private long limit = Long.MAX_VALUE / 2;
  private long bytes;
  private final boolean refusesEmpty;

  /**
   * A limiting stream without data limits nothing, so beside an endless one the job would never
   * end.
   */
  SyncQueue(boolean refusesEmpty) {
    this.refusesEmpty = refusesEmpty;
  }

  private static final class Track {
    final Deque<Item> waiting = new ArrayDeque<>();
    final Outlet outlet;
    final StreamPlan plan;
    final boolean limiting;
    long reached = Long.MIN_VALUE / 2;
    boolean ended;
    boolean closed;

    Track(Outlet outlet, Lane lane) {
      this.outlet = outlet;
      plan = lane.plan();
      limiting =
          plan.isContinuous() && (lane.output().shortest() || plan.mostFrames() != Long.MAX_VALUE);
    }
  }

  Outlet guard(Outlet outlet, Lane lane) {
    Track track = new Track(outlet, lane);
    tracks.add(track);
    return item -> send(track, item);
  }

  private synchronized boolean send(Track track, Item item) {
    if (track.ended) {
      item.close();
      return false;
    }
    if (item.isEnd()) {
      if (refusesEmpty && track.limiting && track.reached == Long.MIN_VALUE / 2) {
        throw new InvalidMediaException(
            "Cannot end with the shortest stream: the %s of %s is empty, or ends before its start time"
                .formatted(track.plan.type(), track.plan.label()));
      }
      track.ended = true;
      if (track.limiting && track.reached > Long.MIN_VALUE / 2) {
        limit = Math.min(limit, track.reached);
      }
    } else if (!item.isData() || item.start() == Times.NONE) {
      return track.outlet.send(item);
    } else {
      Item shown = asShown(item);
      track.waiting.add(shown);
      track.reached = Math.max(track.reached, shown.end());
      bytes += item.bytes();
    }
    long passed = Long.MAX_VALUE;
    for (Track each : tracks) {
      each.ended |= each.reached >= limit;
      passed = each.limiting && !each.ended ? Math.min(passed, each.reached) : passed;
    }
    for (Track each : tracks) {
      release(each, passed);
    }
    return !track.ended;
  }

  /** A packet counts by when it is shown, which may be frames after it is decoded. */
  private static Item asShown(Item item) {
    if (item.payload() instanceof NativePacket packet
        && packet.pts() != Times.NONE
        && packet.dts() != Times.NONE) {
      long delay = packet.micros(packet.pts() - packet.dts());
      return new Item(item.kind(), item.port(), packet, item.start(), item.end() + delay);
    }
    return item;
  }

  private void release(Track track, long passed) {
    for (Item first;
        (first = track.waiting.peek()) != null
            && (first.end() <= passed
                || track.reached - first.end() > LONGEST_WAIT
                || bytes > MOST_BYTES); ) {
      bytes -= track.waiting.remove().bytes();
      Item kept = track.plan.type() == MediaType.SUBTITLE ? shorten(first) : cut(first);
      track.ended |= kept != null && !track.outlet.send(kept);
      if (kept == null && track.plan.isContinuous()) {
        // The packets that follow may be shown earlier, but refer to this one.
        track.waiting.forEach(rest -> bytes -= rest.bytes());
        Closing.all(track.waiting);
        track.waiting.clear();
      }
    }
    if (track.ended && track.waiting.isEmpty() && !track.closed) {
      track.closed = true;
      track.outlet.send(Item.END);
    }
  }

  private @Nullable Item shorten(Item cue) {
    if (cue.start() >= limit) {
      cue.close();
      return null;
    }
    NativePacket packet = cue.packet();
    if (cue.end() > limit) {
      long length = Times.ticks(limit - cue.start(), packet.timeBase());
      packet.setTiming(packet.pts(), packet.dts(), length, packet.timeBase());
    }
    return cue;
  }

  private @Nullable Item cut(Item item) {
    if (item.end() <= limit + SLACK) {
      return item;
    }
    if (item.payload() instanceof NativeFrame sound && sound.type() == MediaType.AUDIO) {
      NativeFrame kept = Samples.trim(sound, Long.MIN_VALUE, Times.ticks(limit, sound.timeBase()));
      return kept == null ? null : Item.of(kept);
    }
    if (item.start() <= 0) {
      return item;
    }
    item.close();
    return null;
  }

  @Override
  public synchronized void close() {
    tracks.forEach(track -> Closing.all(track.waiting));
  }
}
