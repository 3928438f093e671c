package io.kinema.transcode.ladder;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.track.source.MediaSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A part as it was written.
 *
 * @param stream what its header says; null for subtitles
 */
record WrittenPart(Part part, @Nullable Parameters stream, List<Segment> segments) {
  record Segment(String file, double seconds, long bytes) {}

  private static final Pattern ENTRY = Pattern.compile("#EXTINF:([\\d.]+),.*\\R(.+)");

  /** Reads and deletes the playlist that FFmpeg wrote. {@code seconds} is the clip's length. */
  static WrittenPart read(Part part, Path root, double seconds, String name) throws IOException {
    Path folder = root.resolve(part.folder());
    if (part.type() == MediaType.SUBTITLE) {
      long bytes = Files.size(folder.resolve(Part.CUES));
      return new WrittenPart(part, null, List.of(new Segment(Part.CUES, seconds, bytes)));
    }
    List<Segment> segments = new ArrayList<>();
    Path playlist = folder.resolve(Part.PLAYLIST);
    Matcher entry = ENTRY.matcher(Files.exists(playlist) ? Files.readString(playlist) : "");
    while (entry.find()) {
      double length = Double.parseDouble(entry.group(1));
      segments.add(new Segment(entry.group(2), length, Files.size(folder.resolve(entry.group(2)))));
    }
    if (segments.stream().mapToDouble(Segment::seconds).sum() <= 0) {
      throw new InvalidMediaException(
          "Cannot write %s: not one frame came for its %s".formatted(name, part.type()));
    }
    Files.delete(playlist);
    InputSpec file = InputSpec.file(folder.resolve(Part.HEADER));
    try (MediaSource header =
        MediaSource.asStored(new DemuxRequest(file, DemuxRequest.Depth.TIMES))) {
      return new WrittenPart(part, header.parameters().get(0), segments);
    }
  }

  Parameters facts() {
    return requireNonNull(stream);
  }

  double seconds() {
    return segments.stream().mapToDouble(Segment::seconds).sum();
  }

  double longestSegment() {
    return segments.stream().mapToDouble(Segment::seconds).max().orElseThrow();
  }

  long averageRate() {
    return (long) Math.ceil(8.0 * segments.stream().mapToLong(Segment::bytes).sum() / seconds());
  }

  /**
   * Returns the highest bit rate of a segment. As in RFC 8216, one that is less than half as long
   * as the longest counts together with the one before.
   */
  long peakRate() {
    double longest = longestSegment();
    double peak = 0;
    for (int i = 0; i < segments.size(); i++) {
      int first = i > 0 && segments.get(i).seconds < longest / 2 ? i - 1 : i;
      List<Segment> window = segments.subList(first, i + 1);
      long bytes = window.stream().mapToLong(Segment::bytes).sum();
      peak = Math.max(peak, 8.0 * bytes / window.stream().mapToDouble(Segment::seconds).sum());
    }
    return (long) Math.ceil(peak);
  }

  static List<WrittenPart> of(List<WrittenPart> all, MediaType type) {
    return all.stream().filter(each -> each.part.type() == type).toList();
  }
}
