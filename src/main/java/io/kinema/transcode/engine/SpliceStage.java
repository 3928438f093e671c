package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.core.CancelledException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.flow.Inbox;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.PacketMonitor;
import io.kinema.transcode.plan.Splice;
import io.kinema.transcode.plan.StreamAction;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Has the parts of a video made on threads of their own, and hands their packets on in order. A
 * part that is ahead keeps its packets until its turn, so memory follows the number of threads.
 */
final class SpliceStage extends Stage {
  /** What stands for this stage where the pacer counts sources. */
  static final int AS_SOURCE = -1;

  /** Twenty seconds of all but the heaviest video. A part that has more waits. */
  private static final long MOST_BYTES_OF_A_PART = 96 << 20;

  /** Copying is quicker than writing, so it needs no head start. */
  private static final long MOST_BYTES_OF_A_COPY = 4 << 20;

  private final Lane lane;
  private final Splice splice;
  private final PartMaker maker;
  private final Outlet outlet;
  private final Pacer pacer;
  private final BooleanSupplier stopping;
  private final @Nullable Seams seams;
  private final Map<Integer, Making> makings = new ConcurrentHashMap<>();

  private final AtomicLong made = new AtomicLong();
  private @Nullable Parameters encoded;
  private long lastShown = Long.MIN_VALUE;

  SpliceStage(Lane lane, PartMaker maker, Outlet outlet, Pacer pacer, BooleanSupplier stopping) {
    super("splice-" + lane.plan.label(), 1);
    this.lane = lane;
    this.maker = maker;
    this.outlet = outlet;
    this.pacer = pacer;
    this.stopping = stopping;
    splice = requireNonNull(lane.plan.splice());
    seams =
        lane.plan.action() instanceof StreamAction.Copy copy
            ? new Seams(copy.parameters(), splice.parts())
            : null;

    lane.needs = Set.of(AS_SOURCE);
  }

  /** Returns the share that all parts together have made, if an open end lies at {@code end}. */
  double fraction(long end) {
    return (double) made.get()
        / Math.max(
            1,
            splice.parts().stream()
                .map(Splice.Part::span)
                .mapToLong(span -> (span.isOpen() ? end : span.end()) - span.start())
                .sum());
  }

  @Override
  void run() {
    try {
      boolean wanted = outlet.send(Item.header(header()));
      for (int index = 0; wanted && index < splice.parts().size(); index++) {
        startFrom(index);
        try (Making making = making(index)) {
          wanted = pass(making);
        }
        makings.remove(index);
      }
    } catch (UnsplittableException e) {
      lane.changed = true;
      throw e.explained(lane.plan);
    } finally {
      close();
    }
    lane.lostInParts = maker.lost();
    lane.done = true;
    pacer.changed();
    outlet.send(Item.signal(Item.Kind.END));
  }

  private Parameters header() {
    OptionalInt first =
        IntStream.range(0, splice.parts().size())
            .filter(index -> !(splice.parts().get(index) instanceof Splice.Copied))
            .findFirst();
    if (first.isPresent()) {
      startFrom(0);
      encoded = (Parameters) making(first.getAsInt()).take().payload();
    }
    return seams != null ? seams.header(encoded) : requireNonNull(encoded);
  }

  /** Copies cost next to nothing, and so do not count. */
  private void startFrom(int first) {
    int working = 0;
    for (int index = first;
        index < splice.parts().size()
            && working < splice.atOnce()
            && index <= first + 2 * splice.atOnce();
        index++) {
      working += making(index).part instanceof Splice.Copied ? 0 : 1;
    }
  }

  private Making making(int index) {
    return makings.computeIfAbsent(index, key -> new Making(splice.parts().get(index), index));
  }

  private boolean pass(Making making) {
    long before = lastShown;
    Parameters header = null;
    for (int position = 0; !stopping.getAsBoolean(); ) {
      Item item = making.take();
      if (item.kind() == Item.Kind.END) {
        return true;
      }
      if (item.payload() instanceof Parameters own) {
        header = own;
        continue;
      }
      NativePacket packet =
          seams == null ? item.packet() : seams.mend(item.packet(), making.part, position);
      position++;
      long shown = packet.micros(packet.pts());
      if (shown <= before || (header != null && !joins(header, requireNonNull(encoded)))) {
        packet.close();
        throw new UnsplittableException(
            shown <= before
                ? "its times do not keep rising"
                : "its size or colours change midway, or the pieces were made with other settings");
      }
      header = null;
      lastShown = Math.max(lastShown, shown);
      lane.position = lastShown;
      if (!outlet.send(Item.of(packet, 0))) {
        return false;
      }
      pacer.changed();
      pacer.awaitTurn(AS_SOURCE);
    }
    return false;
  }

  private static boolean joins(Parameters one, Parameters other) {
    return Arrays.equals(one.extradata(), other.extradata())
        && one.codec() == other.codec()
        && one.expectedParams().equals(other.expectedParams());
  }

  @Override
  public void close() {
    makings.values().forEach(Making::abort);
    Closing.all(List.copyOf(makings.values()));
    makings.clear();
  }

  /** One part and its thread. */
  private final class Making implements PacketMonitor, AutoCloseable {
    final Splice.Part part;
    private final Inbox packets;
    private final Thread thread;
    private volatile @Nullable Throwable failure;

    Making(Splice.Part part, int index) {
      this.part = part;
      packets =
          new Inbox(
              Integer.MAX_VALUE,
              part instanceof Splice.Encoded ? MOST_BYTES_OF_A_PART : MOST_BYTES_OF_A_COPY);
      thread = new Thread(this::work, "kinema-part-" + index);
      thread.setDaemon(true);
      thread.start();
    }

    private void work() {
      try {
        maker.make(part, this);
        packets.port(0).send(Item.signal(Item.Kind.END));
      } catch (Throwable e) {
        failure = e;
        packets.close();
      }
    }

    @Override
    public void open(Parameters stream) {
      packets.port(0).send(Item.header(stream));
    }

    @Override
    public void accept(NativePacket packet) {
      made.addAndGet(packet.micros(packet.duration()));
      if (!packets.port(0).send(Item.of(packet.retain(), 0))) {
        throw new CancelledException("The job was cancelled");
      }
    }

    Item take() {
      try {
        return packets.take();
      } catch (CancelledException closed) {
        throw Errors.unchecked(requireNonNullElse(failure, closed));
      }
    }

    void abort() {
      packets.close();
      thread.interrupt();
    }

    @Override
    public void close() {
      abort();
      Jobs.join(thread);
    }
  }
}
