package io.kinema.transcode.plan;

import io.kinema.format.MediaInfo;
import io.kinema.internal.Offload;
import io.kinema.internal.Times;
import io.kinema.internal.Turn;
import io.kinema.internal.io.Endpoint;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A job before its inputs are open. Times in this package are microseconds, or {@link Times#NONE}.
 *
 * @param outputs those that can be checked before any input is opened
 * @param planner decides the rest once it is known what the inputs hold; it may be called more than
 *     once
 */
@RecordBuilder
public record Job(
    List<SourceSpec> sources,
    List<OutputSpec> outputs,
    Planner planner,
    Set<Rule> rules,
    JobListener listener,
    Duration progressEvery,
    boolean keepTimestamps,
    boolean startAtZero)
    implements JobBuilder.With {
  @FunctionalInterface
  public interface Planner {
    /** {@code changing} are streams that an earlier try found to change their format midway. */
    JobPlan plan(List<MediaInfo> inputs, Set<StreamRef> changing);
  }

  public Job(
      List<SourceSpec> sources,
      List<OutputSpec> outputs,
      Planner planner,
      Set<Rule> rules,
      JobListener listener) {
    this(sources, outputs, planner, rules, listener, Duration.ofMillis(250), false, false);
  }

  public SourceSpec firstSource() {
    return sources.get(0);
  }

  public SourceSpec sourceOf(StreamRef stream) {
    return sources.get(stream.input());
  }

  public boolean follows(Rule rule) {
    return rules.contains(rule);
  }

  public Job without(Rule rule) {
    return withRules(rules.stream().filter(other -> other != rule).collect(Collectors.toSet()));
  }

  /** Runs this job's work. From a virtual thread it queues for its turn, unless it is live. */
  public <R> R inTurn(Turn.Kind kind, Supplier<R> work) {
    List<InputSpec> inputs = sources.stream().flatMap(source -> source.clips().stream()).toList();
    boolean live =
        inputs.stream().anyMatch(InputSpec::seemsLive)
            || outputs.stream().anyMatch(OutputSpec::live);
    List<Endpoint> all = Stream.<Endpoint>concat(inputs.stream(), outputs.stream()).toList();
    return Offload.run(
        live ? Turn.Kind.URGENT : kind, () -> all.stream().anyMatch(Endpoint::mayWait), work);
  }
}
