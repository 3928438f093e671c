package io.kinema.command.program;

import io.kinema.frame.Notation;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.transcode.Running;
import io.kinema.transcode.access.TranscodeAccess;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.SourceSpec;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** Describes a command line of ffmpeg as a job for the engine. */
public final class FfmpegProgram {
  private FfmpegProgram() {}

  public static Run prepare(Invocation invocation) {
    return new Run(job(invocation, new Arguments(invocation.words(), false), false));
  }

  public static Running start(Run run) {
    return TranscodeAccess.RUNNING.get().apply(run);
  }

  /** With {@code readsKeys}, the log says that a {@code q} on standard input stops the job. */
  static Job job(Invocation invocation, Arguments arguments, boolean readsKeys) {
    Reports reports = new Reports(arguments, invocation, readsKeys);
    if (arguments.listing != null) {
      return new Job(List.of(), List.of(), (inputs, changing) -> JobPlan.EMPTY, Set.of(), reports);
    }
    Section global = arguments.global;
    List<SourceSpec> sources =
        arguments.inputs.stream()
            .map(flags -> InputFlags.source(flags, global, invocation))
            .toList();
    List<OutputSpec> outputs =
        arguments.outputs.stream()
            .map(flags -> OutputFlags.output(flags, global, sources, invocation))
            .toList();
    Duration period = global.get("stats_period").map(Notation::time).orElse(Duration.ofMillis(500));
    Times.requirePositive(period, "-stats_period");
    Job.Planner planner =
        (inputs, changing) -> new CommandPlanner(arguments, sources, outputs).plan(inputs);
    boolean keepsTimestamps = global.isOn("copyts");
    boolean fromZero = global.isOn("start_at_zero");
    return new Job(sources, outputs, planner, Set.of(), reports, period, keepsTimestamps, fromZero);
  }
}
