package io.kinema.transcode.production;

import io.kinema.core.Progress;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Times;
import io.kinema.job.Execution;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.splice.Splitter;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The runs of one job, which share its clock and its progress. How many there will be is not known,
 * so each gets a share of what is left.
 */
public abstract class RunSequence implements Execution<RunReport> {
  private static final Duration BETWEEN_REPORTS = Duration.ofMillis(250);

  private final Consumer<Progress> listener;
  private long started;
  private double done;
  private volatile Progress progress = NOT_BEGUN;

  /** The run that is running, or that wrote the output. */
  private volatile @Nullable Run current;

  private volatile boolean writesOutput;

  RunSequence(Consumer<Progress> listener) {
    this.listener = listener;
  }

  /** Makes the run that writes the job's output itself, and so may be stopped. */
  RunReport last(TranscodeSpec job, UnaryOperator<Job> change) {
    current = null;
    writesOutput = true;
    return run(job, change, 1);
  }

  RunReport run(TranscodeSpec job, UnaryOperator<Job> change, double share) {
    double from = done;
    double until = share == 1 ? 1 : from + share * (1 - from);
    DoubleUnaryOperator ofWhole = part -> part == 1 ? until : from + part * (until - from);
    Job reporting = job.toJob(now -> report(now, now.fraction().stream().map(ofWhole).findAny()));
    Run run = new Run(change.apply(reporting), Splitter::forThisMachine, started);
    current = run;
    done = until;
    try {
      return run.execute();
    } finally {
      current = writesOutput ? run : null;
    }
  }

  /** Reports the end, for a job whose output is put in its place after the last run. */
  void finish() {
    Jobs.report(now -> report(now, OptionalDouble.of(1)), progress);
    Errors.checkInterrupt("finish the job");
  }

  /** Reports work that is not a run, a few times a second. */
  void advance(Duration length, double fraction, long bytes) {
    if (progress.fraction().isEmpty()
        || elapsed().minus(progress.elapsed()).compareTo(BETWEEN_REPORTS) >= 0) {
      Duration position = Times.fraction(length, Math.min(1, fraction));
      Progress copied = new Progress(position, OptionalDouble.empty(), 0, bytes, elapsed());
      Jobs.report(now -> report(now, OptionalDouble.of(Math.min(0.99, fraction))), copied);
    }
  }

  private void report(Progress now, OptionalDouble fraction) {
    progress = new Progress(now.position(), fraction, now.frames(), now.bytes(), elapsed());
    listener.accept(progress);
  }

  /** Time in a queue, which is before this, does not count. */
  void startClock() {
    started = System.nanoTime();
  }

  Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - started);
  }

  @Override
  public Progress progress() {
    return progress;
  }

  @Override
  public boolean stop() {
    return writesOutput && askCurrent(Run::stop);
  }

  @Override
  public boolean hasKeptOutputs() {
    return writesOutput && askCurrent(Run::hasKeptOutputs);
  }

  @Override
  public boolean ownsCurrentThread() {
    return askCurrent(Run::ownsCurrentThread);
  }

  private boolean askCurrent(Predicate<Run> test) {
    return Optional.ofNullable(current).filter(test).isPresent();
  }
}
