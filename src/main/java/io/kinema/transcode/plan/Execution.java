package io.kinema.transcode.plan;

import io.kinema.core.Progress;

/** One run of a job, in this process or in a worker. */
public interface Execution {
  /** Opens the inputs, and returns what the job would do. */
  PlanReport plan();

  /** Runs the job on this thread; interrupting it cancels the job. */
  RunReport execute();

  /**
   * Ends the inputs and lets the outputs be finalised. False if nothing is being written yet. Safe
   * from any thread.
   */
  boolean stop();

  /** Tells whether one of the job's stages is calling, which must not wait for the job. */
  default boolean ownsCurrentThread() {
    return false;
  }

  /** Tells whether the outputs are complete, even if the run then failed. */
  default boolean hasKeptOutputs() {
    return false;
  }

  Progress progress();
}
