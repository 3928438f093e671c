package io.kinema.transcode.step;

import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.Subtitle;
import io.kinema.transcode.draw.CuePainter;
import io.kinema.transcode.draw.Sprite;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.awt.Rectangle;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Subtitles, each drawn once as it appears. Only those on screen and the next are in memory. */
public final class SubtitleLayer implements Layer {
  /** A place that another edit writes on. */
  public record Reserved(Rectangle box, Span during) {}

  private record Shown(List<CuePainter.Drawn> parts, long end) implements AutoCloseable {
    @Override
    public void close() {
      Closing.all(parts);
    }
  }

  private final CueFeed cues;
  private final TimeMap clock;
  private final CuePainter painter;
  private final List<Reserved> reserved;
  private final List<Shown> shown = new ArrayList<>();
  private @Nullable Subtitle coming;
  private boolean ended;

  public SubtitleLayer(CueFeed cues, TimeMap clock, CuePainter painter, List<Reserved> reserved) {
    this.reserved = reserved;
    this.cues = cues;
    this.clock = clock;
    this.painter = painter;
  }

  @Override
  public List<Sprite> at(long time) {
    List<Shown> past = shown.stream().filter(cue -> cue.end <= time).toList();
    shown.removeAll(past);
    Closing.all(past);
    for (Subtitle cue; (cue = peek()) != null && start(cue) <= time; coming = null) {
      long end = clock.at(cue.end().map(Times::micros).orElse(Span.OPEN));
      if (end > time) {
        long from = start(cue);
        List<Rectangle> boxes =
            reserved.stream()
                .filter(place -> place.during.start() < end && place.during.end() > from)
                .map(Reserved::box)
                .toList();
        shown.add(new Shown(painter.draw(cue, cues.screen(), parts().toList(), boxes), end));
      }
    }
    return parts()
        .sorted(Comparator.comparingInt(CuePainter.Drawn::layer))
        .map(CuePainter.Drawn::sprite)
        .toList();
  }

  private Stream<CuePainter.Drawn> parts() {
    return shown.stream().flatMap(cue -> cue.parts.stream());
  }

  private long start(Subtitle cue) {
    return clock.at(Times.micros(cue.start()));
  }

  private @Nullable Subtitle peek() {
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
