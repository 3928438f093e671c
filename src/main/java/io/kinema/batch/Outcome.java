package io.kinema.batch;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;

/**
 * What became of one file of a batch.
 *
 * @param output the file written, or found already there
 * @param error the failure's message
 * @param finished how many files of the batch have an outcome, this one included
 */
public record Outcome(
    Path input,
    Status status,
    Optional<Path> output,
    Optional<String> error,
    Duration elapsed,
    int finished,
    int total) {
  /** How a file ended. */
  public enum Status {
    DONE,
    SKIPPED,
    FAILED
  }

  @Override
  public String toString() {
    String ending = status.name().toLowerCase(Locale.ROOT);
    return "%s/%s %s %s".formatted(finished, total, ending, error.orElse(input.toString()));
  }
}
