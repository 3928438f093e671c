package io.kinema.filter;

import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Escape;
import io.kinema.internal.Handle;
import io.kinema.internal.Immutable;
import io.kinema.internal.Secrets;
import io.kinema.internal.Times;
import io.kinema.internal.graph.ElasticGraph;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.NativeFrame;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Runs frames through filters, described in FFmpeg's syntax, with any number of inputs and outputs.
 * Inputs and outputs are numbered in the order of their open ends in the description. The graph
 * sets itself up once every input has had a frame, and copes when an input's size or format
 * changes.
 *
 * <p>Send a frame, then receive until nothing comes. A graph without inputs, such as {@code
 * testsrc2=d=1}, just gives frames. It owns native memory: close it. Calls from several threads
 * take turns. The description must be trusted, since some filters read and write files, and nothing
 * can end a call into filters that work for ever without giving a frame; pass other people's text
 * through {@link #escape}.
 */
public final class FilterGraph implements AutoCloseable {
  /**
   * An open end of the graph.
   *
   * @param label its name in the description, without the brackets
   */
  public record Pad(int index, Optional<String> label, MediaType type) {}

  private final String description;
  private final List<Pad> inputs;
  private final List<Pad> outputs;
  private final Handle<ElasticGraph> handle;

  private FilterGraph(GraphSpec spec) {
    description = spec.description();
    Graph.Pads pads = Graph.inspect(description);
    inputs = numbered(pads.inputs());
    outputs = numbered(pads.outputs());
    if (outputs.isEmpty()) {
      throw new IllegalArgumentException("The filters '" + description + "' have no output");
    }
    handle = Handle.of("filter graph", new ElasticGraph(spec, pads), ElasticGraph::close);
  }

  /**
   * Parses a description such as {@code [a][b]overlay=10:10,scale=640:-2}. The caller closes the
   * graph.
   */
  public static FilterGraph of(String description) {
    return of(description, Map.of());
  }

  /** Parses a description, with options of the graph itself, such as {@code threads}. */
  public static FilterGraph of(String description, Map<String, String> options) {
    return new FilterGraph(
        new GraphSpec(
            description,
            Immutable.copy(options),
            input -> Times.UNKNOWN,
            output -> "",
            Limits.defaults()));
  }

  /**
   * Returns {@code text} in the form that a description reads as one option value, whatever it
   * contains.
   */
  public static String escape(String text) {
    return Escape.filterValue(text);
  }

  private static List<Pad> numbered(List<Graph.Pad> pads) {
    return IntStream.range(0, pads.size())
        .mapToObj(
            i ->
                new Pad(
                    i,
                    Optional.of(pads.get(i).label()).filter(label -> !label.isEmpty()),
                    pads.get(i).type()))
        .toList();
  }

  /** Returns the inputs. */
  public List<Pad> inputs() {
    return inputs;
  }

  /** Returns the outputs. */
  public List<Pad> outputs() {
    return outputs;
  }

  /** Gives the first input a frame, which stays the caller's. */
  public void send(MediaFrame frame) {
    send(0, frame);
  }

  /**
   * Gives an input a frame, which stays the caller's. If the graph needs no more there, it is
   * ignored.
   */
  public void send(int input, MediaFrame frame) {
    NativeFrame inside = FrameAccess.unwrap(frame);
    requireType(inputs, input, inside.type());
    handle.run(
        graph -> {
          if (graph.hasEnded(input)) {
            throw new IllegalStateException("Input " + input + " has ended");
          }
          graph.send(input, inside.retain());
        });
  }

  /** Says that an input has had its last frame. It must have had at least one. */
  public void end(int input) {
    Objects.checkIndex(input, inputs.size());
    handle.run(
        graph -> {
          if (graph.lacksExample(input)) {
            throw new IllegalStateException(
                "Input "
                    + input
                    + " cannot end before its first frame, from which the graph learns its format");
          }
          graph.end(input);
        });
  }

  /** Ends all inputs, so that the filters give what they held back. */
  public void end() {
    inputs.forEach(pad -> end(pad.index()));
  }

  /** Returns the next picture of the first output; see {@link #receiveVideo(int)}. */
  public Optional<VideoFrame> receiveVideo() {
    return receiveVideo(0);
  }

  /**
   * Returns an output's next picture, which the caller closes. Empty if it needs more input or
   * {@link #isFinished}.
   */
  public Optional<VideoFrame> receiveVideo(int output) {
    return receive(output, MediaType.VIDEO).map(FrameAccess::video);
  }

  /** Returns the next samples of the first output; see {@link #receiveAudio(int)}. */
  public Optional<AudioFrame> receiveAudio() {
    return receiveAudio(0);
  }

  /**
   * Returns an output's next samples, which the caller closes. Empty if it needs more input or
   * {@link #isFinished}.
   */
  public Optional<AudioFrame> receiveAudio(int output) {
    return receive(output, MediaType.AUDIO).map(FrameAccess::audio);
  }

  private Optional<NativeFrame> receive(int output, MediaType type) {
    requireType(outputs, output, type);
    return handle.call(graph -> Optional.ofNullable(graph.receive(output, true)));
  }

  /** Tells whether a receive has found that an output will give no more frames. */
  public boolean isFinished(int output) {
    return handle.call(graph -> graph.isFinished(Objects.checkIndex(output, outputs.size())));
  }

  /** Tells whether the last receive was held up by this input. */
  public boolean needs(int input) {
    return handle.call(graph -> graph.needs(input));
  }

  /**
   * Changes a setting of a running filter, as in {@code command("volume", "volume", "0.5")}.
   * Changing the size that any but the last filter gives is an error that closes the graph.
   */
  public void command(String filter, String name, String value) {
    handle.run(
        graph -> {
          graph.start();
          graph.current().command(filter, name, value);
        });
  }

  private static void requireType(List<Pad> pads, int index, MediaType type) {
    Pad pad = pads.get(Objects.checkIndex(index, pads.size()));
    if (pad.type() != type) {
      throw new IllegalArgumentException(
          "Pad " + index + " carries " + pad.type() + ", not " + type);
    }
  }

  /** Frees the graph, after any call in progress. Frames that it returned stay valid. */
  @Override
  public void close() {
    handle.close();
  }

  @Override
  public String toString() {
    return "FilterGraph[" + Secrets.hide(description) + "]";
  }
}
