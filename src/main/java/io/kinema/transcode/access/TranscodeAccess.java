package io.kinema.transcode.access;

import io.kinema.internal.Bridge;
import io.kinema.job.Execution;
import io.kinema.job.JobContext;
import io.kinema.job.Runner;
import io.kinema.transcode.Analyzer;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Ladder;
import io.kinema.transcode.Running;
import io.kinema.transcode.Source;
import io.kinema.transcode.Tagging;
import io.kinema.transcode.Transcode;
import io.kinema.transcode.plan.RunReport;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Makes jobs that run where a runner says, and starts the run of a command line. */
public final class TranscodeAccess {
  public static final Bridge<BiFunction<Source, Runner, Conversion>> CONVERSION =
      new Bridge<>(Conversion.class);
  public static final Bridge<BiFunction<List<Source>, Runner, Transcode>> TRANSCODE =
      new Bridge<>(Transcode.class);
  public static final Bridge<BiFunction<Source, Runner, Ladder>> LADDER =
      new Bridge<>(Ladder.class);
  public static final Bridge<Function<JobContext, Tagging>> TAGGING = new Bridge<>(Tagging.class);
  public static final Bridge<Function<JobContext, Analyzer>> ANALYZER =
      new Bridge<>(Analyzer.class);
  public static final Bridge<Function<Execution<RunReport>, Running>> RUNNING =
      new Bridge<>(Running.class);

  private TranscodeAccess() {}
}
