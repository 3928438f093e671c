package io.kinema.transcode.audit;

import io.kinema.core.Disposition;
import io.kinema.core.Loss;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.tag.Languages;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Names each thing that one output is meant to have and does not. */
final class Comparison {
  /** Muxers write these in a form of their own, so only their presence counts. */
  private static final Pattern REFORMATTED =
      Pattern.compile("creationtime|location|date|track|disc|timecode");

  private final int index;
  private final OutputProfile output;
  private final List<Loss> losses = new ArrayList<>();

  private Comparison(int index, OutputProfile output) {
    this.index = index;
    this.output = output;
  }

  static List<Loss> of(int index, OutputProfile output, Contents wanted, Contents found) {
    Comparison comparison = new Comparison(index, output);
    comparison.compare(wanted, found);
    return comparison.losses;
  }

  private void compare(Contents wanted, Contents found) {
    Map<String, String> fileTags = new LinkedHashMap<>();
    if (output.has(ContainerTrait.STREAM_TAGS) && !found.tracks().isEmpty()) {
      fileTags.putAll(found.tracks().get(0).tags());
    }
    // MP4 gives a file's timecode to its video.
    found
        .tracks()
        .forEach(
            track ->
                Tags.find(track.tags(), "timecode")
                    .ifPresent(code -> fileTags.put("timecode", code)));
    fileTags.putAll(found.tags());
    lack(Loss.Reason.TAG, null, "tag", missing(wanted.tags(), fileTags));
    if (found.chapters() < wanted.chapters()) {
      add(
          Loss.Reason.CHAPTERS,
          null,
          List.of(),
          "%s has %s of the %s chapters: %s"
              .formatted(
                  output.output().name(),
                  found.chapters() == 0 ? "none" : found.chapters(),
                  wanted.chapters(),
                  unwritten()));
    }
    Map<String, Integer> seen = new HashMap<>();
    for (Contents.Track track : wanted.tracks()) {
      int position = seen.merge(track.kind(), 1, Integer::sum) - 1;
      List<Contents.Track> candidates = found.alike(track);
      if (position < candidates.size()) {
        compare(track, wanted.tellingFlags(track), candidates.get(position));
      } else {
        add(
            track.kind().equals(Contents.Track.COVER) ? Loss.Reason.COVER : Loss.Reason.TRACK,
            track,
            List.of(),
            "The %s of %s is not found when %s is read back"
                .formatted(track.kind(), track.label(), output.output().name()));
      }
    }
  }

  private void compare(Contents.Track wanted, Set<Disposition> flags, Contents.Track found) {
    Optional<String> language = Tags.find(wanted.tags(), "language");
    if (!language
        .map(Languages::canonical)
        .equals(Tags.find(found.tags(), "language").map(Languages::canonical))) {
      lack(Loss.Reason.LANGUAGE, wanted, "language", language.stream().toList());
    }
    lack(
        Loss.Reason.TAG,
        wanted,
        "tag",
        missing(Tags.without(wanted.tags(), "language"::equalsIgnoreCase), found.tags()));
    List<String> lostFlags =
        flags.stream()
            .filter(flag -> !found.flags().contains(flag))
            .map(Disposition::toString)
            .toList();
    if (wanted.encoded() && lostFlags.equals(List.of(Disposition.MULTILAYER.toString()))) {
      add(
          Loss.Reason.FLAG,
          wanted,
          lostFlags,
          "%s lacks the second view or layer of %s: encoding keeps only the first"
              .formatted(output.output().name(), wanted.label()));
    } else {
      lack(Loss.Reason.FLAG, wanted, "flag", lostFlags);
    }
    if (wanted.isSubtitles()
        && found.flags().contains(Disposition.DEFAULT)
        && !wanted.flags().contains(Disposition.DEFAULT)) {
      add(
          Loss.Reason.FLAG,
          wanted,
          List.of(Disposition.DEFAULT.toString()),
          "The subtitles of %s are on by default in %s: FFmpeg switches on one track of each type there"
              .formatted(wanted.label(), output.output().name()));
    }
    List<String> sideData =
        wanted.sideData().stream().filter(kind -> !found.sideData().contains(kind)).toList();
    if (!sideData.isEmpty()) {
      boolean byEncoding = wanted.encoded() && output.capacity().sideData().containsAll(sideData);
      add(
          Loss.Reason.SIDE_DATA,
          wanted,
          sideData,
          "%s lacks the %s data of %s: %s"
              .formatted(
                  output.output().name(),
                  String.join(" and ", sideData),
                  wanted.label(),
                  byEncoding ? "encoding does not carry that over" : unwritten()));
    }
  }

  /**
   * A tag is there if its key has its value, or if a container has given that value a key of its
   * own.
   */
  private static List<String> missing(Map<String, String> wanted, Map<String, String> found) {
    Set<String> keys =
        wanted.keySet().stream().map(Comparison::plainKey).collect(Collectors.toSet());
    return wanted.entrySet().stream()
        .filter(tag -> !tag.getValue().isBlank() && !isRepeat(tag, wanted))
        .filter(
            tag ->
                found.entrySet().stream()
                    .noneMatch(
                        other -> {
                          String key = plainKey(other.getKey());
                          boolean equal = other.getValue().strip().equals(tag.getValue().strip());
                          return key.equals(plainKey(tag.getKey()))
                              ? equal || REFORMATTED.matcher(key).matches()
                              : equal && !keys.contains(key);
                        }))
        .map(Map.Entry::getKey)
        .toList();
  }

  /**
   * Demuxers give a tag that has a language twice, as {@code location} and {@code location-eng}.
   */
  private static boolean isRepeat(Map.Entry<String, String> tag, Map<String, String> all) {
    return tag.getKey().matches(".+-\\w{3}")
        && Tags.find(all, tag.getKey().replaceFirst("-\\w{3}$", ""))
            .filter(tag.getValue()::equals)
            .isPresent();
  }

  private static String plainKey(String key) {
    return key.toLowerCase(Locale.ROOT).replaceAll("[ _]", "");
  }

  private void lack(
      Loss.Reason reason, Contents.@Nullable Track track, String noun, List<String> names) {
    if (!names.isEmpty()) {
      boolean one = names.size() == 1;
      add(
          reason,
          track,
          names,
          "%s lacks the %s %s%s: %s"
              .formatted(
                  output.output().name(),
                  one ? noun : noun + "s",
                  String.join(", ", names),
                  track == null ? "" : " of " + track.label(),
                  unwritten()));
    }
  }

  private String unwritten() {
    return "FFmpeg does not write that into this " + output.container().name() + " output";
  }

  private void add(
      Loss.Reason reason, Contents.@Nullable Track track, List<String> names, String message) {
    losses.add(
        new Loss(
            reason,
            OptionalInt.of(index),
            Optional.ofNullable(track).map(Contents.Track::label),
            names,
            message));
  }
}
