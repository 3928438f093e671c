package io.kinema.transcode.engine;

import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamPlan;

/**
 * One stream of an output, on its way through the stages.
 *
 * @param outputIndex the position of its output in the job
 * @param index its own position in that output
 */
record Lane(OutputPlan output, int outputIndex, int index, Pace pace) {
  StreamPlan plan() {
    return output.streams().get(index);
  }
}
