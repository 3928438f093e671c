package io.kinema.transcode.splice;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.core.CancelledException;
import io.kinema.core.Loss;
import io.kinema.internal.Closing;
import io.kinema.internal.Daemons;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.engine.UnsplittableException;
import io.kinema.transcode.flow.Inbox;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.plan.PacketMonitor;
import io.kinema.transcode.plan.PacketProducer;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Has the parts of a video made on threads of their own, and hands their packets on in order. A
 * part that is ahead keeps its packets until its turn, so memory follows the number of threads.
 */
final class Splicer implements PacketProducer {
  /** Twenty seconds of all but the heaviest video. A part that has more waits. */
  private static final long MOST_BYTES_OF_A_PART = 96 << 20;

  /** Copying is quicker than writing, so it needs no head start. */
  private static final long MOST_BYTES_OF_A_COPY = 4 << 20;

  private final Splice splice;
  private final PartMaker maker;
  private final @Nullable Seams seams;
  private final Map<Integer, PartThread> running = new ConcurrentHashMap<>();
  private final AtomicLong made = new AtomicLong();

  /** The header of the first encoded part, which every other must match. */
  private @Nullable Parameters encoded;

  /** The part that is being handed on, and the position of its next packet. */
  private int current;

  private int position;

  /** When the latest frame is shown: of all so far, and of the parts before the current one. */
  private long lastShown = Long.MIN_VALUE;

  private long lastOfEarlierParts = Long.MIN_VALUE;

  Splicer(Splice splice, StreamPlan stream, PartMaker maker) {
    this.splice = splice;
    this.maker = maker;
    seams =
        stream.action() instanceof StreamAction.Copy copy
            ? new Seams(copy.parameters(), splice.parts())
            : null;
  }

  @Override
  public double fraction(long end) {
    long all = 0;
    for (Splice.Part part : splice.parts()) {
      all += (part.span().isOpen() ? end : part.span().end()) - part.span().start();
    }
    return (double) made.get() / Math.max(1, all);
  }

  @Override
  public Map<Loss.Reason, String> lost() {
    return maker.lost();
  }

  @Override
  public Parameters header() {
    for (int index = 0; index < splice.parts().size(); index++) {
      if (!(splice.parts().get(index) instanceof Splice.Copied)) {
        startFrom(0);
        encoded = (Parameters) threadOf(index).take().payload();
        break;
      }
    }
    return seams != null ? seams.header(encoded) : requireNonNull(encoded);
  }

  /** Copies cost next to nothing, and so do not count. */
  private void startFrom(int first) {
    int working = 0;
    int end = Math.min(splice.parts().size(), first + 2 * splice.atOnce() + 1);
    for (int index = first; index < end && working < splice.atOnce(); index++) {
      working += threadOf(index).part instanceof Splice.Copied ? 0 : 1;
    }
  }

  private PartThread threadOf(int index) {
    return running.computeIfAbsent(index, key -> new PartThread(splice.parts().get(index), index));
  }

  @Override
  public @Nullable NativePacket next() {
    Parameters header = null;
    while (current < splice.parts().size()) {
      if (position == 0) {
        startFrom(current);
      }
      PartThread thread = threadOf(current);
      Item item = thread.take();
      if (item.payload() instanceof Parameters own) {
        header = own;
      } else if (item.isEnd()) {
        thread.close();
        running.remove(current++);
        position = 0;
        header = null;
        lastOfEarlierParts = lastShown;
      } else {
        NativePacket packet = item.packet();
        return checked(seams == null ? packet : seams.mend(packet, thread.part, position), header);
      }
    }
    return null;
  }

  /** {@code header} is that of the packet's part, if this is its first packet. */
  private NativePacket checked(NativePacket packet, @Nullable Parameters header) {
    position++;
    long shown = packet.micros(packet.pts());
    if (shown <= lastOfEarlierParts
        || (header != null && !joins(header, requireNonNull(encoded)))) {
      packet.close();
      throw new UnsplittableException(
          shown <= lastOfEarlierParts
              ? "its times do not keep rising"
              : "its size or colours change midway, or the pieces were made with other settings");
    }
    lastShown = Math.max(lastShown, shown);
    return packet;
  }

  private static boolean joins(Parameters one, Parameters other) {
    return Arrays.equals(one.extradata(), other.extradata())
        && one.codec() == other.codec()
        && one.expectedParams().equals(other.expectedParams());
  }

  @Override
  public void close() {
    running.values().forEach(PartThread::abort);
    Closing.all(List.copyOf(running.values()));
    running.clear();
  }

  /** One part and its thread. */
  private final class PartThread implements PacketMonitor, AutoCloseable {
    final Splice.Part part;
    private final Inbox packets;
    private final Thread thread;
    private volatile @Nullable Throwable failure;

    PartThread(Splice.Part part, int index) {
      this.part = part;
      long most = part instanceof Splice.Encoded ? MOST_BYTES_OF_A_PART : MOST_BYTES_OF_A_COPY;
      packets = new Inbox(Integer.MAX_VALUE, most);
      thread = Daemons.start("kinema-part-" + index, this::work);
    }

    private void work() {
      try {
        maker.make(part, this);
        packets.port(0).send(Item.END);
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
