package io.kinema.transcode.ladder;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.testing.Described;
import io.kinema.testing.Hex;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Parts as if a ladder had been written. Picture and sound have segments of 4 and 2.5 seconds. */
final class Written {
  private Written() {}

  /** Returns 16:9 video that peaks at 2000 bits a second for each line, and averages 1600. */
  static WrittenPart video(int lines) {
    return new WrittenPart(
        new Part(
            MediaType.VIDEO,
            "v" + lines,
            "",
            Optional.empty(),
            Set.of(),
            Rational.of(30_000, 1001),
            null),
        Described.video("h264", lines * 16 / 9, lines, 30).withExtradata(Hex.bytes("0164001f")),
        segments(1000 * lines, 300 * lines));
  }

  /** Returns sound of 32,000 bits a second for each channel. */
  static WrittenPart sound(Part part) {
    int channels = part.isSurround() ? 6 : 2;
    return new WrittenPart(
        part,
        Described.audio("aac", 48_000, channels).withExtradata(Hex.bytes("1190")),
        segments(16_000 * channels, 10_000 * channels));
  }

  static WrittenPart sound(String name, String marks) {
    return sound(track(MediaType.AUDIO, name, marks));
  }

  /** Returns eight seconds of subtitles at 100 bits a second. */
  static WrittenPart cues(String name, String marks) {
    return new WrittenPart(
        track(MediaType.SUBTITLE, name, marks),
        null,
        List.of(new WrittenPart.Segment(Part.CUES, 8, 100)));
  }

  private static Part track(MediaType type, String name, String marks) {
    return new Part(
        type,
        name,
        name,
        Optional.ofNullable(Described.tags(marks).get("language")),
        Described.flags(marks),
        Times.UNKNOWN,
        null);
  }

  private static List<WrittenPart.Segment> segments(int first, int second) {
    return List.of(
        new WrittenPart.Segment(Part.segment("0"), 4, first),
        new WrittenPart.Segment(Part.segment("1"), 2.5, second));
  }
}
