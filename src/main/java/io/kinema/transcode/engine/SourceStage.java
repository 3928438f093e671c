package io.kinema.transcode.engine;

import io.kinema.core.CancelledException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.MediaType;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads one input, and hands each packet to those who use its stream. */
final class SourceStage extends Stage {
  /** After this much of other streams, one that has had no packet is started without. */
  private static final long PATIENCE_MICROS = 8_000_000;

  private static final long PATIENCE_BYTES = 32 << 20;

  final Timeline timeline;
  private final int index;
  private final SourceSpec plan;
  private final Map<Integer, List<Outlet>> outlets = new HashMap<>();
  private final List<Outlet> heartbeats = new ArrayList<>();
  private final Map<Pace, TimeMap> followers = new HashMap<>();
  private final AtomicLongArray lastPacket;
  private final Set<Integer> unseen = new HashSet<>();
  private final Map<Integer, Double> timeScales = new HashMap<>();
  private @Nullable Pacer pacer;
  private final Set<Integer> copied = new HashSet<>();
  private final boolean recording;
  private long firstTime = Times.NONE;
  private long firstNanos;
  private long bytes;
  private volatile long position = Times.NONE;
  private volatile boolean stopping;
  private volatile @Nullable MediaException death;

  SourceStage(Attempt attempt, int index) {
    super("read-" + index, 1);
    this.index = index;
    plan = attempt.job().sources().get(index);
    timeline = attempt.inputs().get(index);
    recording = attempt.plan().outputs().stream().anyMatch(output -> output.output().live());
    lastPacket = new AtomicLongArray(timeline.info().streams().size());
  }

  void connect(int stream, Outlet outlet, double timeScale, boolean copy) {
    outlets.computeIfAbsent(stream, none -> new ArrayList<>()).add(outlet);
    unseen.add(stream);
    if (copy && !timeline.info().streams().get(stream).isCoverArt()) {
      copied.add(stream);
    }
    if (timeScale != 1) {
      timeScales.put(stream, timeScale);
    }
  }

  void sendHeartbeats(Outlet outlet) {
    heartbeats.add(outlet);
  }

  /** Keeps a stream that needs no decoding as far along as this source is, on its edited clock. */
  void lead(Pace follower, TimeMap clock) {
    follower.waitFor(Set.of(index));
    followers.put(follower, clock);
  }

  void paceWith(Pacer shared) {
    pacer = shared;
  }

  boolean isUsed() {
    return !unseen.isEmpty() || position != Times.NONE;
  }

  long idle(int stream) {
    return position == Times.NONE ? 0 : position - lastPacket.get(stream);
  }

  /** Returns how much was read, in microseconds. */
  long progress() {
    return position == Times.NONE ? 0 : Math.max(0, position - timeline.clock.start());
  }

  /** Ends the input here. The caller interrupts the thread next. */
  void stop() {
    stopping = true;
  }

  /** Throws what ended a live source, if anything did. Its recording was finalised all the same. */
  void reportDeath() {
    MediaException cause = death;
    if (cause != null) {
      String message = cause.getMessage() + "; what was recorded until then is finalised and kept";
      throw cause instanceof MediaTimeoutException
          ? new MediaTimeoutException(message, cause)
          : new MediaIOException(message, cause);
    }
  }

  @Override
  void run() {
    try {
      timeline.begin(Set.copyOf(outlets.keySet()), copied);
      for (Item item; !outlets.isEmpty() && !stopping && (item = timeline.next()) != null; ) {
        if (item.isData()) {
          deliver(item);
        } else {
          signalAll(item.kind());
        }
        if (pacer != null && !timeline.isLive() && !outlets.isEmpty()) {
          pacer.awaitTurn(index);
        }
      }
    } catch (CancelledException e) {
      if (!stopping) {
        throw e;
      }
    } catch (MediaIOException | MediaTimeoutException e) {
      if (position == Times.NONE || !(recording || timeline.isLive())) {
        throw e;
      }
      death = e;
    }
    signalAll(Item.Kind.END);
  }

  private void deliver(Item read) {
    int stream = read.packet().stream();
    Item item = scaled(read, timeScales.getOrDefault(stream, 1.0));
    StreamInfo info = timeline.info().streams().get(stream);
    if (!info.isCoverArt() && (info.type() != MediaType.SUBTITLE || outlets.size() == 1)) {
      Closing.runOrClose(item, () -> advance(item.start()));
    }
    lastPacket.set(stream, item.start());
    unseen.remove(stream);
    bytes += item.bytes();
    if (info.type() == MediaType.VIDEO) {
      Outlet.broadcast(
          new Item(Item.Kind.HEARTBEAT, 0, null, item.start(), item.start()), heartbeats);
    }
    List<Outlet> takers = takersOf(stream);
    Outlet.broadcast(item, takers);
    if (takers.isEmpty()) {
      outlets.remove(stream);
    }
    boolean waitedLong = position != Times.NONE && position - firstTime > PATIENCE_MICROS;
    if (!unseen.isEmpty() && (bytes > PATIENCE_BYTES || waitedLong)) {
      for (int late : unseen) {
        Outlet.broadcast(Item.signal(Item.Kind.NUDGE), takersOf(late));
      }
      unseen.clear();
    }
    if (position - timeline.clock.start() - PATIENCE_MICROS > plan.limit()) {
      endSparseStreams();
    }
  }

  private List<Outlet> takersOf(int stream) {
    return outlets.getOrDefault(stream, new ArrayList<>());
  }

  /** A stream without packets would otherwise keep the input reading long past the wanted part. */
  private void endSparseStreams() {
    for (int stream : List.copyOf(outlets.keySet())) {
      if (idle(stream) > PATIENCE_MICROS / 2) {
        Outlet.broadcast(Item.END, takersOf(stream));
        outlets.remove(stream);
      }
    }
  }

  private static Item scaled(Item item, double factor) {
    if (factor == 1) {
      return item;
    }
    NativePacket packet = item.packet();
    LongUnaryOperator scale = time -> time == Times.NONE ? time : Math.round(time * factor);
    packet.setTiming(
        scale.applyAsLong(packet.pts()),
        scale.applyAsLong(packet.dts()),
        scale.applyAsLong(packet.duration()),
        packet.timeBase());
    return Item.of(packet, scale.applyAsLong(item.start()));
  }

  private void advance(long time) {
    if (firstTime == Times.NONE) {
      firstTime = Math.max(time, timeline.clock.start());
      firstNanos = System.nanoTime();
      for (int stream = 0; stream < lastPacket.length(); stream++) {
        lastPacket.set(stream, time);
      }
    }
    long reached = Math.max(position, time);
    position = reached;
    followers.forEach((pace, clock) -> pace.moveTo(clock.isSame() ? reached : clock.at(reached)));
    if (pacer != null && !followers.isEmpty()) {
      pacer.changed();
    }
    if (plan.readRate() <= 0) {
      return;
    }
    long due = (long) ((time - firstTime - plan.burst()) * 1000.0 / plan.readRate());
    try {
      TimeUnit.NANOSECONDS.sleep(due - (System.nanoTime() - firstNanos));
    } catch (InterruptedException e) {
      throw Errors.interrupted("read " + timeline.info().name(), e);
    }
  }

  private void signalAll(Item.Kind kind) {
    outlets.values().forEach(takers -> Outlet.broadcast(Item.signal(kind), takers));
  }
}
