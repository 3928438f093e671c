package io.kinema.transcode.engine;

import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.FrameCounts;

/**
 * One stream of an output, on its way through the stages.
 *
 * @param outputIndex the position of its output in the job
 * @param index its own position in that output
 */
record Lane(Attempt attempt, int outputIndex, int index, Pace pace, FrameCounts counts) {
  OutputPlan output() {
    return attempt.plan().outputs().get(outputIndex);
  }

  StreamPlan plan() {
    return output().streams().get(index);
  }

  /** Returns the input stream, for a lane that has one. */
  StreamRef source() {
    return (StreamRef) plan().origin();
  }

  DecodePlan decoding() {
    return attempt.plan().decoding(source());
  }
}
