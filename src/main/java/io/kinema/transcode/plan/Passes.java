package io.kinema.transcode.plan;

import io.kinema.internal.Errors;
import io.kinema.internal.Settings;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Staging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns a job with two-pass streams into two runs, of which the first writes only statistics, into
 * a temporary folder.
 */
public final class Passes implements AutoCloseable {
  private @Nullable Path folder;
  private boolean first = true;

  /** Returns the plan for the run that is due. */
  public JobPlan prepare(JobPlan plan, Job job) {
    if (plan.streams().stream()
        .noneMatch(stream -> stream.isEncoded(StreamAction.Encode::twoPass))) {
      return plan;
    }
    Settings.require(
        job.sources().stream().allMatch(source -> source.first().isRepeatable()),
        "Two passes read their input twice, which a stream or a device does not allow");
    try {
      folder = folder != null ? folder : Files.createTempDirectory("kinema-");
    } catch (IOException e) {
      throw Errors.of(e, "make a folder for the first pass");
    }
    List<OutputPlan> outputs = new ArrayList<>();
    int files = 0;
    for (OutputPlan output : plan.outputs()) {
      List<StreamPlan> streams = new ArrayList<>();
      for (StreamPlan stream : output.streams()) {
        if (stream.action() instanceof StreamAction.Encode encode && encode.twoPass()) {
          EncoderSpec.Pass pass = first ? EncoderSpec.Pass.FIRST : EncoderSpec.Pass.SECOND;
          Path statistics = folder.resolve("pass-" + files++ + ".log");
          EncoderSpec encoder = encode.encoder().withPass(pass).withPassFile(statistics);
          streams.add(stream.withAction(encode.withEncoder(encoder)));
        } else if (!first || stream.isFromGraph() || output.shortest()) {
          // In the first pass, the others matter only where they decide which frames there are.
          streams.add(stream);
        }
      }
      OutputPlan kept = output.withStreams(streams);
      if (!first) {
        outputs.add(kept);
      } else if (!streams.isEmpty()) {
        OutputPlan discarded = kept.withOutput(OutputSpec.nowhere());
        outputs.add(discarded.withSizeLimit(Long.MAX_VALUE).withPrograms(List.of()));
      }
    }
    return plan.withOutputs(outputs);
  }

  public boolean isLast() {
    return folder == null || !first;
  }

  public void advance() {
    first = false;
  }

  public double overall(double fraction) {
    double done = first ? 0 : 1;
    return folder == null ? fraction : (done + fraction) / 2;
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
