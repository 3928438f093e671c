package io.kinema.internal.media;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * A heap copy of an {@code AVSubtitle}: one cue, as text or as pictures.
 *
 * @param end empty if it stays until the next cue
 * @param styled ASS dialogue events, with the fields from ReadOrder to Text
 */
public record Subtitle(
    Duration start, Optional<Duration> end, List<String> styled, List<IndexedBitmap> bitmaps) {
  public boolean isBlank() {
    return styled.isEmpty() && bitmaps.isEmpty();
  }

  public Subtitle withTimes(Duration start, Optional<Duration> end) {
    return new Subtitle(start, end, styled, bitmaps);
  }
}
