package io.kinema.transcode;

import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.transcode.plan.SourceSpec;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/**
 * An input of a {@link Transcode}, and which part of it is used. Immutable and safe to share: each
 * setting returns a changed copy.
 */
public final class Source {
  final SourceSpec spec;

  private Source(SourceSpec spec) {
    this.spec = spec;
  }

  /** Uses all of an input. */
  public static Source of(Input input) {
    return joined(List.of(input));
  }

  /**
   * Uses clips of any formats end to end, as one video and one audio stream. The first picture sets
   * the size; others are fitted into it. What a clip lacks is filled with black or silence. HDR is
   * tone-mapped unless all clips have the same kind.
   */
  public static Source joined(List<Input> clips) {
    if (clips.isEmpty()) {
      throw new IllegalArgumentException("Joining needs at least one clip");
    }
    return new Source(SourceSpec.of(clips.stream().map(IoAccess::spec).toList()));
  }

  /**
   * Starts at a time: at the exact frame and sample, or for a copied stream at the key frame
   * before.
   */
  public Source from(Duration start) {
    return new Source(spec.withSeek(Times.micros(Times.requireNotNegative(start, "A start"))));
  }

  /** Uses no more than this length, counted from the start and across loops. */
  public Source duration(Duration length) {
    return new Source(spec.withDuration(Times.micros(Times.requirePositive(length, "A duration"))));
  }

  /**
   * Delays all its streams, or with a negative time advances them and drops what falls before zero.
   */
  public Source offset(Duration delay) {
    return new Source(spec.withOffset(Times.micros(delay)));
  }

  /** Plays the input this many times in all. Each repeat starts at the input's very beginning. */
  public Source loop(int times) {
    return new Source(
        spec.withLoops(Settings.requireCount(times, Integer.MAX_VALUE, "The loops") - 1));
  }

  /** Repeats the input until the job is stopped or reaches a limit. */
  public Source loopForever() {
    return new Source(spec.withLoops(-1));
  }

  /** Hands filters the pictures as they are stored, rather than upright. */
  public Source unturned() {
    return new Source(spec.withUnturned(true));
  }

  @Override
  public String toString() {
    return spec.clips().stream().map(clip -> clip.name()).collect(Collectors.joining(" + "));
  }
}
