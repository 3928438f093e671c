package io.kinema.transcode.plan;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Settings;
import io.kinema.internal.Spelling;
import io.kinema.internal.graph.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A job's filter graph with any number of inputs and outputs, and the stream that feeds each input.
 */
public record ComplexGraph(String description, Graph.Pads pads, List<StreamRef> feeds) {
  /**
   * An input labelled {@code [0:v]} takes the first match; one without a label, the first unused
   * stream of its type.
   */
  public static ComplexGraph bind(String description, List<MediaInfo> inputs) {
    Graph.Pads pads = Graph.inspect(description);
    Settings.require(!pads.outputs().isEmpty(), "The filters '%s' have no output", description);
    List<StreamRef> feeds = new ArrayList<>();
    for (Graph.Pad pad : pads.inputs()) {
      feeds.add(feedOf(pad, inputs, feeds));
    }
    return new ComplexGraph(description, pads, List.copyOf(feeds));
  }

  private static StreamRef feedOf(Graph.Pad pad, List<MediaInfo> inputs, List<StreamRef> used) {
    boolean labelled = !pad.label().isEmpty();
    List<StreamRef> candidates =
        labelled
            ? StreamRef.select(StreamRef.ofFirstInput(pad.label()), inputs)
            : StreamRef.all(inputs);
    for (StreamRef ref : candidates) {
      boolean painted = labelled && pad.type() == MediaType.VIDEO && ref.isPictureSubtitles();
      if (painted || (ref.type() == pad.type() && (labelled || !used.contains(ref)))) {
        return ref;
      }
    }
    String name = labelled ? "[" + pad.label() + "]" : "without a label";
    throw new IllegalArgumentException(
        "No " + pad.type() + " stream is left for the filter input " + name);
  }

  /** Returns the outputs; none without a graph. */
  public static List<Origin.GraphOutput> outputs(@Nullable ComplexGraph graph) {
    List<Graph.Pad> pads = graph == null ? List.of() : graph.pads.outputs();
    return IntStream.range(0, pads.size())
        .mapToObj(i -> new Origin.GraphOutput(i, pads.get(i).label(), pads.get(i).type()))
        .toList();
  }

  /** Returns the output that {@code [label]} names. */
  public static Origin output(@Nullable ComplexGraph graph, String bracketed) {
    List<String> labels = outputs(graph).stream().map(Origin::toString).toList();
    if (!labels.contains(bracketed)) {
      throw new IllegalArgumentException(
          "No filter graph has an output " + bracketed + Spelling.suggest(bracketed, labels));
    }
    return outputs(graph).get(labels.indexOf(bracketed));
  }

  /** Throws unless each output goes to exactly one stream. */
  public void requireConnected(List<OutputPlan> plans) {
    for (Origin output : outputs(this)) {
      long uses = plans.stream().mapToLong(plan -> plan.uses(output)).sum();
      Settings.require(uses > 0, "The filter output %s is mapped to no output", output);
      Settings.require(
          uses == 1,
          "The filter output %s is mapped more than once; the split filter makes copies",
          output);
    }
  }
}
