package io.kinema.transcode.measure;

import io.kinema.internal.Closing;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs frames of one format through a measuring filter. One thread feeds it; it is read once that
 * has ended.
 */
abstract class Meter implements AutoCloseable {
  private @Nullable Graph graph;
  private long end;

  abstract String filters(FrameParameters frames);

  /** Sees each frame that leaves the filters. */
  void note(NativeFrame frame) {}

  /** The frame stays the caller's. */
  public final void accept(NativeFrame frame) {
    if (graph == null) {
      graph = Graph.build(GraphSpec.singleThreaded(filters(frame.params())), List.of(frame));
    }
    end = Math.max(end, frame.endMicros());
    graph.send(0, frame);
    graph.drain(this::noteAndClose);
  }

  private void noteAndClose(NativeFrame frame) {
    try (frame) {
      note(frame);
    }
  }

  /** Ends the stream, and returns the graph, unless there was no frame. */
  final Optional<Graph> finish() {
    if (graph != null) {
      graph.end(0);
      graph.drain(this::noteAndClose);
    }
    return Optional.ofNullable(graph);
  }

  /** Returns where the last frame ends, in microseconds. */
  final long end() {
    return end;
  }

  @Override
  public void close() {
    Closing.all(graph);
  }
}
