package io.kinema.transcode.step;

import io.kinema.transcode.draw.Sprite;
import io.kinema.transcode.timing.Span;
import java.util.List;

/** One picture for one stretch of time. */
public record OverlayLayer(Sprite sprite, Span during) implements Layer {
  @Override
  public List<Sprite> at(long time) {
    return during.contains(time) ? List.of(sprite) : List.of();
  }

  @Override
  public long nextChange(long time) {
    if (time < during.start()) {
      return during.start();
    }
    return time < during.end() ? during.end() : Span.OPEN;
  }

  @Override
  public void close() {
    sprite.close();
  }
}
