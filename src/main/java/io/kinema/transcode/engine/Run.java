package io.kinema.transcode.engine;

import io.kinema.core.CancelledException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Log;
import io.kinema.internal.Times;
import io.kinema.internal.Turn;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.OutputFormat;
import io.kinema.job.Execution;
import io.kinema.transcode.audit.Audit;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Passes;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.StreamRef;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a job, on the calling thread, which opens the inputs, watches the stages and reports
 * progress.
 */
public final class Run implements Execution<RunReport> {
  /** Changes how a plan is carried out, and not what it writes. */
  public interface Tuner {
    JobPlan tune(Job job, JobPlan plan, List<Timeline> inputs, Set<StreamRef> changing);
  }

  private final Job job;
  private final Tuner tuner;
  private final Setbacks setbacks = new Setbacks(new HashSet<>(), new HashSet<>());

  /** 0 until it is known. Time in a queue does not count. */
  private volatile long started;

  private volatile @Nullable Threads threads;
  private volatile boolean stopping;
  private volatile boolean keptOutputs;
  private volatile Progress progress = Execution.NOT_BEGUN;

  public Run(Job job) {
    this(job, (same, plan, inputs, changing) -> plan, 0);
  }

  /**
   * Makes one of several runs, whose wall time and its limit count from when the first {@code
   * started}.
   */
  public Run(Job job, Tuner tuner, long started) {
    this.tuner = tuner;
    this.job = job;
    this.started = started;
  }

  /** Opens the inputs, and returns what the job would do. */
  public PlanReport plan() {
    return job.inTurn(
        Turn.Kind.SHORT_JOB, () -> Timeline.withAll(job, inputs -> summary(plan(inputs), inputs)));
  }

  private JobPlan plan(List<Timeline> inputs) {
    return job.planner().plan(Timeline.infos(inputs), Set.copyOf(setbacks.changing()));
  }

  private PlanReport summary(JobPlan jobPlan, List<Timeline> inputs) {
    List<Loss> losses = new ArrayList<>(jobPlan.losses());
    inputs.forEach(input -> losses.addAll(input.damage().losses()));
    int audited = job.follows(Rule.REPORT_LOSSES) ? jobPlan.outputs().size() : 0;
    for (int index = 0; index < audited; index++) {
      Audit audit = new Audit(index, jobPlan.outputs().get(index));
      losses.addAll(audit.foreseen());
      losses.addAll(audit.unchecked(job.sources()));
    }
    return new PlanReport(jobPlan.steps(), losses);
  }

  @Override
  public Progress progress() {
    return progress;
  }

  @Override
  public boolean hasKeptOutputs() {
    return keptOutputs;
  }

  @Override
  public boolean stop() {
    stopping = true;
    Threads running = threads;
    if (running != null) {
      running.stopSources();
    }
    return running != null;
  }

  @Override
  public boolean ownsCurrentThread() {
    Threads running = threads;
    return running != null && running.includes(Thread.currentThread());
  }

  @Override
  public RunReport execute() {
    return job.inTurn(
        Turn.Kind.CONVERSION,
        () -> {
          started = started != 0 ? started : System.nanoTime();
          String name = job.sources().isEmpty() ? "" : job.firstSource().first().name();
          return job.listener().around(() -> Jobs.record("transcode", name, this::allPasses));
        });
  }

  private RunReport allPasses() {
    job.outputs().forEach(OutputFormat::checkTarget);
    Consumer<Log.Line> before = Log.listen(job.listener()::log);
    try (Passes passes = new Passes()) {
      RunReport result = pass(passes);
      if (passes.isLast()) {
        return result;
      }
      passes.advance();
      if (stopping) {
        throw new CancelledException(
            "The job was stopped in its first pass, before anything was written");
      }
      return pass(passes);
    } finally {
      Log.listen(before);
    }
  }

  /** Starts over for each stream that turns out not to be fit for copying, or for its label. */
  private RunReport pass(Passes passes) {
    while (true) {
      try {
        return Timeline.withAll(job, inputs -> attempt(passes, inputs));
      } catch (Restart restart) {
        if (!setbacks.addAll(restart.found)) {
          throw new UnsupportedMediaException(String.valueOf(restart.getMessage()));
        }
      }
    }
  }

  private RunReport attempt(Passes passes, List<Timeline> inputs) {
    IntStream.range(0, inputs.size())
        .forEach(index -> job.listener().opened(index, inputs.get(index).source()));
    JobPlan whole = plan(inputs);
    PlanReport plan = summary(whole, inputs);
    job.listener().planned(whole);
    JobPlan jobPlan = tuner.tune(job, passes.prepare(whole, job), inputs, setbacks.changing());
    jobPlan.outputs().forEach(output -> OutputFormat.checkTarget(output.output()));
    Attempt attempt =
        new Attempt(job, jobPlan, inputs, setbacks, () -> stopping, new Damage(false), new Pacer());
    try (Pipeline pipeline = new Pipeline(attempt)) {
      pipeline.build();
      supervise(pipeline, passes);
      pipeline.commit();
      keptOutputs = passes.isLast();
      pipeline.sources.forEach(SourceStage::reportDeath);
      List<Loss> losses = new ArrayList<>(jobPlan.losses());
      inputs.forEach(input -> losses.addAll(input.damage().losses()));
      losses.addAll(attempt.warnings().losses());
      losses.addAll(job.follows(Rule.REPORT_LOSSES) ? pipeline.losses(stopping) : List.of());
      return new RunReport(plan, progress.position(), elapsed(), pipeline.written(), losses);
    }
  }

  private void supervise(Pipeline pipeline, Passes passes) {
    long allowed =
        job.sources().stream()
            .flatMap(source -> source.first().limits().wallTime().stream())
            .mapToLong(Times::nanos)
            .min()
            .orElse(Long.MAX_VALUE);
    try (Threads running = new Threads(pipeline.stages, job.listener()::log)) {
      threads = running;
      running.start();
      if (stopping) {
        running.stopSources();
      }
      for (boolean done = false; !done; ) {
        long left = allowed - (System.nanoTime() - started);
        done = running.await(Math.min(Times.nanos(job.progressEvery()), left));
        if (!done && System.nanoTime() - started > allowed) {
          throw new LimitExceededException(
              "Cannot finish the job within its limit of %s ms (Limits.withWallTime)"
                  .formatted(allowed / 1_000_000));
        }
        report(pipeline, passes, done);
      }
    } catch (InterruptedException e) {
      throw Errors.interrupted("finish the job", e);
    }
  }

  private void report(Pipeline pipeline, Passes passes, boolean done) {
    List<Result.Written> streams = pipeline.written();
    double known = done ? 1 : pipeline.fraction();
    double overall = passes.overall(done ? 1 : Math.min(0.999, known));
    double neverBack = Math.max(progress.fraction().orElse(0), overall);
    OptionalDouble fraction = known < 0 ? OptionalDouble.empty() : OptionalDouble.of(neverBack);
    long frames = 0;
    long bytes = 0;
    for (Result.Written stream : streams) {
      frames = Math.max(frames, stream.type() == MediaType.VIDEO ? stream.packets() : 0);
      bytes += stream.bytes();
    }
    Progress now =
        new Progress(Times.ofMicros(pipeline.position()), fraction, frames, bytes, elapsed());
    progress = now;
    Jobs.report(job.listener()::progress, now);
    job.listener().counted(now, () -> streams);
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - started);
  }
}
