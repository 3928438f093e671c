package io.kinema.transcode;

import io.kinema.core.TimeRange;
import java.io.Serializable;
import java.time.Duration;

/**
 * One part of a video, for {@link SplitConversion#convert}. Immutable, and serializable so that it
 * can be sent to another JVM.
 *
 * @param index its position, from 0
 * @param start the time of the output from which it has the frames, up to {@code end}; the last
 *     piece's end is far beyond any clip's
 */
public record Piece(int index, Duration start, Duration end) implements Serializable {
  /** Checks that the start is not negative, and that the end is after it. */
  public Piece {
    TimeRange.of(start, end);
  }
}
