package io.kinema.transcode.ladder;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.internal.Escape;
import io.kinema.internal.container.CodecStrings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the playlists of a ladder, by RFC 8216. */
final class HlsPlaylists {
  private static final String HEAD = "#EXTM3U\n#EXT-X-VERSION:6\n#EXT-X-INDEPENDENT-SEGMENTS\n";

  private HlsPlaylists() {}

  static void write(Path master, List<WrittenPart> parts) throws IOException {
    // Picture and sound must state the same longest segment.
    double longest =
        parts.stream()
            .filter(part -> part.stream() != null)
            .flatMap(part -> part.segments().stream())
            .mapToDouble(WrittenPart.Segment::seconds)
            .max()
            .orElseThrow();
    for (WrittenPart part : parts) {
      Files.writeString(
          master.resolveSibling(part.part().folder()).resolve(Part.PLAYLIST),
          media(part, part.stream() != null ? longest : Math.max(longest, part.seconds())));
    }
    Files.writeString(master, master(parts));
  }

  private static String media(WrittenPart part, double longest) {
    StringBuilder text =
        new StringBuilder(
            HEAD
                + "#EXT-X-TARGETDURATION:"
                + Math.max(1, (long) Math.ceil(longest - 0.1))
                + "\n#EXT-X-MEDIA-SEQUENCE:0\n#EXT-X-PLAYLIST-TYPE:VOD\n");
    text.append(part.stream() == null ? "" : "#EXT-X-MAP:URI=\"" + Part.HEADER + "\"\n");
    part.segments()
        .forEach(
            segment ->
                text.append(
                    String.format(
                        Locale.ROOT, "#EXTINF:%.6f,\n%s\n", segment.seconds(), segment.file())));
    return text + "#EXT-X-ENDLIST\n";
  }

  private static String master(List<WrittenPart> parts) {
    List<WrittenPart> video = WrittenPart.of(parts, MediaType.VIDEO);
    List<WrittenPart> audio = WrittenPart.of(parts, MediaType.AUDIO);
    List<WrittenPart> subtitles = WrittenPart.of(parts, MediaType.SUBTITLE);
    boolean soundGroup = audio.size() > (video.isEmpty() ? 1 : 0);
    StringBuilder text = new StringBuilder(HEAD);
    audio.stream()
        .filter(track -> soundGroup)
        .forEach(track -> text.append(alternative(track, "AUDIO")));
    subtitles.forEach(track -> text.append(alternative(track, "SUBTITLES")));
    String groups =
        (soundGroup ? ",AUDIO=\"audio\"" : "")
            + (subtitles.isEmpty() ? "" : ",SUBTITLES=\"subtitles\"");
    for (WrittenPart variant :
        video.isEmpty()
            ? audio.stream().filter(track -> track.part().is(Disposition.DEFAULT)).toList()
            : video) {
      List<WrittenPart> picture = video.isEmpty() ? List.of() : List.of(variant);
      String codecs =
          Stream.concat(picture.stream(), audio.stream())
              .map(part -> CodecStrings.of(part.facts()))
              .distinct()
              .collect(Collectors.joining(","));
      List<List<WrittenPart>> playing = List.of(picture, audio, subtitles);
      text.append(
          "#EXT-X-STREAM-INF:BANDWIDTH="
              + highest(playing, WrittenPart::peakRate)
              + ",AVERAGE-BANDWIDTH="
              + highest(playing, WrittenPart::averageRate)
              + ",CODECS=\""
              + codecs
              + "\"");
      picture.forEach(
          part ->
              text.append(
                  String.format(
                      Locale.ROOT,
                      ",RESOLUTION=%dx%d,FRAME-RATE=%.3f",
                      part.facts().width(),
                      part.facts().height(),
                      part.part().frameRate().toDouble())));
      text.append(groups).append('\n').append(playlist(variant)).append('\n');
    }
    return text.toString();
  }

  /** A player takes one of each group, so the dearest of each counts. */
  private static long highest(List<List<WrittenPart>> groups, ToLongFunction<WrittenPart> rate) {
    return groups.stream().mapToLong(group -> group.stream().mapToLong(rate).max().orElse(0)).sum();
  }

  private static String alternative(WrittenPart track, String type) {
    Part part = track.part();
    boolean sound = part.type() == MediaType.AUDIO;
    return "#EXT-X-MEDIA:TYPE=%s,GROUP-ID=\"%s\",NAME=\"%s\""
            .formatted(type, type.toLowerCase(Locale.ROOT), Escape.playlistValue(part.name()))
        + part.language().map(language -> ",LANGUAGE=\"" + language + "\"").orElse("")
        + (part.is(Disposition.DEFAULT)
            ? ",DEFAULT=YES,AUTOSELECT=YES"
            : part.is(Disposition.COMMENT) ? ",DEFAULT=NO" : ",DEFAULT=NO,AUTOSELECT=YES")
        + (!sound && part.is(Disposition.FORCED) ? ",FORCED=YES" : "")
        + (sound && part.is(Disposition.VISUAL_IMPAIRED)
            ? ",CHARACTERISTICS=\"public.accessibility.describes-video\""
            : "")
        + (!sound && part.is(Disposition.HEARING_IMPAIRED)
            ? ",CHARACTERISTICS=\"public.accessibility.describes-music-and-sound\""
            : "")
        + (sound ? ",CHANNELS=\"" + track.facts().channels() + "\"" : "")
        + ",URI=\""
        + playlist(track)
        + "\"\n";
  }

  private static String playlist(WrittenPart part) {
    return Escape.urlSegment(part.part().folder()) + "/" + Part.PLAYLIST;
  }
}
