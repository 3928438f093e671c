package io.kinema.transcode.engine;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.timing.Span;

/**
 * The way of packets that are not decoded: it cuts them to the wanted part, which starts at a key
 * frame. It runs on its source's thread.
 */
final class CopyLane implements Outlet {
  private final Lane lane;
  private final StreamAction.Copy copy;
  private final Outlet outlet;
  private final Span wanted;
  private final Rational forcedRate;
  private boolean started;
  private long count;

  /** Subtitles are cut at the start of {@code wanted}, if any; others need their key frame. */
  CopyLane(Lane lane, StreamAction.Copy copy, Span wanted, Outlet outlet) {
    this.lane = lane;
    this.copy = copy;
    this.wanted = wanted;
    this.outlet = outlet;
    forcedRate = lane.decoding().frameRate();
  }

  @Override
  public boolean send(Item item) {
    if (item.kind() == Item.Kind.NUDGE) {
      return outlet.send(item);
    }
    if (!item.isData()) {
      started &= item.kind() != Item.Kind.RESTART || lane.plan().type() != MediaType.VIDEO;
      return !item.isEnd() || end();
    }
    NativePacket packet = item.packet();
    if (lane.plan().isCoverArt()) {
      packet.setTiming(0, 0, 0, packet.timeBase());
      outlet.send(Item.of(packet, 0));
      return end();
    }
    if (lane.plan().type() == MediaType.SUBTITLE && item.start() < wanted.start()) {
      return sendWhatIsLeft(packet);
    }
    OutputPlan output = lane.output();
    long start = output.shift();
    if (item.start() >= wanted.end()
        || item.start() - start >= output.limit()
        || count >= lane.plan().mostFrames()) {
      item.close();
      return end();
    }
    started |=
        (packet.isKey() || copy.keepsLeadingNonKey())
            && (output.start() == Times.NONE || item.start() >= start);
    if (!started) {
      item.close();
      return true;
    }
    Rational base = packet.timeBase();
    if (Times.isKnown(forcedRate)) {
      long time = Times.rescale(count, forcedRate.inverse(), base);
      packet.setTiming(time, time, Times.rescale(1, forcedRate.inverse(), base), base);
    } else if (packet.dts() == Times.NONE) {
      long estimate = Times.ticks(item.start(), base);
      // Without reordering, a frame is shown when it is decoded.
      boolean inOrder = packet.pts() == Times.NONE && copy.parameters().reorderDepth() == 0;
      packet.setTiming(inOrder ? estimate : packet.pts(), estimate, packet.duration(), base);
    }
    packet.shift(-Times.ticks(start, base));
    count++;
    return (outlet.send(Item.of(packet, item.start() - start)) && count < lane.plan().mostFrames())
        || end();
  }

  /** A cue before the start would make the muxer delay every stream. */
  private boolean sendWhatIsLeft(NativePacket cue) {
    long first = Times.ticks(wanted.start(), cue.timeBase());
    long left = cue.shown() == Times.NONE ? 0 : cue.shown() + cue.duration() - first;
    if (left <= 0) {
      cue.close();
      return true;
    }
    cue.setTiming(first, first, left, cue.timeBase());
    return send(Item.of(cue, wanted.start()));
  }

  private boolean end() {
    lane.pace().finish();
    outlet.send(Item.END);
    return false;
  }
}
