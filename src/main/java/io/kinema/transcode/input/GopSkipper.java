package io.kinema.transcode.input;

import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.List;

/**
 * Spares a decoder the groups of pictures that a cut removes. In a removed stretch packets wait,
 * until either a key frame makes them needless or the next kept part begins. It runs on its
 * source's thread.
 *
 * <pre>
 * kept kept | removed . . . . . . . . . . | kept
 * I P P P P P P P P I P P P P P P I P P P P P P
 *             waits, dropped ---- ^ decoded from here
 * </pre>
 */
public final class GopSkipper implements Outlet, AutoCloseable {
  private static final long MOST_BYTES = 32 << 20;

  private final TimeMap clock;
  private final Outlet decoder;
  private final List<Item> waiting = new ArrayList<>();
  private long bytes;

  /** The start of the kept part that the waiting packets lead up to. */
  private long wanted;

  /** When the key frame after dropped packets is shown. Earlier frames would need those packets. */
  private long resumed = Times.NONE;

  private boolean restarts;

  public GopSkipper(TimeMap clock, Outlet decoder) {
    this.clock = clock;
    this.decoder = decoder;
  }

  @Override
  public boolean send(Item item) {
    if (!item.isData()) {
      release();
      return decoder.send(item);
    }
    NativePacket packet = item.packet();
    long shown = packet.micros(packet.pts());
    if (shown != Times.NONE && shown < resumed) {
      item.close();
      return true;
    }
    // A frame is never shown before it is decoded, so one that is decoded in a removed stretch
    // belongs to no earlier part.
    long next = clock.nextKept(item.start());
    boolean waits =
        next > item.start() && shown != Times.NONE && bytes < MOST_BYTES && !packet.hasSideData();
    if ((!waits || next != wanted) && !release()) {
      item.close();
      return false;
    }
    if (!waits) {
      return decoder.send(item);
    }
    if (packet.isKey() && shown <= next && !waiting.isEmpty()) {
      close();
      restarts = true;
      resumed = shown;
    }
    wanted = next;
    waiting.add(item);
    bytes += item.bytes();
    return true;
  }

  private boolean release() {
    boolean open = !restarts || decoder.send(Item.signal(Item.Kind.RESTART));
    restarts = false;
    for (Item item : waiting) {
      open &= decoder.send(item);
    }
    waiting.clear();
    bytes = 0;
    return open;
  }

  @Override
  public void close() {
    Closing.all(waiting);
    waiting.clear();
    bytes = 0;
  }
}
