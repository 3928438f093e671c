package io.kinema.thumbnail.render;

import io.kinema.core.Progress;
import io.kinema.internal.Jobs;
import java.time.Duration;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** Reports the progress of one {@link Drawing}, as often as a conversion does. For one thread. */
public final class DrawingProgress {
  private static final long INTERVAL_NANOS = 250_000_000;

  private final Consumer<Progress> listener;
  private final long started = System.nanoTime();
  private long reported = started - INTERVAL_NANOS;
  private Duration position = Duration.ZERO;
  private long frames;
  private boolean finished;

  DrawingProgress(Consumer<Progress> listener) {
    this.listener = listener;
  }

  /** Counts a picture, which makes {@code done} out of {@code total}. */
  public void picture(Duration time, long done, long total) {
    frames++;
    reach(time, OptionalDouble.of((double) (done - 1) / total));
  }

  public void reach(Duration time, OptionalDouble fraction) {
    position = time;
    if (System.nanoTime() - reported >= INTERVAL_NANOS) {
      report(fraction);
    }
  }

  /**
   * Makes the last report, once. A job calls this before it commits its files, so that a failing
   * listener leaves none behind.
   */
  public void finish() {
    if (!finished) {
      finished = true;
      report(OptionalDouble.of(1));
    }
  }

  private void report(OptionalDouble fraction) {
    reported = System.nanoTime();
    Jobs.report(
        listener,
        new Progress(position, fraction, frames, 0, Duration.ofNanos(reported - started)));
  }
}
