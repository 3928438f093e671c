package io.kinema.transcode.step;

import io.kinema.internal.Closing;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import io.kinema.transcode.draw.Sprite;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lets FFmpeg overlay a layer. A graph is built when the layer changes, and holds its sprites from
 * then on.
 */
public final class Painter extends FrameStep {
  /** The formats that the overlay filter draws on. */
  private static final List<String> SHALLOW =
      List.of("yuv420p", "yuv422p", "yuv444p", "yuva420p", "yuva444p", "rgb24", "rgba");

  private static final List<String> DEEP =
      List.of("yuv420p10le", "yuv422p10le", "yuv444p10le", "yuva444p10le");

  private final Layer layer;
  private List<Sprite> sprites = List.of();
  private @Nullable Graph graph;

  public Painter(Layer layer) {
    this.layer = layer;
  }

  /** Returns the pixel format that can be drawn on and loses least of another. */
  public static int nearestFormat(int source, boolean keepsDepth) {
    List<String> formats = keepsDepth && Pixels.bitDepth(source) > 8 ? DEEP : SHALLOW;
    return Pixels.id(Pixels.nearest(source, formats));
  }

  @Override
  protected void edit(NativeFrame frame) {
    Subdivide.split(frame, layer::nextChange, this::paint);
  }

  private void paint(NativeFrame frame) {
    try (frame) {
      List<Sprite> now = layer.at(frame.startMicros());
      if (!now.equals(sprites)) {
        endGraph();
        sprites = now;
        build(frame);
      }
      if (graph == null) {
        emit(frame.retain());
        return;
      }
      graph.send(0, frame);
      graph.drain(this::emit);
    }
  }

  private void build(NativeFrame video) {
    if (sprites.isEmpty()) {
      return;
    }
    // Each picture must be there before the video's frame. A coarser clock could round it past
    // that.
    List<NativeFrame> inputs = new ArrayList<>(List.of(video.retain()));
    try {
      for (Sprite sprite : sprites) {
        inputs.add(
            sprite.picture().with(copy -> copy.setTiming(video.pts() - 1, 1, video.timeBase())));
      }
      graph = Graph.build(GraphSpec.singleThreaded(description(video.params())), inputs);
      for (int input = 1; input < inputs.size(); input++) {
        graph.send(input, inputs.get(input));
        graph.end(input);
      }
    } finally {
      Closing.all(inputs);
    }
  }

  /** Returns the overlay filter's name for a format, such as yuv444p10 for yuva444p10le. */
  public static String overlayFormat(FrameParameters video) {
    return video.formatName().replace("yuva", "yuv").replaceFirst("(p|le|24|a)$", "");
  }

  private String description(FrameParameters video) {
    String clear =
        Pixels.isYuv(video.format()) ? video.formatName().replaceFirst("yuva?", "yuva") : "rgba";
    String format = Colors.formatFilter(Pixels.id(clear), video.matrix(), video.range());
    String prepare =
        GraphSpec.chain(Colors.fromSrgb(video), "scale=" + PictureCorrection.PRECISE, format);
    StringBuilder text = new StringBuilder("null");
    for (int i = 0; i < sprites.size(); i++) {
      text.append(
          "[under%1$s];%2$s[over%1$s];[under%1$s][over%1$s]overlay=x=%3$s:y=%4$s:format=%5$s"
              .formatted(i, prepare, sprites.get(i).x(), sprites.get(i).y(), overlayFormat(video)));
    }
    return text.toString();
  }

  @Override
  protected void flush() {
    endGraph();
    layer.finish();
  }

  private void endGraph() {
    try (Graph old = graph) {
      graph = null;
      if (old != null) {
        old.end(0);
        old.drain(this::emit);
      }
    }
  }

  @Override
  public void close() {
    Closing.all(graph, layer);
  }
}
