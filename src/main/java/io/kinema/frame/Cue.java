package io.kinema.frame;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.Escape;
import io.kinema.internal.Times;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One subtitle, as text or as pictures. Immutable; it holds no native memory.
 *
 * @param end when it disappears; empty if it stays until the next cue
 * @param text the words without styling, lines separated by {@code \n}; empty for pictures
 * @param styled the text with styling, as ASS dialogue events with the fields from ReadOrder to
 *     Text
 * @param bitmaps the pictures; empty for text
 */
public record Cue(
    Duration start,
    Optional<Duration> end,
    String text,
    List<String> styled,
    List<CueBitmap> bitmaps) {
  /** Copies the lists, and gives words that lack a styled form the default style. */
  public Cue {
    requireNonNull(start);
    styled =
        styled.isEmpty() && !text.isEmpty()
            ? List.of("0,0,Default,,0,0,0,," + Escape.assText(text))
            : List.copyOf(styled);
    bitmaps = List.copyOf(bitmaps);
  }

  /** Returns a cue of plain words, in which nothing is markup. */
  public static Cue of(Duration start, Duration end, String text) {
    return new Cue(start, Optional.of(end), text, List.of(), List.of());
  }

  /**
   * Tells whether there is nothing to show: bitmap formats use a blank cue to end the previous one.
   */
  public boolean isBlank() {
    return styled.isEmpty() && bitmaps.isEmpty();
  }

  /** Returns the same content at other times. */
  public Cue withTimes(Duration start, Optional<Duration> end) {
    return new Cue(start, end, text, styled, bitmaps);
  }

  @Override
  public String toString() {
    String content = bitmaps.isEmpty() ? text : bitmaps.toString();
    return Times.clock(start) + " --> " + end.map(Times::clock).orElse("?") + " " + content;
  }
}
