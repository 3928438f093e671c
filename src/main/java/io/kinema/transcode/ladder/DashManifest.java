package io.kinema.transcode.ladder;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.internal.Escape;
import io.kinema.internal.container.CodecStrings;
import io.kinema.internal.media.Parameters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Writes the manifest of a ladder, by ISO/IEC 23009-1. */
final class DashManifest {
  private static final int TICKS_A_SECOND = 90_000;

  private static final Map<Disposition, String> ROLES =
      new EnumMap<>(
          Map.of(
              Disposition.DEFAULT, "main",
              Disposition.COMMENT, "commentary",
              Disposition.DUB, "dub",
              Disposition.FORCED, "forced-subtitle",
              Disposition.HEARING_IMPAIRED, "caption",
              Disposition.VISUAL_IMPAIRED, "description"));

  private final StringBuilder text = new StringBuilder();
  private int sets;

  private DashManifest() {}

  static void write(Path file, List<WrittenPart> parts) throws IOException {
    List<WrittenPart> media = parts.stream().filter(part -> part.stream() != null).toList();
    DashManifest manifest = new DashManifest();
    manifest.line(0, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    // A player waits for ever for a segment past the end of any track.
    manifest.line(
        0,
        "<MPD xmlns=\"urn:mpeg:dash:schema:mpd:2011\" profiles=\"urn:mpeg:dash:profile:isoff-live:2011\" type=\"static\" mediaPresentationDuration=\"PT%.3fS\" minBufferTime=\"PT%.3fS\">",
        media.stream().mapToDouble(WrittenPart::seconds).min().orElseThrow(),
        media.stream().mapToDouble(WrittenPart::longestSegment).max().orElseThrow());
    manifest.line(1, "<Period id=\"0\" start=\"PT0S\">");
    List<WrittenPart> video = WrittenPart.of(parts, MediaType.VIDEO);
    if (!video.isEmpty()) {
      manifest.adaptationSet(video);
    }
    parts.stream()
        .filter(part -> part.part().type() != MediaType.VIDEO)
        .forEach(track -> manifest.adaptationSet(List.of(track)));
    manifest.line(1, "</Period>");
    manifest.line(0, "</MPD>");
    Files.writeString(file, manifest.text);
  }

  private void adaptationSet(List<WrittenPart> choices) {
    Part part = choices.get(0).part();
    boolean cues = part.type() == MediaType.SUBTITLE;
    String content =
        cues
            ? "contentType=\"text\" mimeType=\"text/vtt\""
            : "contentType=\"%1$s\" mimeType=\"%1$s/mp4\" segmentAlignment=\"true\" startWithSAP=\"1\""
                .formatted(part.type());
    String language = part.language().map(tag -> " lang=\"" + tag + "\"").orElse("");
    line(2, "<AdaptationSet id=\"%d\" %s%s>", sets++, content, language);
    if (part.type() != MediaType.VIDEO) {
      String label = part.name() + (part.isSurround() ? " (surround)" : "");
      line(3, "<Label>%s</Label>", Escape.xml(label));
      List<String> roles = new ArrayList<>(cues ? List.of("subtitle") : List.of());
      ROLES.keySet().stream().filter(part::is).map(ROLES::get).forEach(roles::add);
      for (String role : roles) {
        // A player starts with the main sound, which every device must be able to play.
        String value = role.equals("main") && part.isSurround() ? "alternate" : role;
        line(3, "<Role schemeIdUri=\"urn:mpeg:dash:role:2011\" value=\"%s\"/>", value);
      }
    }
    choices.forEach(this::representation);
    line(2, "</AdaptationSet>");
  }

  private void representation(WrittenPart written) {
    String folder = Escape.urlSegment(written.part().folder());
    Parameters stream = written.stream();
    String head = "<Representation id=\"" + folder + "\" bandwidth=\"" + written.peakRate() + "\"";
    if (stream == null) {
      line(3, "%s>", head);
      line(4, "<BaseURL>%s/%s</BaseURL>", folder, Part.CUES);
    } else {
      head += " codecs=\"" + CodecStrings.of(stream) + "\"";
      if (stream.type() == MediaType.VIDEO) {
        head += " width=\"" + stream.width() + "\" height=\"" + stream.height() + "\"";
        line(3, "%s sar=\"1:1\" frameRate=\"%s\">", head, written.part().frameRate());
      } else {
        line(3, "%s audioSamplingRate=\"%d\">", head, stream.sampleRate());
        line(
            4,
            "<AudioChannelConfiguration schemeIdUri=\"urn:mpeg:dash:23003:3:audio_channel_configuration:2011\" value=\"%d\"/>",
            stream.channels());
      }
      timeline(folder, written.segments());
    }
    line(3, "</Representation>");
  }

  private void timeline(String folder, List<WrittenPart.Segment> segments) {
    String files =
        "initialization=\"%1$s/%2$s\" media=\"%1$s/%3$s\""
            .formatted(folder, Part.HEADER, Part.segment("$Number$"));
    line(4, "<SegmentTemplate timescale=\"%d\" %s startNumber=\"0\">", TICKS_A_SECOND, files);
    line(5, "<SegmentTimeline>");
    double seconds = 0;
    for (WrittenPart.Segment segment : segments) {
      long start = Math.round(seconds * TICKS_A_SECOND);
      seconds += segment.seconds();
      line(6, "<S t=\"%d\" d=\"%d\"/>", start, Math.round(seconds * TICKS_A_SECOND) - start);
    }
    line(5, "</SegmentTimeline>");
    line(4, "</SegmentTemplate>");
  }

  private void line(int depth, String format, Object... values) {
    text.append("  ".repeat(depth)).append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
