package io.kinema.internal.graph;

import io.kinema.internal.Closing;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A graph that sets itself up from the first frame of each input and survives changes of their
 * parameters. If its filters remember nothing between frames it is rebuilt; otherwise that would
 * lose their state, so the changed frames are converted to the parameters that the graph knows. For
 * one thread at a time.
 */
public final class ElasticGraph implements AutoCloseable {
  private static final Pattern STATELESS =
      Pattern.compile(
          "(?:a?null|a?format|scale|zscale|tonemap|crop|pad|[hv]flip|transpose|set[sd]ar|setparams|aresample)(?:=[^;\\[\\\\']*)?");

  private final GraphSpec spec;
  private final List<Port> inputs = new ArrayList<>();
  private final List<Deque<NativeFrame>> backlog = new ArrayList<>();
  private final boolean rebuildable;
  private @Nullable Graph graph;
  private long waitingBytes;

  public ElasticGraph(GraphSpec spec, Graph.Pads pads) {
    this.spec = spec;
    pads.inputs().forEach(pad -> inputs.add(new Port()));
    pads.outputs().forEach(pad -> backlog.add(new ArrayDeque<>()));
    rebuildable =
        inputs.size() == 1
            && Arrays.stream(spec.description().split(",", -1))
                .allMatch(filter -> STATELESS.matcher(filter.strip()).matches());
  }

  /** Consumes a frame. Returns false if the graph wants no more on this input. */
  public boolean send(int input, NativeFrame frame) {
    Port port = inputs.get(input);
    if (graph != null) {
      return feed(input, frame);
    }
    port.waiting.add(frame);
    waitingBytes += frame.bytes();
    if (waitingBytes > spec.limits().filterBytes()) {
      throw GraphMemory.exceeded(spec.limits());
    }
    start();
    return true;
  }

  /** Says what an input's frames would look like, so that the graph need not wait for the first. */
  public void describe(int input, FrameParameters params) {
    if (lacksExample(input)) {
      send(input, NativeFrame.describing(params));
    }
  }

  public void end(int input) {
    Port port = inputs.get(input);
    port.ended = true;
    if (graph != null) {
      if (port.adapter != null) {
        Closing.handOver(port.adapter.finish(), frame -> push(input, frame));
      }
      current().end(input);
    }
  }

  /** Sets the graph up if every input has shown its parameters, and tells whether it is set up. */
  public boolean start() {
    if (graph == null && inputs.stream().noneMatch(port -> port.waiting.isEmpty())) {
      graph = Graph.build(spec, inputs.stream().map(port -> port.waiting.getFirst()).toList());
      waitingBytes = 0;
      for (int input = 0; input < inputs.size(); input++) {
        Port port = inputs.get(input);
        while (!port.waiting.isEmpty()) {
          feed(input, port.waiting.removeFirst());
        }
        if (port.ended) {
          end(input);
        }
      }
    }
    return graph != null;
  }

  private boolean feed(int input, NativeFrame frame) {
    try (frame) {
      Graph current = current();
      Port port = inputs.get(input);
      FrameParameters known = current.inputParams(input);
      if (!frame.hasData()) {
        return true;
      }
      port.fed = true;
      if (port.adapter == null && known.filtersLike(frame.params())) {
        return current.send(input, frame);
      }
      if (rebuildable) {
        return rebuild(current, frame).send(input, frame);
      }
      if (port.adapter == null) {
        port.adapter =
            new Refilter(
                changed -> Refilter.conversion(changed.params(), known, spec.keepsShape()));
      }
      List<NativeFrame> adapted = port.adapter.apply(frame.retain());
      Closing.handOver(adapted, each -> port.refused |= !push(input, each));
      return !port.refused;
    }
  }

  private boolean push(int input, NativeFrame frame) {
    try (frame) {
      return current().send(input, frame);
    }
  }

  private Graph rebuild(Graph old, NativeFrame example) {
    try (old) {
      old.end(0);
      old.drain(backlog.get(0)::add);
      graph = Graph.build(spec, List.of(example));
      return graph;
    }
  }

  /** Returns an output's next frame, or null if none is ready. {@code work} lets filters run. */
  public @Nullable NativeFrame receive(int output, boolean work) {
    if (!backlog.get(output).isEmpty()) {
      return backlog.get(output).removeFirst();
    }
    return start() ? current().receive(output, work) : null;
  }

  public boolean isFinished(int output) {
    return graph != null && backlog.get(output).isEmpty() && graph.isFinished(output);
  }

  /** Tells whether the graph is waiting for this input. */
  public boolean needs(int input) {
    return !inputs.get(input).ended
        && (graph == null ? lacksExample(input) : graph.isStarved(input));
  }

  public boolean lacksExample(int input) {
    return graph == null && inputs.get(input).waiting.isEmpty();
  }

  /** Tells whether an input has only been described, so that the first output may be far off. */
  public boolean isOnlyDescribed() {
    return graph != null && inputs.stream().anyMatch(port -> !port.fed);
  }

  public boolean hasEnded(int input) {
    return inputs.get(input).ended;
  }

  /** Returns the graph as it is set up now. */
  public Graph current() {
    if (graph == null) {
      throw new IllegalStateException(
          "The filter graph is not set up until each input has had a frame");
    }
    return graph;
  }

  @Override
  public void close() {
    List<@Nullable AutoCloseable> owned = new ArrayList<>();
    for (Port port : inputs) {
      owned.addAll(port.waiting);
      owned.add(port.adapter);
    }
    backlog.forEach(owned::addAll);
    owned.add(graph);
    Closing.all(owned);
  }

  private static final class Port {
    final Deque<NativeFrame> waiting = new ArrayDeque<>();
    @Nullable Refilter adapter;
    boolean ended;
    boolean refused;
    boolean fed;
  }
}
