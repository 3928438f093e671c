package io.kinema.filter;

import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Escape;
import io.kinema.internal.Handle;
import io.kinema.internal.Immutable;
import io.kinema.internal.Secrets;
import io.kinema.internal.Settings;
import io.kinema.internal.graph.ElasticGraph;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.NativeFrame;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Runs frames through filters, described in FFmpeg's syntax, with any number of inputs and outputs.
 * Inputs and outputs are numbered in the order of their unconnected pads in the description. The
 * graph sets itself up once every input has had a frame, and adapts when an input's size or format
 * changes.
 *
 * <p>Send a frame, then receive until nothing comes. A graph without inputs, such as {@code
 * testsrc2=d=1}, just gives frames. It owns native memory: close it. Calls from several threads run
 * one at a time. The description must be trusted, since some filters read and write files, and a
 * filter that runs forever without producing a frame cannot be interrupted. Pass untrusted values
 * through {@link #escape}.
 *
 * <pre>{@code
 * try (VideoReader video = Media.video("in.mp4");
 *     FilterGraph graph = FilterGraph.of("hflip,scale=640:-2")) {
 *   for (VideoFrame frame : video) {
 *     graph.send(frame);
 *     for (Optional<VideoFrame> next; (next = graph.receiveVideo()).isPresent(); ) {
 *       try (VideoFrame filtered = next.get()) {
 *         System.out.println(filtered.size());
 *       }
 *     }
 *   }
 *   graph.end(); // Then receive again, if the filters hold frames back.
 * }
 * }</pre>
 */
public final class FilterGraph implements AutoCloseable {
  /**
   * An input or output of the graph.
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
    Settings.require(!outputs.isEmpty(), "The filters '%s' have no output", description);
    handle = Handle.of("filter graph", new ElasticGraph(spec, pads), ElasticGraph::close);
  }

  /**
   * Parses a description such as {@code [a][b]overlay=10:10,scale=640:-2}. The caller closes the
   * graph. See {@link #of(String, Map)} for the failures.
   */
  public static FilterGraph of(String description) {
    return of(description, Map.of());
  }

  /**
   * Parses a description, with options of the graph itself, such as {@code threads}.
   *
   * @throws IllegalArgumentException if the description is malformed, has an invalid filter option
   *     or has no output
   * @throws UnsupportedMediaException if this build lacks one of the filters
   */
  public static FilterGraph of(String description, Map<String, String> options) {
    return new FilterGraph(GraphSpec.of(description, Immutable.copy(options)));
  }

  /** Escapes any text so that a description reads it as one option value. */
  public static String escape(String text) {
    return Escape.filterValue(text);
  }

  private static List<Pad> numbered(List<Graph.Pad> pads) {
    List<Pad> numbered = new ArrayList<>();
    for (Graph.Pad pad : pads) {
      Optional<String> label = pad.label().isEmpty() ? Optional.empty() : Optional.of(pad.label());
      numbered.add(new Pad(numbered.size(), label, pad.type()));
    }
    return List.copyOf(numbered);
  }

  /** Returns the inputs. */
  public List<Pad> inputs() {
    return inputs;
  }

  /** Returns the outputs. */
  public List<Pad> outputs() {
    return outputs;
  }

  /** Gives the first input a frame; see {@link #send(int, MediaFrame)}. */
  public void send(MediaFrame frame) {
    send(0, frame);
  }

  /**
   * Gives an input a frame, which the caller still owns. The frame is ignored if the graph needs no
   * more on that input.
   *
   * @throws IndexOutOfBoundsException if there is no such input
   * @throws IllegalArgumentException if the input takes the other type of frame, or an option of
   *     the graph is invalid
   * @throws LimitExceededException if a frame, or the frames waiting in the graph, exceed the
   *     default limits
   * @throws MediaException if the filters cannot be set up for these frames, or one fails
   * @throws IllegalStateException if the input has ended, or this graph is closed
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

  /**
   * Signals that an input has had its last frame.
   *
   * @throws IndexOutOfBoundsException if there is no such input
   * @throws IllegalStateException if the input has had no frame, or this graph is closed
   */
  public void end(int input) {
    Objects.checkIndex(input, inputs.size());
    handle.run(
        graph -> {
          Settings.requireState(
              !graph.lacksExample(input),
              "Input %s cannot end before its first frame, from which the graph learns its format",
              input);
          graph.end(input);
        });
  }

  /**
   * Ends all inputs, so that the filters give what they held back.
   *
   * @throws IllegalStateException if an input has had no frame, or this graph is closed
   */
  public void end() {
    inputs.forEach(pad -> end(pad.index()));
  }

  /** Returns the next picture of the first output; see {@link #receiveVideo(int)}. */
  public Optional<VideoFrame> receiveVideo() {
    return receiveVideo(0);
  }

  /**
   * Returns an output's next picture, which the caller closes. Empty if the graph needs more input
   * or the output has ended; {@link #isFinished} tells which.
   *
   * @throws IndexOutOfBoundsException if there is no such output
   * @throws IllegalArgumentException if the output carries the other type of frame
   * @throws MediaException if filtering fails; see {@link #send(int, MediaFrame)}
   * @throws IllegalStateException if this graph is closed
   */
  public Optional<VideoFrame> receiveVideo(int output) {
    return receive(output, MediaType.VIDEO).map(FrameAccess::video);
  }

  /** Returns the next samples of the first output; see {@link #receiveAudio(int)}. */
  public Optional<AudioFrame> receiveAudio() {
    return receiveAudio(0);
  }

  /** Like {@link #receiveVideo(int)}, for the next samples of an audio output. */
  public Optional<AudioFrame> receiveAudio(int output) {
    return receive(output, MediaType.AUDIO).map(FrameAccess::audio);
  }

  private Optional<NativeFrame> receive(int output, MediaType type) {
    requireType(outputs, output, type);
    return handle.call(graph -> Optional.ofNullable(graph.receive(output, true)));
  }

  /** Tells whether an output has ended, which is known only once a receive reaches the end. */
  public boolean isFinished(int output) {
    return handle.call(graph -> graph.isFinished(Objects.checkIndex(output, outputs.size())));
  }

  /** Tells whether the graph is waiting for a frame on this input. */
  public boolean needs(int input) {
    return handle.call(graph -> graph.needs(input));
  }

  /**
   * Changes a setting of a running filter, as in {@code command("volume", "volume", "0.5")}. Only
   * the last filter may change its output size.
   *
   * @throws IllegalArgumentException if no filter accepts the command, or another filter changes
   *     its size, which closes the graph
   * @throws IllegalStateException if an input has had no frame yet, or this graph is closed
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
