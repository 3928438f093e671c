package io.kinema.transcode.ladder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.internal.Escape;
import io.kinema.internal.container.CodecStrings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Writes the playlists of a ladder, by RFC 8216. */
final class HlsPlaylists {
  private static final String HEAD = "#EXTM3U\n#EXT-X-VERSION:6\n#EXT-X-INDEPENDENT-SEGMENTS\n";

  /** The cues and the segments both count from zero. */
  private static final String CUES_HEAD = "WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:0,LOCAL:00:00:00.000\n";

  private HlsPlaylists() {}

  static void write(Path master, List<WrittenPart> parts) throws IOException {
    // Picture and sound must state the same longest segment.
    Stream<WrittenPart> media = parts.stream().filter(part -> part.stream() != null);
    double longest = media.mapToDouble(WrittenPart::longestSegment).max().orElseThrow();
    for (WrittenPart part : parts) {
      Files.writeString(
          master.resolveSibling(part.part().folder()).resolve(Part.PLAYLIST),
          media(part, part.stream() != null ? longest : Math.max(longest, part.seconds())));
    }
    for (WrittenPart cues : WrittenPart.of(parts, MediaType.SUBTITLE)) {
      Path file = master.resolveSibling(cues.part().folder()).resolve(Part.CUES);
      // Latin-1 carries every byte along, whatever the text is.
      String text = Files.readString(file, ISO_8859_1).replaceFirst("^WEBVTT.*\n", "");
      Files.writeString(file, CUES_HEAD + text, ISO_8859_1);
    }
    Files.writeString(master, master(parts));
  }

  private static String media(WrittenPart part, double longest) {
    long target = Math.max(1, (long) Math.ceil(longest - 0.1));
    StringBuilder text = new StringBuilder(HEAD + "#EXT-X-TARGETDURATION:" + target + "\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:0\n#EXT-X-PLAYLIST-TYPE:VOD\n");
    text.append(part.stream() == null ? "" : "#EXT-X-MAP:URI=\"" + Part.HEADER + "\"\n");
    for (WrittenPart.Segment each : part.segments()) {
      text.append(String.format(Locale.ROOT, "#EXTINF:%.6f,\n%s\n", each.seconds(), each.file()));
    }
    return text + "#EXT-X-ENDLIST\n";
  }

  private static String master(List<WrittenPart> parts) {
    List<WrittenPart> video = WrittenPart.of(parts, MediaType.VIDEO);
    List<WrittenPart> audio = WrittenPart.of(parts, MediaType.AUDIO);
    List<WrittenPart> subtitles = WrittenPart.of(parts, MediaType.SUBTITLE);
    Map<String, List<WrittenPart>> sounds = soundGroups(audio);
    boolean grouped = audio.size() > (video.isEmpty() ? 1 : 0);
    StringBuilder text = new StringBuilder(HEAD);
    if (grouped) {
      sounds.forEach(
          (group, tracks) ->
              tracks.forEach(track -> text.append(alternative(track, "AUDIO", group))));
    }
    subtitles.forEach(track -> text.append(alternative(track, "SUBTITLES", "subtitles")));
    String cues = subtitles.isEmpty() ? "" : ",SUBTITLES=\"subtitles\"";
    for (Map.Entry<String, List<WrittenPart>> group : sounds.entrySet()) {
      String sound = grouped ? ",AUDIO=\"" + group.getKey() + "\"" : "";
      text.append(variants(middleFirst(video), group.getValue(), subtitles, sound + cues));
    }
    return text.toString();
  }

  /**
   * A player chooses a group by what the device can play, and the viewer a track in it. So each
   * group has every track, and the one for all devices is first.
   */
  private static Map<String, List<WrittenPart>> soundGroups(List<WrittenPart> audio) {
    List<WrittenPart> plain = audio.stream().filter(track -> !track.part().isSurround()).toList();
    Map<String, List<WrittenPart>> groups = new LinkedHashMap<>(Map.of("audio", plain));
    if (plain.size() < audio.size()) {
      List<WrittenPart> widest = new ArrayList<>(plain);
      for (WrittenPart surround : audio) {
        widest.replaceAll(
            track -> track.part().equals(surround.part().downmix()) ? surround : track);
      }
      groups.put("surround", widest);
    }
    return groups;
  }

