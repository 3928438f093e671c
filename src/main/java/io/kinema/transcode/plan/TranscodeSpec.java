package io.kinema.transcode.plan;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Progress;
import io.kinema.internal.Settings;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The inside of a {@code Transcode}. */
public final class TranscodeSpec extends Settings {
  public List<SourceSpec> sources = List.of();
  public List<TargetSpec> targets = List.of();
  public String graph = "";

  /** The inputs whose pictures are not turned upright. */
  public Set<Integer> unturned = Set.of();

  public transient @Nullable Consumer<Progress> onProgress;

  public Job toJob() {
    if (targets.isEmpty()) {
      throw new IllegalStateException("This job has no output; add one with to()");
    }
    Job job = new Job();
    job.sources = sources;
    job.outputs = targets.stream().map(this::protectingInputs).toList();
    job.planner = inputs -> new TranscodePlanner(this, inputs).plan();
    job.onProgress = onProgress;
    return job;
  }

  /** Returns a target's output, which refuses to replace any input. */
  public OutputSpec protectingInputs(TargetSpec target) {
    OutputSpec output = requireNonNull(target.output);
    for (SourceSpec source : sources) {
      for (InputSpec clip : source.clips) {
        output = output.protecting(clip);
      }
    }
    return output;
  }
}
