package io.kinema.transcode.planner;

import io.kinema.internal.media.Parameters;
import io.kinema.transcode.plan.StreamRef;
import java.util.List;
import java.util.Map;

/** Says what a stream holds, in words that its owner would use. */
final class TrackNames {
  /** Data tracks, by their codec or by their four-character code in MP4. */
  private static final Map<String, List<String>> KNOWN =
      Map.of(
          "timed metadata",
              List.of("mebx", "mett", "metx", "urim", "rtmd", "CTMD", "djmd", "timed_id3", "klv"),
          "GPS telemetry", List.of("gpmd", "camm"),
          "timecode", List.of("tmcd"),
          "GoPro recovery data", List.of("fdsc"),
          "streaming hints", List.of("rtp "),
          "SCTE-35 advertising cues", List.of("scte_35"),
          "programme guide", List.of("epg"));

  private TrackNames() {}

  static String of(StreamRef ref) {
    if (ref.info().isCoverArt()) {
      return "cover art";
    }
    String codec = ref.info().codec();
    int tag = ref.facts().tag();
    for (Map.Entry<String, List<String>> known : KNOWN.entrySet()) {
      for (String code : known.getValue()) {
        if (code.equals(codec) || (code.length() == 4 && Parameters.tagOf(code) == tag)) {
          return known.getKey();
        }
      }
    }
    boolean unidentified = codec.equals("unknown") || codec.equals("bin_data");
    return unidentified ? "unidentified data" : codec + " " + ref.type();
  }
}
