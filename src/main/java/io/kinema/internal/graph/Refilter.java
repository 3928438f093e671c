package io.kinema.internal.graph;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Escape;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A chain of filters that is chosen from the frames themselves, and chosen anew when their
 * parameters changes. The old chain is drained first, so no frame is lost.
 */
public final class Refilter implements AutoCloseable {
  private final Function<NativeFrame, String> chooser;
  private final Function<String, GraphSpec> specs;
  private @Nullable FrameParameters params;
  private @Nullable Graph graph;

  /**
   * {@code chooser} returns the filters for frames like the one given; an empty text passes them
   * on.
   */
  public Refilter(Function<NativeFrame, String> chooser) {
    this(chooser, GraphSpec::of);
  }

  public Refilter(Function<NativeFrame, String> chooser, Function<String, GraphSpec> specs) {
    this.chooser = chooser;
    this.specs = specs;
  }

  /**
   * Consumes a frame and returns those that are ready. One without data comes back describing the
   * result.
   */
  public List<NativeFrame> apply(NativeFrame frame) {
    return Closing.onFailure(
        frame,
        () ->
            Closing.collect(
                ready -> {
                  FrameParameters now = frame.params();
                  if (!now.equals(params)) {
                    drain(ready);
                    String filters = chooser.apply(frame);
                    graph =
                        filters.isEmpty()
                            ? null
                            : Graph.build(specs.apply(filters), List.of(frame));
                    params = now;
                  }
                  if (graph == null) {
                    ready.add(frame);
                    return;
                  }
                  try (frame) {
                    if (frame.hasData()) {
                      graph.send(0, frame);
                      take(graph, ready);
                    } else {
                      ready.add(NativeFrame.describing(graph.outputParams(0)));
                    }
                  }
                }));
  }

  /** Returns the frames that the filters still hold. More may be applied afterwards. */
  public List<NativeFrame> finish() {
    return Closing.collect(this::drain);
  }

  private void drain(List<NativeFrame> ready) {
    params = null;
    try (Graph old = graph) {
      graph = null;
      if (old != null) {
        old.end(0);
        take(old, ready);
      }
    }
  }

  private static void take(Graph graph, List<NativeFrame> ready) {
    for (NativeFrame frame; (frame = graph.receive(0, true)) != null; ) {
      ready.add(frame);
    }
  }

  @Override
  public void close() {
    Closing.all(graph);
  }

  /**
   * Returns the filters that turn frames into ones with other parameters; none if they are alike.
   */
  public static String conversion(FrameParameters from, FrameParameters to) {
    if (from.filtersLike(to)) {
      return "";
    }
    if (!to.isVideo()) {
      return audioFormat(to.formatName(), to.sampleRate(), to.layout());
    }
    return GraphSpec.chain(
        "scale=" + to.width() + ":" + to.height(),
        Colors.formatFilter(to.format(), to.matrix(), to.range()),
        pixelAspect(to.pixelAspect()));
  }

  /** Returns the filter that sets a pixel aspect exactly. */
  static String pixelAspect(Rational aspect) {
    return "setsar=" + aspect + ":max=" + Math.max(aspect.numerator(), aspect.denominator());
  }

  /**
   * Returns a resampler to a sample format, rate and layout, with options as {@code aresample}
   * takes them.
   */
  public static Refilter resampling(String format, int rate, String layout, String options) {
    String filters =
        (options.isEmpty() ? "aresample," : "aresample=" + options + ",")
            + audioFormat(format, rate, layout);
    return new Refilter(
        frame -> {
          FrameParameters params = frame.params();
          boolean fits =
              params.sampleRate() == rate
                  && params.formatName().equals(format)
                  && params.layout().equals(layout);
          return fits && options.isEmpty() ? "" : filters;
        },
        GraphSpec::singleThreaded);
  }

  /** Returns the filter that asks for a sample format, rate and layout. */
  public static String audioFormat(String format, int rate, String layout) {
    return "aformat=f=" + format + ":r=" + rate + ":cl=" + Escape.filterValue(layout);
  }
}
