package io.kinema.transcode.plan;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Progress;
import io.kinema.internal.io.OutputSpec;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;

/** The inside of a {@code Transcode}. */
@RecordBuilder
public record TranscodeSpec(List<SourceSpec> sources, List<TargetSpec> targets, String graph)
    implements Serializable, TranscodeSpecBuilder.With {
  public void requireTargets() {
    if (targets.isEmpty()) {
      throw new IllegalStateException("This job has no output; add one with to()");
    }
  }

  public Job toJob(Consumer<Progress> onProgress) {
    requireTargets();
    List<OutputSpec> outputs = targets.stream().map(this::protectedOutput).toList();
    return new Job(
        sources,
        outputs,
        (inputs, changing) -> new TranscodePlanner(this, inputs, changing).plan(),
        Rules.PLAYER,
        onProgress::accept);
  }

  /**
   * Returns the threads for each filter graph and encoder: the first input's that sets them, or 0.
   */
  int threads() {
    return sources.stream()
        .mapToInt(source -> source.first().threads())
        .filter(count -> count > 0)
        .findFirst()
        .orElse(0);
  }

  /** Returns a target's output, which refuses to replace any input. */
  public OutputSpec protectedOutput(TargetSpec target) {
    return requireNonNull(target.output())
        .protecting(sources.stream().flatMap(source -> source.clips().stream()).toList());
  }
}
