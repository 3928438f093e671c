package io.kinema.internal.graph;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Escape;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A chain of filters that is chosen from the frames themselves, and chosen anew when their
 * parameters change. The old chain is drained first, so no frame is lost.
 */
public final class Refilter implements AutoCloseable {
  /** Keeps a downmix within full scale, which libswresample does by itself only for integers. */
  public static final String SAFE_DOWNMIX = "rematrix_maxval=1";

  /** Returns the filters for frames like the one given; an empty text passes them on. */
  public interface Chooser {
    String filters(NativeFrame frame);

    /** Consumes a frame, and returns what the filters get in its place. */
    default NativeFrame prepare(NativeFrame frame) {
      return frame;
    }
  }

  private final Chooser chooser;
  private final Function<String, GraphSpec> specs;
  private @Nullable FrameParameters params;
  private @Nullable Graph graph;

  public Refilter(Chooser chooser) {
    this(chooser, GraphSpec::of);
  }

  public Refilter(Chooser chooser, Function<String, GraphSpec> specs) {
    this.chooser = chooser;
    this.specs = specs;
  }

  /**
   * Consumes a frame and returns those that are ready. One without data comes back describing the
   * result.
   */
  public List<NativeFrame> apply(NativeFrame given) {
    NativeFrame frame = chooser.prepare(given);
    return Closing.onFailure(frame, () -> Closing.collect(ready -> filter(frame, ready)));
  }

  private void filter(NativeFrame frame, List<NativeFrame> ready) {
    FrameParameters now = frame.params();
    if (!now.equals(params)) {
      drain(ready);
      String filters = chooser.filters(frame);
      graph = filters.isEmpty() ? null : Graph.build(specs.apply(filters), List.of(frame));
      params = now;
    }
    if (graph == null) {
      ready.add(frame);
      return;
    }
    try (frame) {
      if (frame.hasData()) {
        graph.send(0, frame);
        graph.drain(ready::add);
      } else {
        ready.add(NativeFrame.describing(graph.outputParams(0)));
      }
    }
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
        old.drain(ready::add);
      }
    }
  }

  @Override
  public void close() {
    Closing.all(graph);
  }

  /** Returns a chooser that makes all frames like the first; see {@link #conversion}. */
  public static Chooser likeFirst(boolean keepsShape) {
    AtomicReference<@Nullable FrameParameters> first = new AtomicReference<>();
    return frame -> {
      first.compareAndSet(null, frame.params());
      return conversion(frame.params(), requireNonNull(first.get()), keepsShape);
    };
  }

  /**
   * Returns the filters that turn frames into ones with other parameters; none if they are alike.
   * With {@code keepsShape}, a picture of another shape gets bars rather than being stretched.
   */
  public static String conversion(FrameParameters from, FrameParameters to, boolean keepsShape) {
    if (from.filtersLike(to)) {
      return "";
    }
    if (!to.isVideo()) {
      return resample(to.formatName(), to.sampleRate(), to.layout(), "");
    }
    Size shown = from.size().displayed(from.effectiveAspect(), Orientation.UPRIGHT);
    Size inner =
        keepsShape ? PictureCorrection.within(shown, to.size(), to.effectiveAspect()) : to.size();
    return GraphSpec.chain(
        "scale=" + inner.width() + ":" + inner.height(),
        Colors.formatFilter(to.format(), to.matrix(), to.range()),
        bars(inner, to.size()),
        pixelAspect(to.pixelAspect()));
  }

  static String bars(Size picture, Size canvas) {
    return picture.equals(canvas) ? "" : "pad=" + canvas.width() + ":" + canvas.height() + ":-1:-1";
  }

  /** Returns the filter that sets a pixel aspect exactly. */
  static String pixelAspect(Rational aspect) {
    return "setsar=" + aspect + ":max=" + Math.max(aspect.numerator(), aspect.denominator());
  }

  /** Returns a resampler to a sample format, rate and layout, with options of {@code aresample}. */
  public static Refilter resampling(String format, int rate, String layout, String options) {
    String filters = resample(format, rate, layout, options);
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

  /** Returns the filters to a sample format, rate and layout, with options of {@code aresample}. */
  public static String resample(String format, int rate, String layout, String options) {
    String resampler = "aresample=" + SAFE_DOWNMIX + (options.isEmpty() ? "" : ":" + options);
    return resampler + ",aformat=f=" + format + ":r=" + rate + ":cl=" + Escape.filterValue(layout);
  }
}
