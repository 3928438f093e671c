package io.kinema.transcode.production;

import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.TranscodeSpec;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What is asked of a typed job's output, and the runs that achieve it. It is a record of settings,
 * so that it can go to a worker.
 */
public interface Goal {
  /** What a goal asks of the job before its runs. */
  enum Need {
    /** Every input is copied to a file if it cannot be read twice. */
    REPEATABLE_INPUTS,
    /** A photo stays one frame, rather than being shown for a time. */
    UNTIMED_PHOTOS,
    /** The clip's real length is measured. */
    LENGTH
  }

  Set<Need> needs();

  /** Returns the job with any other settings that this goal implies. No input is open yet. */
  default TranscodeSpec adjust(TranscodeSpec job) {
    return job;
  }

  /** Tells what {@link #produce} would do, without writing. */
  PlanReport plan(GoalContext context);

  RunReport produce(GoalContext context);

  /** Tells which streams of the first input reach an output, and so count for the clip's length. */
  default Predicate<StreamInfo> uses(Job job, List<MediaInfo> inputs) {
    JobPlan plan = job.planner().plan(inputs, Set.of());
    return stream ->
        plan.graph() != null
            || plan.outputs().stream()
                .anyMatch(output -> output.uses(new StreamRef(0, stream)) > 0);
  }
}
