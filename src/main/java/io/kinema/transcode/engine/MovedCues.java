package io.kinema.transcode.engine;

import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;

/** Moves copied subtitle packets by a time map. */
record MovedCues(TimeMap clock, Outlet next) implements Outlet {
  @Override
  public boolean send(Item item) {
    if (!item.isData()) {
      return next.send(item);
    }
    NativePacket packet = item.packet();
    long start = packet.micros(packet.shown());
    long end = start + packet.micros(packet.duration());
    // A packet without a length changes what is shown, and so counts at a seam too.
    if (end > start ? !clock.keepsSome(start, end) : clock.nextKept(start) == Span.OPEN) {
      item.close();
      return true;
    }
    long moved = clock.at(start);
    packet.setTiming(moved, moved, clock.at(end) - moved, Times.MICROS);
    return next.send(Item.of(packet, moved));
  }
}
