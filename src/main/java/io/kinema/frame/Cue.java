package io.kinema.frame;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.Times;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One subtitle, as text or as pictures. Immutable; it holds no native memory.
 *
 * @param end when it disappears; empty if it stays until the next cue
 * @param text the words without styling, lines parted by {@code \n}; empty for pictures
 * @param styled the same as the fields of ASS dialogue events, from the read order to the text
 * @param bitmaps the pictures; empty for text
 */
public record Cue(
    Duration start,
    Optional<Duration> end,
    String text,
    List<String> styled,
    List<CueBitmap> bitmaps) {
  /** Copies the lists. */
  public Cue {
    requireNonNull(start);
    styled = List.copyOf(styled);
    bitmaps = List.copyOf(bitmaps);
  }

  /** Tells whether there is nothing to show: picture formats end a cue with such a one. */
  public boolean isBlank() {
    return styled.isEmpty() && bitmaps.isEmpty();
  }

  /** Returns the same content at other times. */
  public Cue withTimes(Duration start, Optional<Duration> end) {
    return new Cue(start, end, text, styled, bitmaps);
  }

  @Override
  public String toString() {
    return Times.clock(start)
        + " --> "
        + end.map(Times::clock).orElse("?")
        + " "
        + (bitmaps.isEmpty() ? text : bitmaps.toString());
  }
}
