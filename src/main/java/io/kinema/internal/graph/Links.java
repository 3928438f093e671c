package io.kinema.internal.graph;

import static org.bytedeco.ffmpeg.global.avfilter.av_buffersink_get_frame_rate;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_version;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Layouts;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avfilter.AVFilterLink;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.javacpp.LongPointer;

/** Reads what a configured graph's outputs will deliver. */
final class Links {
  /** libavfilter 11.4.100, whose private link struct is known. */
  private static final int KNOWN_VERSION = 11 << 16 | 4 << 8 | 100;

  private Links() {}

  /** Returns the width and height of each link that leads to a filter other than a sink. */
  static List<Integer> innerSizes(AVFilterGraph graph, List<AVFilterContext> sinks) {
    List<Integer> sizes = new ArrayList<>();
    for (int i = 0; i < graph.nb_filters(); i++) {
      AVFilterContext filter = graph.filters(i);
      for (int pad = 0; pad < filter.nb_inputs() && !sinks.contains(filter); pad++) {
        sizes.add(filter.inputs(pad).w());
        sizes.add(filter.inputs(pad).h());
      }
    }
    return sizes;
  }

  static FrameParameters params(AVFilterContext sink) {
    AVFilterLink link = sink.inputs(0);
    Rational timeBase = Times.read(link.time_base());
    if (link.type() == AVMEDIA_TYPE_AUDIO) {
      return FrameParameters.ofAudio(
          link.format(), link.sample_rate(), Layouts.describe(link.ch_layout()), timeBase);
    }
    return FrameParameters.of(MediaType.VIDEO, link.format(), timeBase)
        .width(link.w())
        .height(link.h())
        .pixelAspect(Times.read(link.sample_aspect_ratio()))
        .matrix(link.colorspace())
        .range(link.color_range())
        .build();
  }

  /**
   * The official getter returns a struct, which JavaCPP allocates under its global lock and refuses
   * once the process is four times the heap. So the field is read in place where its offset is
   * known.
   */
  static Rational frameRate(AVFilterContext sink) {
    AVFilterLink link = sink.inputs(0);
    if (avfilter_version() == KNOWN_VERSION) {
      long hidden = link.address() + link.sizeof();
      if (new LongPointer(Memory.at(hidden)).get() == sink.graph().address()) {
        return Times.read(new AVRational(Memory.at(hidden + 64)));
      }
    }
    try (AVRational rate = av_buffersink_get_frame_rate(sink)) {
      return Times.read(rate);
    }
  }
}
