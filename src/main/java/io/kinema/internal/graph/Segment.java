package io.kinema.internal.graph;

import static org.bytedeco.ffmpeg.global.avfilter.avfilter_get_by_name;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_parse2;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_inout_free;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_pad_get_name;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_pad_get_type;

import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Errors;
import io.kinema.internal.Expressions;
import io.kinema.internal.Log;
import io.kinema.internal.LogPhrase;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Secrets;
import io.kinema.internal.Spelling;
import io.kinema.internal.codec.Codecs;
import io.kinema.internal.media.Parameters;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bytedeco.ffmpeg.avfilter.AVFilter;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avfilter.AVFilterInOut;
import org.bytedeco.ffmpeg.avfilter.AVFilterPad;

/** The open ends of a description parsed into a native graph. Valid while that graph is. */
record Segment(List<End> inputs, List<End> outputs) {
  /** {@code name} is the filter's, with the pad's if it is the only one, as ffmpeg logs it. */
  record End(String label, MediaType type, AVFilterContext filter, int pad, String name) {}

  private static final Pattern FILTER_NAME =
      Pattern.compile("(?:^|[,;\\]])\\s*+([a-z]\\w*+)(?:@\\w+)?=");
  private static final Set<String> GPL_ONLY =
      Set.of(
          """
          blackframe boxblur colormatrix cover_rect cropdetect delogo eq find_rect fspp histeq hqdn3d interlace
          kerndeint mcdeint mpdecimate mptestsrc nnedi owdenoise perspective phase pp7 pullup repeatfields sab
          signature smartblur spp stereo3d super2xsai tinterlace uspp vaguedenoiser"""
              .split("\\s+", -1));

  static Segment parse(AVFilterGraph graph, String description) {
    Expressions.requireShallow(description);
    AVFilterInOut inputs = new AVFilterInOut(null);
    AVFilterInOut outputs = new AVFilterInOut(null);
    try {
      int code = avfilter_graph_parse2(graph, Memory.checkText(description), inputs, outputs);
      List<Log.Line> log = Log.flush();
      if (code < 0) {
        throw failure(code, description, log);
      }
      return new Segment(ends(inputs, true), ends(outputs, false));
    } finally {
      avfilter_inout_free(inputs);
      avfilter_inout_free(outputs);
    }
  }

  private static List<End> ends(AVFilterInOut first, boolean inputs) {
    List<End> ends = new ArrayList<>();
    for (AVFilterInOut end = first; !Memory.isNull(end); end = end.next()) {
      AVFilterContext filter = end.filter_ctx();
      AVFilterPad pads = inputs ? filter.input_pads() : filter.output_pads();
      int pad = end.pad_idx();
      MediaType type = Parameters.mediaType(avfilter_pad_get_type(pads, pad));
      boolean several = (inputs ? filter.nb_inputs() : filter.nb_outputs()) > 1;
      String padName = several ? "" : ":" + Memory.text(avfilter_pad_get_name(pads, pad));
      String name = Memory.text(filter.filter().name()) + padName;
      ends.add(new End(Memory.text(end.name()), type, filter, pad, name));
    }
    return ends;
  }

  private static RuntimeException failure(int code, String description, List<Log.Line> log) {
    String message =
        Errors.message(code, "set up the filters '" + Secrets.hide(description) + "'", log);
    Matcher option = LogPhrase.UNKNOWN_FILTER_OPTION.matcher(message);
    AVFilter owner = option.find() ? avfilter_get_by_name(option.group(1)) : null;
    if (owner != null) {
      return Options.unknown(
          option.group(2), "the filter " + option.group(1), Options.namesBelow(owner.priv_class()));
    }
    Matcher filter = LogPhrase.UNKNOWN_FILTER.matcher(message);
    if (filter.find()) {
      return missingFilter(filter.group(1));
    }
    if (LogPhrase.NAMELESS_FILTER_OPTION.isIn(message)) {
      Optional<String> missing = findMissing(description);
      if (missing.isPresent()) {
        return missingFilter(missing.get());
      }
    }
    if (LogPhrase.NO_FONT.isIn(message)) {
      return new IllegalArgumentException(
          message + "; this build cannot look fonts up, so give drawtext a fontfile=");
    }
    return code == Errors.NO_MEMORY
        ? Errors.withCode(new LimitExceededException(message), code)
        : new IllegalArgumentException(message);
  }

  /** Finds a missing filter with unnamed arguments, which FFmpeg reports as bad syntax. */
  private static Optional<String> findMissing(String description) {
    List<String> known = Graph.filterNames();
    return FILTER_NAME
        .matcher(description.replaceAll("\\\\.|'[^']*+'", ""))
        .results()
        .map(match -> match.group(1))
        .filter(name -> !known.contains(name))
        .findFirst();
  }

  private static UnsupportedMediaException missingFilter(String name) {
    String remedy = Spelling.suggestIfClose(name, Graph.filterNames());
    if (GPL_ONLY.contains(name)) {
      remedy = Codecs.GPL_REMEDY;
    } else if (name.equals("subtitles") || name.equals("ass")) {
      remedy =
          ": it lacks libass. Edit.burnSubtitles and kinema convert --burn-subtitles draw them without it.";
    }
    return new UnsupportedMediaException(
        "This build of FFmpeg has no filter '" + name + "'" + remedy);
  }
}
