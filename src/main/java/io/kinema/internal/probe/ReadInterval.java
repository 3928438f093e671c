package io.kinema.internal.probe;

import io.kinema.internal.Times;

/**
 * A part of an input that a report reads. Times are microseconds, or {@link Times#NONE}.
 *
 * @param startIsOffset whether it counts from where the last part ended
 * @param endIsOffset whether it counts from this part's first packet
 * @param packets the most that are read
 */
public record ReadInterval(
    long start, boolean startIsOffset, long end, boolean endIsOffset, long packets) {
  public static final ReadInterval ALL =
      new ReadInterval(Times.NONE, false, Times.NONE, false, Long.MAX_VALUE);
}
