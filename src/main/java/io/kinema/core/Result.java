package io.kinema.core;

import io.kinema.core.access.LossTable;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * What a finished job did.
 *
 * @param duration the media time written
 * @param elapsed the wall time
 * @param warnings streams that were dropped automatically, damage that was skipped, and the like
 */
public record Result(
    Plan plan, Duration duration, Duration elapsed, List<Written> streams, List<String> warnings) {
  /**
   * One stream of an output.
   *
   * @param packets for video, the frames
   * @param duplicatedFrames frames repeated to keep a constant rate
   * @param droppedFrames frames left out to keep the rate
   */
  public record Written(
      int output,
      int index,
      MediaType type,
      String codec,
      long packets,
      long bytes,
      long duplicatedFrames,
      long droppedFrames) {}

  /** Copies the lists. */
  public Result {
    streams = List.copyOf(streams);
    warnings = LossTable.copyOf(warnings);
  }

  /**
   * Returns what the sources had or was asked for, and the outputs lack, stream by stream. The
   * {@link #warnings()} say the same, with one sentence for all losses of one reason and cause.
   * Losses take no part in {@code equals}.
   */
  public List<Loss> losses() {
    return LossTable.find(warnings)
        .orElseGet(() -> warnings.stream().map(text -> new Loss(Loss.Reason.OTHER, text)).toList());
  }

  /** Same as {@link #losses()}, for JSON libraries. */
  public List<Loss> getLosses() {
    return losses();
  }

  @Override
  public String toString() {
    return String.format(
            Locale.ROOT,
            "%.2f s of %s, %d kB, in %.2f s",
            Progress.seconds(duration),
            streams.stream().map(Written::codec).collect(Collectors.joining(" + ")),
            streams.stream().mapToLong(Written::bytes).sum() / 1000,
            Progress.seconds(elapsed))
        + warnings.stream().map(warning -> "\n  " + warning).collect(Collectors.joining());
  }
}
