package io.kinema.internal.graph;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Spelling;
import io.kinema.internal.codec.Codecs;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Explains a filter that the loaded build lacks. */
final class MissingFilter {
  private static final Pattern NAME = Pattern.compile("(?:^|[,;\\]])\\s*+([a-z]\\w*+)(?:@\\w+)?=");
  private static final Set<String> GPL_ONLY =
      Set.of(
          """
          blackframe boxblur colormatrix cover_rect cropdetect delogo eq find_rect fspp histeq hqdn3d interlace
          kerndeint mcdeint mpdecimate mptestsrc nnedi owdenoise perspective phase pp7 pullup repeatfields sab
          signature smartblur spp stereo3d super2xsai tinterlace uspp vaguedenoiser"""
              .split("\\s+", -1));

  private MissingFilter() {}

  /** Finds one that has arguments without names, which FFmpeg reports as bad syntax. */
  static Optional<String> in(String description) {
    List<String> known = Graph.filterNames();
    return NAME.matcher(description.replaceAll("\\\\.|'[^']*+'", ""))
        .results()
        .map(match -> match.group(1))
        .filter(name -> !known.contains(name))
        .findFirst();
  }

  static UnsupportedMediaException error(String name) {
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
