package io.kinema.job;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Progress;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Targets;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What the facade of every {@link InputJob} holds beside its own settings.
 *
 * @param overwrite whether its output may replace a file
 */
@RecordBuilder
public record JobContext(
    InputSpec input, Runner runner, Consumer<Progress> onProgress, boolean overwrite)
    implements JobContextBuilder.With {
  public JobContext {
    requireNonNull(onProgress);
  }

  public JobContext(InputSpec input, Runner runner) {
    this(input, runner, progress -> {}, false);
  }

  /** Returns the context of a job that runs in this process. */
  public static JobContext here(InputSpec input) {
    return new JobContext(input, Runner.HERE);
  }

  public <R> R run(InputJob<R> job) {
    return runner.prepare(new OnInput<>(job, input), onProgress).execute();
  }

  /** Returns an output that replaces a file only if told to, and never the input. */
  public OutputSpec guarded(OutputSpec output) {
    return output.protecting(List.of(input)).withOverwrite(overwrite || output.overwrite());
  }

  /** Writes the bytes that {@code maker} returns. The output is checked before they are made. */
  public void write(OutputSpec output, Function<OutputSpec, byte[]> maker) {
    OutputSpec spec = guarded(output);
    Targets.check(spec);
    Sinks.write(spec, maker.apply(spec));
  }

  /** The task of running a job on an input. */
  public record OnInput<R>(InputJob<R> job, InputSpec input) implements Task<R> {
    @Override
    public String kind() {
      return job.kind();
    }

    @Override
    public Task<R> handOver(Handover handover) {
      return new OnInput<>(job.handOver(handover), handover.share(input));
    }

    @Override
    public Execution<R> prepare(Consumer<Progress> onProgress) {
      return () -> job.run(input, onProgress);
    }
  }
}
