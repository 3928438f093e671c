package io.kinema.internal.graph;

import static org.bytedeco.ffmpeg.global.avfilter.avfilter_init_str;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_insert_filter;

import io.kinema.internal.Errors;
import io.kinema.internal.Memory;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avfilter.AVFilterLink;

/**
 * Keeps negative strides from the other filters of a graph, since {@code scale} can corrupt the
 * heap on them. {@code vflip} makes them in both directions: it lends the filter before it a buffer
 * that runs upwards, and turns any other buffer over for the filter after it.
 */
final class Flips {
  private Flips() {}

  /**
   * Puts a copy in front of each flip of a linked graph. Only that copy then writes into a buffer
   * that runs upwards.
   */
  static void contain(AVFilterGraph graph) {
    for (AVFilterContext filter : Graph.filtersOfKind(graph, "vflip")) {
      insertCopy(graph, filter.inputs(0));
      // While its timeline has it switched off, it passes the lent buffer on as it is.
      if (!Memory.isNull(filter.enable_str())) {
        insertCopy(graph, filter.outputs(0));
      }
    }
  }

  private static void insertCopy(AVFilterGraph graph, AVFilterLink link) {
    AVFilterContext copy = Graph.addFilter(graph, "copy", "copy for a flip");
    Errors.check(avfilter_init_str(copy, (String) null), "set up a flip");
    Errors.check(avfilter_insert_filter(link, copy, 0, 0), "set up a flip");
  }
}
