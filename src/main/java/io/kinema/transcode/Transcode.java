package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.filter.FilterGraph;
import io.kinema.internal.Immutable;
import io.kinema.io.Input;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.TranscodeSpec;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * A job with any number of inputs and outputs, in which each input stream is decoded at most once.
 * Immutable, and safe to share and to run again: each setting returns a changed copy.
 *
 * <pre>{@code
 * Transcode.from(Input.of("talk.mov"), Input.of("logo.png"))
 *     .filter("[0:v][1:v]overlay=16:16")
 *     .to(Target.of(Output.of("talk.mp4")))
 *     .to(Target.of(Output.of("talk.mp3")))
 *     .run();
 * }</pre>
 */
public final class Transcode {
  private final TranscodeSpec job;
  private final Consumer<Progress> onProgress;

  private Transcode(TranscodeSpec job, Consumer<Progress> onProgress) {
    this.job = job;
    this.onProgress = onProgress;
  }

  /** Starts a job that uses all of each input. They are numbered from 0. */
  public static Transcode from(Input... inputs) {
    return from(Arrays.stream(inputs).map(Source::of).toArray(Source[]::new));
  }

  /**
   * Starts a job with inputs that are trimmed, offset, looped or joined. They are numbered from 0.
   */
  public static Transcode from(Source... sources) {
    List<SourceSpec> specs = Arrays.stream(sources).map(source -> source.spec).toList();
    return new Transcode(new TranscodeSpec(specs, List.of(), ""), progress -> {});
  }

  /**
   * Adds filters with any number of inputs, labelled like {@code [0:v]}, and outputs. The text must
   * be trusted; see {@link FilterGraph#escape}.
   */
  public Transcode filter(String graph) {
    String all = job.graph().isEmpty() ? requireNonNull(graph) : job.graph() + ";" + graph;
    return new Transcode(job.withGraph(all), onProgress);
  }

  /** Adds an output. */
  public Transcode to(Target target) {
    return new Transcode(job.withTargets(Immutable.with(job.targets(), target.spec)), onProgress);
  }

  /**
   * Reports progress four times a second and at the end, on the thread that runs the job. If the
   * listener throws, the job fails.
   */
  public Transcode onProgress(Consumer<Progress> listener) {
    return new Transcode(job, requireNonNull(listener));
  }

  /**
   * Opens the inputs and tells what would happen to each stream, without writing. This uses up an
   * {@code InputStream}.
   */
  public Plan plan() {
    return new Run(job.toJob(onProgress)).plan();
  }

  /** Runs the job to its end. Interrupting the thread cancels it. */
  public Result run() {
    return new Run(job.toJob(onProgress)).execute();
  }

  /** Runs the job in the background. */
  public Running start() {
    return new Running(new Run(job.toJob(onProgress)));
  }

  @Override
  public String toString() {
    return "Transcode of "
        + job.sources().stream().map(source -> source.first().name()).toList()
        + " to "
        + job.targets().stream().map(Target::new).toList()
        + "; run() runs it";
  }
}
