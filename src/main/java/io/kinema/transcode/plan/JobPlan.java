package io.kinema.transcode.plan;

import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A job once its inputs are known: what is decoded, filtered, encoded and written.
 *
 * @param graphOptions those of every filter graph, such as {@code threads}
 * @param dropped streams that go nowhere
 * @param losses those that the planner has decided on
 */
@RecordBuilder
public record JobPlan(
    List<OutputPlan> outputs,
    Map<StreamRef, DecodePlan> decodings,
    @Nullable ComplexGraph graph,
    Map<String, String> graphOptions,
    List<Plan.Step> dropped,
    List<Loss> losses)
    implements JobPlanBuilder.With {
  public static final JobPlan EMPTY =
      new JobPlan(List.of(), Map.of(), null, Map.of(), List.of(), List.of());

  public OutputPlan firstOutput() {
    return outputs.get(0);
  }

  /** Returns the streams of all outputs. */
  public List<StreamPlan> streams() {
    return outputs.stream().flatMap(output -> output.streams().stream()).toList();
  }

  public DecodePlan decoding(StreamRef stream) {
    return decodings.getOrDefault(stream, DecodePlan.DEFAULT);
  }

  public JobPlan replacing(StreamPlan old, StreamPlan fresh) {
    UnaryOperator<StreamPlan> swap = stream -> stream.equals(old) ? fresh : stream;
    return withOutputs(
        outputs.stream()
            .map(output -> output.withStreams(output.streams().stream().map(swap).toList()))
            .toList());
  }

  public List<Plan.Step> steps() {
    List<Plan.Step> steps = new ArrayList<>();
    for (int output = 0; output < outputs.size(); output++) {
      for (StreamPlan stream : outputs.get(output).streams()) {
        Plan.Action action = stream.isEncoded() ? Plan.Action.ENCODE : Plan.Action.COPY;
        steps.add(
            new Plan.Step(
                output, stream.label(), stream.type(), action, stream.codec(), stream.reason()));
      }
    }
    steps.addAll(dropped);
    return steps;
  }
}