  /** A player starts on the first variant, before it knows how fast the network is. */
  private static List<WrittenPart> middleFirst(List<WrittenPart> video) {
    List<WrittenPart> ordered = new ArrayList<>(video);
    if (!ordered.isEmpty()) {
      ordered.add(0, ordered.remove(ordered.size() / 2));
    }
    return ordered;
  }

  private static String variants(
      List<WrittenPart> video,
      List<WrittenPart> audio,
      List<WrittenPart> subtitles,
      String groups) {
    StringBuilder text = new StringBuilder();
    List<WrittenPart> main =
        audio.stream().filter(track -> track.part().is(Disposition.DEFAULT)).toList();
    for (WrittenPart variant : video.isEmpty() ? main : video) {
      List<WrittenPart> picture = video.isEmpty() ? List.of() : List.of(variant);
      Set<String> codecs = new LinkedHashSet<>();
      Stream.concat(picture.stream(), audio.stream())
          .forEach(part -> codecs.add(CodecStrings.of(part.facts())));
      List<List<WrittenPart>> playing = List.of(picture, audio, subtitles);
      text.append("#EXT-X-STREAM-INF:BANDWIDTH=").append(highest(playing, WrittenPart::peakRate));
      text.append(",AVERAGE-BANDWIDTH=").append(highest(playing, WrittenPart::averageRate));
      text.append(",CODECS=\"").append(String.join(",", codecs)).append('"');
      if (!video.isEmpty()) {
        double rate = variant.part().frameRate().toDouble();
        text.append(",RESOLUTION=" + variant.facts().width() + "x" + variant.facts().height());
        text.append(String.format(Locale.ROOT, ",FRAME-RATE=%.3f", rate));
      }
      text.append(groups).append('\n').append(playlist(variant)).append('\n');
    }
    return text.toString();
  }

  /** A player takes one of each group, so the highest rate of each counts. */
  private static long highest(List<List<WrittenPart>> groups, ToLongFunction<WrittenPart> rate) {
    return groups.stream().mapToLong(group -> group.stream().mapToLong(rate).max().orElse(0)).sum();
  }

  private static String alternative(WrittenPart track, String type, String group) {
    Part part = track.part();
    boolean sound = part.type() == MediaType.AUDIO;
    return "#EXT-X-MEDIA:TYPE=%s,GROUP-ID=\"%s\",NAME=\"%s\""
            .formatted(type, group, Escape.playlistValue(part.name()))
        + part.language().map(language -> ",LANGUAGE=\"" + language + "\"").orElse("")
        + (part.is(Disposition.DEFAULT)
            ? ",DEFAULT=YES,AUTOSELECT=YES"
            : part.is(Disposition.COMMENT) ? ",DEFAULT=NO" : ",DEFAULT=NO,AUTOSELECT=YES")
        + (!sound && part.is(Disposition.FORCED) ? ",FORCED=YES" : "")
        + (sound && part.is(Disposition.VISUAL_IMPAIRED)
            ? ",CHARACTERISTICS=\"public.accessibility.describes-video\""
            : "")
        + (!sound && part.is(Disposition.HEARING_IMPAIRED)
            ? ",CHARACTERISTICS=\"public.accessibility.transcribes-spoken-dialog,public.accessibility.describes-music-and-sound\""
            : "")
        + (sound ? ",CHANNELS=\"" + track.facts().channels() + "\"" : "")
        + ",URI=\"%s\"\n".formatted(playlist(track));
  }

  private static String playlist(WrittenPart part) {
    return Escape.urlSegment(part.part().folder()) + "/" + Part.PLAYLIST;
  }
}
