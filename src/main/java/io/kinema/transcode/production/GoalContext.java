package io.kinema.transcode.production;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Spool;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.TranscodeSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * What a {@link Goal} works with.
 *
 * @param job with its inputs prepared, and its length measured where that is needed
 * @param spool for temporary files, which are removed when the job ends
 */
public record GoalContext(
    TranscodeSpec job, RunSequence runs, LoudnessSearch loudness, Spool spool) {
  /** Opens the inputs to see what they hold. */
  List<MediaInfo> inputs() {
    return Timeline.describeAll(job.toJob());
  }

  /** Makes the one run that writes the output, at the loudness that was asked for. */
  RunReport write(TranscodeSpec last, UnaryOperator<Job> change) {
    return runs.last(loudness.settle(last), change);
  }

  /** Copies each input that cannot be read twice to a file. */
  static List<InputSpec> repeatable(List<InputSpec> inputs, Spool spool) {
    List<InputSpec> files = new ArrayList<>();
    for (InputSpec input : inputs) {
      if (!input.isRepeatable() && !input.isReadInJava()) {
        throw new UnsupportedMediaException(
            "Cannot use %s for this job, which reads it more than once; record it to a file first"
                .formatted(input.name()));
      }
      files.add(input.isRepeatable() ? input : spool.fill(input, () -> {}));
    }
    return List.copyOf(files);
  }
}
