package io.kinema.batch;

import io.kinema.internal.Times;
import java.time.Duration;
import java.util.Locale;

/** How many files of a batch ended in each way, and the wall time. */
public record Summary(int done, int skipped, int failed, Duration elapsed) {
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%d done, %d skipped, %d failed, in %.1f s",
        done,
        skipped,
        failed,
        Times.seconds(elapsed));
  }
}
