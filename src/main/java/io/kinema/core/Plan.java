package io.kinema.core;

import io.kinema.core.access.LossTable;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What a job will do with each stream, and why. */
public record Plan(List<Step> steps) {
  /** What becomes of a stream. */
  public enum Action {
    COPY,
    ENCODE,
    DROP
  }

  /**
   * What happens to one stream for one output.
   *
   * @param output the output's position in the job
   * @param source {@code input:stream}, or a filter graph's {@code [label]}
   * @param codec what is written; for a dropped stream, what it had
   */
  public record Step(
      int output, String source, MediaType type, Action action, String codec, String reason) {
    @Override
    public String toString() {
      String verb = action.name().toLowerCase(Locale.ROOT);
      return "%s %s -> output %s: %s %s (%s)".formatted(source, type, output, verb, codec, reason);
    }
  }

  /** Copies the list. */
  public Plan {
    steps = LossTable.copyOf(steps);
  }

  /**
   * Returns what the outputs will lack, as far as that is known before the job runs. {@link
   * Result#losses()} has the last word. They take no part in {@code equals}.
   */
  public List<Loss> losses() {
    return LossTable.find(steps).orElse(List.of());
  }

  @Override
  public String toString() {
    return steps.stream().map(Step::toString).collect(Collectors.joining("\n"));
  }
}
