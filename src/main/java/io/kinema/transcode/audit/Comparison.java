package io.kinema.transcode.audit;

import io.kinema.core.Disposition;
import io.kinema.core.Loss;
import io.kinema.internal.Losses;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.audit.Contents.Track;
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
  private final String name;
  private final List<Loss> losses = new ArrayList<>();

  private Comparison(int index, OutputProfile output) {
    this.index = index;
    this.output = output;
    name = output.output().name();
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
    for (Track track : found.tracks()) {
      Tags.find(track.tags(), "timecode").ifPresent(code -> fileTags.put("timecode", code));
    }
    fileTags.putAll(found.tags());
    lack(Loss.Reason.TAG, null, "tag", missing(wanted.tags(), fileTags));
    if (found.chapters() < wanted.chapters()) {
      String kept = found.chapters() == 0 ? "none" : Integer.toString(found.chapters());
      String message =
          "%s has %s of the %s chapters: %s".formatted(name, kept, wanted.chapters(), unwritten());
      losses.add(Losses.ofOutput(Loss.Reason.CHAPTERS, index, message));
    }
    Map<String, Integer> seen = new HashMap<>();
    for (Track track : wanted.tracks()) {
      int position = seen.merge(track.kind(), 1, Integer::sum) - 1;
      List<Track> candidates = found.alike(track);
      if (position < candidates.size()) {
        compare(track, wanted.tellingFlags(track), candidates.get(position));
      } else {
        boolean cover = track.kind().equals(Track.COVER);
        String message =
            "The %s of %s is not found when %s is read back"
                .formatted(track.kind(), track.label(), name);
        add(cover ? Loss.Reason.COVER : Loss.Reason.TRACK, track, List.of(), message);
      }
    }
  }

  private void compare(Track wanted, Set<Disposition> flags, Track found) {
    Optional<String> language = Tags.find(wanted.tags(), "language");
    Optional<String> foundLanguage = Tags.find(found.tags(), "language");
    if (!language.map(Languages::canonical).equals(foundLanguage.map(Languages::canonical))) {
      lack(Loss.Reason.LANGUAGE, wanted, "language", language.stream().toList());
    }
    Map<String, String> otherTags = Tags.without(wanted.tags(), "language"::equalsIgnoreCase);
    lack(Loss.Reason.TAG, wanted, "tag", missing(otherTags, found.tags()));
    List<String> lostFlags =
        flags.stream()
            .filter(flag -> !found.flags().contains(flag))
            .map(Disposition::toString)
            .toList();
    if (wanted.encoded() && lostFlags.equals(List.of(Disposition.MULTILAYER.toString()))) {
      String message =
          "%s lacks the second view or layer of %s: encoding keeps only the first"
              .formatted(name, wanted.label());
      add(Loss.Reason.FLAG, wanted, lostFlags, message);
    } else {
      lack(Loss.Reason.FLAG, wanted, "flag", lostFlags);
    }
    if (wanted.isSubtitles()
        && found.flags().contains(Disposition.DEFAULT)
        && !wanted.flags().contains(Disposition.DEFAULT)) {
      String message =
          "The subtitles of %s are on by default in %s: FFmpeg switches on one track of each type there"
              .formatted(wanted.label(), name);
      add(Loss.Reason.FLAG, wanted, List.of(Disposition.DEFAULT.toString()), message);
    }
    List<String> sideData =
        wanted.sideData().stream().filter(kind -> !found.sideData().contains(kind)).toList();
    if (!sideData.isEmpty()) {
      boolean byEncoding = wanted.encoded() && output.capacity().sideData().containsAll(sideData);
      String why = byEncoding ? "encoding does not carry that over" : unwritten();
      String what = String.join(" and ", sideData) + " data of " + wanted.label();
      add(Loss.Reason.SIDE_DATA, wanted, sideData, name + " lacks the " + what + ": " + why);
    }
  }

  /** A tag is there if its key has its value, or a container has given that value another key. */
  private static List<String> missing(Map<String, String> wanted, Map<String, String> found) {
    Set<String> keys =
        wanted.keySet().stream().map(Comparison::plainKey).collect(Collectors.toSet());
    return wanted.entrySet().stream()
        .filter(tag -> !tag.getValue().isBlank() && !isRepeat(tag, wanted))
        .filter(tag -> found.entrySet().stream().noneMatch(other -> standsFor(other, tag, keys)))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static boolean standsFor(
      Map.Entry<String, String> found, Map.Entry<String, String> wanted, Set<String> wantedKeys) {
    String key = plainKey(found.getKey());
    boolean equal = found.getValue().strip().equals(wanted.getValue().strip());
    return key.equals(plainKey(wanted.getKey()))
        ? equal || REFORMATTED.matcher(key).matches()
        : equal && !wantedKeys.contains(key);
  }

  /** Demuxers give a tag with a language twice, as {@code location} and {@code location-eng}. */
  private static boolean isRepeat(Map.Entry<String, String> tag, Map<String, String> all) {
    String plain = tag.getKey().replaceFirst("-\\w{3}$", "");
    return tag.getKey().matches(".+-\\w{3}")
        && Tags.find(all, plain).equals(Optional.of(tag.getValue()));
  }

  private static String plainKey(String key) {
    return key.toLowerCase(Locale.ROOT).replaceAll("[ _]", "");
  }

  private void lack(Loss.Reason reason, @Nullable Track track, String noun, List<String> names) {
    if (!names.isEmpty()) {
      String what = noun + (names.size() == 1 ? " " : "s ") + String.join(", ", names);
      String whose = track == null ? "" : " of " + track.label();
      add(reason, track, names, name + " lacks the " + what + whose + ": " + unwritten());
    }
  }

  private String unwritten() {
    return "FFmpeg does not write that into this " + output.container().name() + " output";
  }

  private void add(Loss.Reason reason, @Nullable Track track, List<String> names, String message) {
    Optional<String> source = Optional.ofNullable(track).map(Track::label);
    losses.add(new Loss(reason, OptionalInt.of(index), source, names, message));
  }
}
