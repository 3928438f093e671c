package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.filter.FilterGraph;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.io.Input;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.TranscodeSpec;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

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
  final TranscodeSpec job;

  private Transcode(TranscodeSpec job) {
    this.job = job;
  }

  /** Starts a job that uses all of each input. They are numbered from 0. */
  public static Transcode from(Input... inputs) {
    return from(Arrays.stream(inputs).map(Source::of).toArray(Source[]::new));
  }

  /**
   * Starts a job with inputs that are trimmed, offset, looped or joined. They are numbered from 0.
   */
  public static Transcode from(Source... sources) {
    TranscodeSpec job = new TranscodeSpec();
    job.sources = Arrays.stream(sources).map(source -> source.plan).toList();
    job.unturned =
        IntStream.range(0, sources.length)
            .filter(i -> sources[i].unturned)
            .boxed()
            .collect(Collectors.toUnmodifiableSet());
    return new Transcode(job);
  }

  private Transcode with(Consumer<TranscodeSpec> change) {
    return new Transcode(Settings.changed(job, change));
  }

  /**
   * Adds filters with any number of inputs, labelled like {@code [0:v]}, and outputs. The text must
   * be trusted; see {@link FilterGraph#escape}.
   */
  public Transcode filter(String graph) {
    return with(
        copy ->
            copy.graph = copy.graph.isEmpty() ? requireNonNull(graph) : copy.graph + ";" + graph);
  }

  /** Adds an output. */
  public Transcode to(Target target) {
    return with(copy -> copy.targets = Immutable.with(copy.targets, target.settings));
  }

  /**
   * Reports progress four times a second and at the end, on the thread that runs the job. If the
   * listener throws, the job fails.
   */
  public Transcode onProgress(Consumer<Progress> listener) {
    return with(copy -> copy.onProgress = requireNonNull(listener));
  }

  /**
   * Opens the inputs and tells what would happen to each stream, without writing. This uses up an
   * {@code InputStream}.
   */
  public Plan plan() {
    return new Run(job.toJob()).plan();
  }

  /** Runs the job to its end. Interrupting the thread cancels it. */
  public Result run() {
    return new Run(job.toJob()).execute();
  }

  /** Runs the job in the background. */
  public Running start() {
    return new Running(new Run(job.toJob()));
  }

  @Override
  public String toString() {
    return "Transcode of "
        + job.sources.stream().map(source -> source.first().name()).toList()
        + " to "
        + job.targets.stream().map(Target::new).toList()
        + "; run() runs it";
  }
}
