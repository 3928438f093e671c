package io.kinema.core;

import java.util.List;
import java.util.Optional;

/**
 * What an analysis found. Immutable.
 *
 * @param scenes the shots of the main video, end to end; none if there is no video or it was left
 *     out
 * @param silences those of the main sound; none if there is no sound
 * @param loudness empty if there is no sound, or it is silent or shorter than 0.4 s
 * @param losses damage that was skipped, and what could not be measured
 */
public record Findings(
    List<TimeRange> scenes,
    List<TimeRange> silences,
    Optional<Loudness> loudness,
    List<Loss> losses) {
  /** Copies the lists. */
  public Findings {
    scenes = List.copyOf(scenes);
    silences = List.copyOf(silences);
    losses = List.copyOf(losses);
  }

  @Override
  public String toString() {
    String level = loudness.map(Loudness::toString).orElse("none");
    return "scenes: " + scenes + "\nsilences: " + silences + "\nloudness: " + level;
  }
}
