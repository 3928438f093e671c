package io.kinema.internal.graph;

import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.av_image_get_buffer_size;

import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.internal.media.FrameParameters;
import java.util.List;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avfilter.AVFilterLink;

/** Applies {@link Limits} to a graph. */
final class GraphMemory {
  private GraphMemory() {}

  /** Caps how many frames may queue between filters. Call it before the graph is configured. */
  static void capQueues(AVFilterGraph graph, List<FrameParameters> inputs, Limits limits) {
    long largest = inputs.isEmpty() ? 1 << 20 : 16 << 10;
    for (FrameParameters input : inputs) {
      if (input.isVideo()) {
        int bytes = av_image_get_buffer_size(input.format(), input.width(), input.height(), 1);
        largest = Math.max(largest, bytes);
      }
    }
    if (graph.max_buffered_frames() == 0) {
      graph.max_buffered_frames(
          (int) Math.min(Integer.MAX_VALUE, Math.max(4, limits.filterBytes() / largest)));
    }
  }

  /** Refuses a configured graph in which some filter would make frames that are too large. */
  static void checkSizes(AVFilterGraph graph, Limits limits) {
    for (int i = 0; i < graph.nb_filters(); i++) {
      AVFilterContext filter = graph.filters(i);
      for (int pad = 0; pad < filter.nb_outputs(); pad++) {
        AVFilterLink link = filter.outputs(pad);
        if (link.type() == AVMEDIA_TYPE_VIDEO && (long) link.w() * link.h() > limits.pixels()) {
          throw new LimitExceededException(
              "Cannot filter frames of %sx%s: the limit is %s pixels (Limits.withPixels)"
                  .formatted(link.w(), link.h(), limits.pixels()));
        }
      }
    }
  }

  static LimitExceededException exceeded(Limits limits) {
    return new LimitExceededException(
        "Cannot filter on: the frames waiting in the graph outgrow memory or the limit of %s bytes (Limits.withFilterBytes)"
            .formatted(limits.filterBytes()));
  }
}
