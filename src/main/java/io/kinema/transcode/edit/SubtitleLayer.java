package io.kinema.transcode.edit;

import io.kinema.frame.Cue;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.transcode.draw.CuePainter;
import io.kinema.transcode.draw.Sprite;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Subtitles, each drawn once when it appears. Only those on screen and the next one are in memory.
 */
final class SubtitleLayer implements Layer {
  private record Shown(List<Sprite> sprites, long end) implements AutoCloseable {
    @Override
    public void close() {
      Closing.all(sprites);
    }
  }

  private final CueFeed cues;
  private final TimeMap clock;
  private final CuePainter painter;
  private final List<Shown> shown = new ArrayList<>();
  private @Nullable Cue coming;
  private boolean ended;

  SubtitleLayer(CueFeed cues, TimeMap clock, CuePainter painter) {
    this.cues = cues;
    this.clock = clock;
    this.painter = painter;
  }

  @Override
  public List<Sprite> at(long time) {
    List<Shown> past = shown.stream().filter(cue -> cue.end <= time).toList();
    shown.removeAll(past);
    Closing.all(past);
    for (Cue cue; (cue = peek()) != null && start(cue) <= time; coming = null) {
      long end = clock.at(cue.end().map(Times::micros).orElse(Span.OPEN));
      if (end > time) {
        shown.add(new Shown(painter.draw(cue, cues.screen(), sprites()), end));
      }
    }
    return sprites();
  }

  private List<Sprite> sprites() {
    return shown.stream().flatMap(cue -> cue.sprites.stream()).toList();
  }

  private long start(Cue cue) {
    return clock.at(Times.micros(cue.start()));
  }

  private @Nullable Cue peek() {
    if (coming == null && !ended) {
      coming = cues.next();
      ended = coming == null;
    }
    return coming;
  }

  @Override
  public long nextChange(long time) {
    at(time);
    return shown.stream()
        .mapToLong(Shown::end)
        .reduce(coming == null ? Span.OPEN : start(coming), Math::min);
  }

  @Override
  public void finish() {
    painter.report();
  }

  @Override
  public void close() {
    Closing.all(() -> Closing.all(shown), cues);
  }
}
