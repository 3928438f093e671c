package io.kinema.batch;

import io.kinema.internal.Times;
import java.time.Duration;
import java.util.Locale;

/** How many files of a batch ended in each way, and the wall time. */
public record Summary(int done, int skipped, int failed, Duration elapsed) {
  @Override
  public String toString() {
    String counts = "%s done, %s skipped, %s failed".formatted(done, skipped, failed);
    return String.format(Locale.ROOT, "%s, in %.1f s", counts, Times.seconds(elapsed));
  }
}
