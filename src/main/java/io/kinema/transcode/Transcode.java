package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaException;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.filter.FilterGraph;
import io.kinema.internal.Immutable;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.job.Runner;
import io.kinema.transcode.access.TranscodeAccess;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.production.ConversionTask;
import io.kinema.transcode.production.PlainGoal;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * A job with any number of inputs and outputs, in which each input stream is decoded at most once.
 * Immutable, and safe to share and to run again: each setting returns a changed copy.
 *
 * <pre>{@code
 * Transcode.from(Input.of("talk.mov"), Input.of("slides.mov"))
 *     .filter("[0:v][1:v]hstack")
 *     .to(Target.of(Output.of("talk.mp4")))
 *     .to(Target.of(Output.of("talk.mp3")))
 *     .run();
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Transcode {
  static {
    TranscodeAccess.TRANSCODE.connect(Transcode::from);
  }

  private final TranscodeSpec job;
  private final Runner runner;
  private final Consumer<Progress> onProgress;

  private Transcode(TranscodeSpec job, Consumer<Progress> onProgress, Runner runner) {
    this.runner = runner;
    this.job = job;
    this.onProgress = onProgress;
  }

  /** Returns a job that uses all of each input. They are numbered from 0. */
  public static Transcode from(Input... inputs) {
    return from(Arrays.stream(inputs).map(Source::of).toArray(Source[]::new));
  }

  /** Returns a job with inputs that are trimmed, offset, looped or joined, numbered from 0. */
  public static Transcode from(Source... sources) {
    return from(List.of(sources), Runner.HERE);
  }

  private static Transcode from(List<Source> sources, Runner runner) {
    List<SourceSpec> specs = sources.stream().map(source -> source.spec).toList();
    return new Transcode(TranscodeSpec.of(specs), progress -> {}, runner);
  }

  /**
   * Adds filters with any number of inputs, labelled like {@code [0:v]}, and outputs. The text must
   * be trusted; see {@link FilterGraph#escape}.
   */
  public Transcode filter(String graph) {
    String all = job.graph().isEmpty() ? requireNonNull(graph) : job.graph() + ";" + graph;
    return new Transcode(job.withGraph(all), onProgress, runner);
  }

  /** Adds an output. Nothing is written until {@link #run()} or {@link #start()}. */
  public Transcode to(Target target) {
    return new Transcode(
        job.withTargets(Immutable.with(job.targets(), target.spec)), onProgress, runner);
  }

  /**
   * Reports progress four times a second and at the end, on the thread that runs the job. If the
   * listener throws, the job fails.
   */
  public Transcode onProgress(Consumer<Progress> listener) {
    return new Transcode(job, requireNonNull(listener), runner);
  }

  /**
   * Opens the inputs and tells what would happen to each stream, without writing. This uses up an
   * {@code InputStream}. It does not check that the outputs can be written.
   *
   * @throws InvalidMediaException if an input is not media, or no stream can go into an output
   * @throws UnsupportedMediaException if this build lacks a format or an encoder
   * @throws IllegalArgumentException if a mapping, the graph or an encoder's option is invalid, or
   *     settings conflict
   * @throws IllegalStateException if the job has no output
   * @throws MediaException if an input cannot be opened for another reason; see {@link #run()}
   */
  public Plan plan() {
    return task().plan(runner);
  }

  /**
   * Runs the job to its end. Interrupting the thread cancels it.
   *
   * @throws MediaException for the failures of {@link Conversion#to(Output)}, in any input or
   *     output
   * @throws IllegalArgumentException if an output implies no format, a mapping, option or filter is
   *     invalid, or settings conflict
   * @throws IllegalStateException if the job has no output, or an {@code InputStream} was already
   *     read
   */
  @CanIgnoreReturnValue
  public Result run() {
    return runner.prepare(task(), onProgress).execute().toResult();
  }

  /**
   * Runs the job in the background. {@link Running#await()} throws the failures of {@link #run()}.
   *
   * @throws IllegalStateException if the job has no output
   */
  @CanIgnoreReturnValue
  public Running start() {
    return new Running(runner.prepare(task(), onProgress));
  }

  private ConversionTask task() {
    return ConversionTask.of(job, new PlainGoal());
  }

  @Override
  public String toString() {
    List<String> inputs = job.sources().stream().map(source -> source.first().name()).toList();
    List<Target> outputs = job.targets().stream().map(Target::new).toList();
    return "Transcode of " + inputs + " to " + outputs + "; run() runs it";
  }
}
