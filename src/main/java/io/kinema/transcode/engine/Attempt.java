package io.kinema.transcode.engine;

import io.kinema.internal.container.Damage;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamRef;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * What the stages of one attempt at a job share.
 *
 * @param known what earlier attempts found out
 * @param warnings collects what the muxers have to report
 */
record Attempt(
    Job job,
    JobPlan plan,
    List<Timeline> inputs,
    Setbacks known,
    BooleanSupplier stopping,
    Damage warnings,
    Pacer pacer) {
  boolean follows(Rule rule) {
    return job.follows(rule);
  }

  boolean isStopping() {
    return stopping.getAsBoolean();
  }

  Timeline inputOf(StreamRef stream) {
    return inputs.get(stream.input());
  }

  /** Starting over needs inputs that can be read again, and outputs that nobody has seen. */
  boolean couldStartOver() {
    return job.sources().stream()
            .allMatch(source -> source.first().isRepeatable() && source.readRate() == 0)
        && inputs.stream().noneMatch(Timeline::isLive)
        && plan.outputs().stream().allMatch(output -> output.output().isHiddenUntilDone());
  }
}
