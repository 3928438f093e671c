package io.kinema.transcode.engine;

import io.kinema.codec.Codec;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.codec.NativeSubtitleEncoder;
import io.kinema.internal.media.Subtitle;
import io.kinema.track.source.Cues;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.Optional;

/** Converts one subtitle stream, cue by cue, cut to the wanted part. */
final class SubtitleStage extends Stage {
  private final Lane lane;
  private final Cues cues;
  private final NativeSubtitleEncoder encoder;
  private final Outlet outlet;
  private final long from;
  private final long until;
  private final long shift;
  private final TimeMap clock;

  /** {@code wanted} is the part of the input that is used, and {@code clock} where its times go. */
  SubtitleStage(
      Lane lane,
      EncoderSpec plan,
      Cues cues,
      Size screen,
      Span wanted,
      TimeMap clock,
      Outlet outlet) {
    super("subtitles-" + lane.plan().label(), 64);
    this.lane = lane;
    this.clock = clock;
    this.cues = cues;
    this.outlet = outlet;
    shift = lane.output().shift();
    from = Math.max(wanted.start(), shift);
    until =
        Math.min(
            wanted.end(),
            lane.output().duration() == Times.NONE
                ? Long.MAX_VALUE
                : shift + lane.output().duration());
    boolean pictures =
        Codec.encoder(plan.encoder()).capabilities().contains(Codec.Capability.BITMAP_SUBTITLES);
    Optional<Size> canvas =
        Optional.of(cues.decoder().screen().orElse(screen)).filter(size -> pictures);
    encoder =
        Closing.onFailure(
            cues,
            () ->
                new NativeSubtitleEncoder(
                    plan.encoder(), cues.decoder().header(), canvas, plan.options()));
  }

  @Override
  void run() {
    boolean wanted = outlet.send(Item.header(encoder.parameters()));
    for (boolean ended = false; wanted && !ended; ) {
      try (Item item = inbox.take()) {
        ended =
            item.kind() == Item.Kind.END
                || (item.kind() == Item.Kind.DATA && item.start() >= until);
        if (ended || item.kind() == Item.Kind.DATA) {
          for (Subtitle cue : ended ? cues.finish() : cues.decode(item.packet())) {
            wanted &= write(cue);
          }
        }
      }
    }
    lane.pace().finish();
    outlet.send(Item.signal(Item.Kind.END));
  }

  private boolean write(Subtitle cue) {
    long start = Math.max(from, Times.micros(cue.start()));
    long end = Math.min(until, cue.end().map(Times::micros).orElse(start));
    if (end < start
        || (end == start && Times.micros(cue.start()) < from)
        || !clock.keepsSome(start - shift, end - shift)) {
      return true;
    }
    long moved = clock.at(start - shift);
    boolean[] wanted = {true};
    Closing.handOver(
        encoder.encode(
            cue.withTimes(
                Times.ofMicros(moved), Optional.of(Times.ofMicros(clock.at(end - shift))))),
        packet -> wanted[0] &= outlet.send(Item.of(packet, moved)));
    return wanted[0];
  }

  @Override
  public void close() {
    Closing.all(cues, encoder);
  }
}
