package io.kinema.transcode.plan;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Spelling;
import io.kinema.internal.graph.Graph;
import java.util.ArrayList;
import java.util.List;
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
    if (pads.outputs().isEmpty()) {
      throw new IllegalArgumentException("The filters '" + description + "' have no output");
    }
    List<StreamRef> feeds = new ArrayList<>();
    for (Graph.Pad pad : pads.inputs()) {
      boolean labelled = !pad.label().isEmpty();
      feeds.add(
          (labelled ? StreamRef.select(pad.label(), inputs) : StreamRef.all(inputs))
              .stream()
                  .filter(
                      ref ->
                          ref.in(inputs).type() == pad.type()
                              || (labelled
                                  && pad.type() == MediaType.VIDEO
                                  && isPictureSubtitles(ref.in(inputs))))
                  .filter(ref -> labelled || !feeds.contains(ref))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new IllegalArgumentException(
                              "No "
                                  + pad.type()
                                  + " stream is left for the filter input "
                                  + (labelled ? "[" + pad.label() + "]" : "without a label"))));
    }
    return new ComplexGraph(description, pads, List.copyOf(feeds));
  }

  public static boolean isPictureSubtitles(StreamInfo stream) {
    return stream.type() == MediaType.SUBTITLE
        && Codec.findDecoder(stream.codec())
            .filter(codec -> codec.capabilities().contains(Codec.Capability.BITMAP_SUBTITLES))
            .isPresent();
  }

  /** Returns the output that {@code [label]} names. */
  public static int output(@Nullable ComplexGraph graph, String bracketed) {
    List<String> labels =
        graph == null
            ? List.of()
            : graph.pads.outputs().stream().map(pad -> "[" + pad.label() + "]").toList();
    if (!labels.contains(bracketed)) {
      throw new IllegalArgumentException(
          "No filter graph has an output " + bracketed + Spelling.suggest(bracketed, labels));
    }
    return labels.indexOf(bracketed);
  }

  /** Throws unless each output goes to exactly one stream. */
  public void requireConnected(List<StreamPlan> lanes) {
    for (int pad = 0; pad < pads.outputs().size(); pad++) {
      int wanted = pad;
      long uses = lanes.stream().filter(lane -> lane.graphOutput == wanted).count();
      if (uses != 1) {
        throw new IllegalArgumentException(
            "The filter output ["
                + pads.outputs().get(pad).label()
                + "] "
                + (uses == 0
                    ? "is mapped to no output"
                    : "is mapped more than once; the split filter makes copies"));
      }
    }
  }
}
