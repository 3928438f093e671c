package io.kinema.job;

import io.kinema.core.Progress;
import java.time.Duration;
import java.util.OptionalDouble;

/** One run of a job, in this process or in a worker. */
public interface Execution<R> {
  Progress NOT_BEGUN = new Progress(Duration.ZERO, OptionalDouble.empty(), 0, 0, Duration.ZERO);

  /** Runs the job on this thread; interrupting it cancels the job. */
  R execute();

  /**
   * Ends the inputs and lets the outputs be finalised. False if nothing is being written yet. Safe
   * from any thread.
   */
  default boolean stop() {
    return false;
  }

  /** Tells whether one of the job's stages is calling, which must not wait for the job. */
  default boolean ownsCurrentThread() {
    return false;
  }

  /** Tells whether the outputs are complete, even if the run then failed. */
  default boolean hasKeptOutputs() {
    return false;
  }

  default Progress progress() {
    return NOT_BEGUN;
  }
}
