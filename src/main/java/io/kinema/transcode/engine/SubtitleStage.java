package io.kinema.transcode.engine;

import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.NativeSubtitleEncoder;
import io.kinema.internal.media.Subtitle;
import io.kinema.track.source.Cues;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.StreamAction.Encode;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.time.Duration;
import java.util.Optional;

/** Converts one subtitle stream, cue by cue, cut to the wanted part. */
final class SubtitleStage extends Stage {
  private final Lane lane;
  private final Cues cues;
  private final NativeSubtitleEncoder encoder;

  private final long from;
  private final long until;
  private final long shift;
  private final TimeMap clock;

  /** {@code used} is the part of the input that is wanted. */
  SubtitleStage(Lane lane, Encode plan, Cues cues, Size screen, Span used, Outlet outlet) {
    super("subtitles-" + lane.plan().label(), 64);
    this.lane = lane;
    clock = lane.decoding().edits().clock();
    this.cues = cues;
    sendTo(outlet);
    shift = lane.output().shift();
    from = Math.max(used.start(), shift);
    long length = lane.output().duration();
    until = Math.min(used.end(), length == Times.NONE ? Long.MAX_VALUE : shift + length);
    encoder =
        Closing.onFailure(
            cues, () -> cues.openEncoder(plan.codec(), screen, plan.encoder().options()));
  }

  @Override
  void run() {
    send(Item.header(encoder.parameters()));
    for (boolean ended = false; isWanted() && !ended; ) {
      try (Item item = inbox.take()) {
        ended = item.isEnd() || (item.isData() && item.start() >= until);
        if (ended || item.isData()) {
          for (Subtitle cue : ended ? cues.finish() : cues.decode(item.packet())) {
            write(cue);
          }
        }
      }
    }
    lane.pace().finish();
  }

  private void write(Subtitle cue) {
    long start = Math.max(from, Times.micros(cue.start()));
    long end = Math.min(until, cue.end().map(Times::micros).orElse(start));
    if (end < start
        || (end == start && Times.micros(cue.start()) < from)
        || !clock.keepsSome(start - shift, end - shift)) {
      return;
    }
    long moved = clock.at(start - shift);
    Duration movedEnd = Times.ofMicros(clock.at(end - shift));
    Subtitle placed = cue.withTimes(Times.ofMicros(moved), Optional.of(movedEnd));
    Closing.handOver(encoder.encode(placed), each -> send(Item.of(each, moved)));
  }

  @Override
  public void close() {
    Closing.all(cues, encoder);
  }
}
