package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.IndexedBitmap;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import io.kinema.internal.media.Subtitle;
import io.kinema.track.source.Cues;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.StreamRef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Paints picture subtitles on clear frames for a filter such as overlay, and repeats them so that
 * it never waits.
 */
final class SubtitleVideoStage extends Stage {
  private final Cues cues;
  private final Size screen;

  private @Nullable NativeFrame canvas;
  private long shownUntil = Long.MAX_VALUE;
  private long last = Long.MIN_VALUE;

  SubtitleVideoStage(StreamRef ref, Cues cues, Size screen, Outlet outlet) {
    super("paint-" + ref, 16);
    this.cues = cues;
    this.screen = screen;
    sendTo(outlet);
  }

  @Override
  void run() {
    paint(List.of(), 0);
    for (boolean ended = false; !ended && isWanted(); ) {
      try (Item item = inbox.take()) {
        ended = item.isEnd();
        if (item.isData()) {
          cues.decodeOne(item.packet()).ifPresent(this::begin);
        } else if (ended) {
          expire(Long.MAX_VALUE - 1);
        } else if (item.kind() == Item.Kind.HEARTBEAT) {
          expire(item.start());
          // Subtitles are stored a little after the video that they belong to.
          if (item.start() - 500_000 > last) {
            show(item.start() - 400_000);
          }
        }
      }
    }
  }

  private void begin(Subtitle cue) {
    expire(Times.micros(cue.start()));
    paint(cue.bitmaps(), Times.micros(cue.start()));
    shownUntil = cue.end().map(Times::micros).orElse(Long.MAX_VALUE);
  }

  private void expire(long time) {
    if (shownUntil <= time) {
      paint(List.of(), shownUntil);
    }
  }

  private void paint(List<IndexedBitmap> bitmaps, long time) {
    close();
    NativeFrame fresh = Pictures.filled(screen, Pixels.RGBA, 0);
    canvas = fresh;
    for (IndexedBitmap picture : bitmaps) {
      try (NativeFrame indexed = picture.toFrame();
          NativeFrame coloured = Scaler.convert(indexed, picture.size, Pixels.RGBA)) {
        Pictures.paste(coloured, fresh, Math.max(0, picture.x), Math.max(0, picture.y));
      }
    }
    shownUntil = Long.MAX_VALUE;
    show(time);
  }

  private void show(long time) {
    last = Math.max(last + 1, time);
    NativeFrame frame = requireNonNull(canvas).with(copy -> copy.setTiming(last, 0, Times.MICROS));
    send(Item.of(frame));
  }

  @Override
  public void close() {
    Closing.all(canvas);
  }
}
