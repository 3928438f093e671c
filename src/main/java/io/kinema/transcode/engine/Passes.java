package io.kinema.transcode.engine;

import io.kinema.internal.Errors;
import io.kinema.internal.io.Staging;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamPlan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns a job with two-pass streams into two runs, of which the first writes only statistics, into
 * a temporary folder.
 */
final class Passes implements AutoCloseable {
  private @Nullable Path folder;
  private int pass = 1;

  void prepare(JobPlan jobPlan, Job job) {
    List<StreamPlan> twice =
        jobPlan.lanes().stream().filter(lane -> lane.pass == StreamPlan.BOTH_PASSES).toList();
    if (twice.isEmpty()) {
      return;
    }
    if (!job.sources.stream().allMatch(source -> source.first().isRepeatable())) {
      throw new IllegalArgumentException(
          "Two passes read their input twice, which a stream or a device does not allow");
    }
    try {
      folder = folder != null ? folder : Files.createTempDirectory("kinema-");
    } catch (IOException e) {
      throw Errors.of(e, "make a folder for the first pass");
    }
    for (StreamPlan lane : twice) {
      lane.pass = pass;
      lane.passFile = folder.resolve("pass-" + twice.indexOf(lane) + ".log");
    }
    if (pass == 1) {
      for (OutputPlan output : jobPlan.outputs) {
        output.output = IoAccess.spec(Output.nowhere());
        output.sizeLimit = Long.MAX_VALUE;
        output.programs.clear();
        // The other streams matter only where they decide which frames there are.
        output.lanes.removeIf(
            lane -> !twice.contains(lane) && lane.graphOutput < 0 && !output.shortest);
      }
      jobPlan.outputs.removeIf(output -> output.lanes.isEmpty());
    }
  }

  /** Tells whether a second run must follow. */
  boolean advance() {
    return folder != null && pass++ == 1;
  }

  double overall(double fraction) {
    return folder == null ? fraction : (pass - 1 + fraction) / 2;
  }

  @Override
  public void close() {
    try {
      if (folder != null) {
        Staging.deleteTree(folder);
      }
    } catch (IOException e) {
      throw Errors.of(e, "remove " + folder);
    }
  }
}
