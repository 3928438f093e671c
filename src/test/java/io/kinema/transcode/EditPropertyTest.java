package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Result;
import io.kinema.core.Size;
import io.kinema.core.TimeRange;
import io.kinema.frame.Cue;
import io.kinema.internal.Times;
import io.kinema.internal.io.Staging;
import io.kinema.testing.Clips;
import io.kinema.track.SubtitleReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/**
 * Whatever edits are composed, every flash, beep, cue and chapter ends up where the edits say,
 * within one frame.
 */
class EditPropertyTest {
  private static final int SECONDS = 8;

  /**
   * What starts at {@code start} in the edited clip, and which second of the source it came from.
   */
  private record Event(int number, double start, double end) {}

  @Property(tries = 40, seed = "14", shrinking = ShrinkingMode.OFF)
  void allStreamsMoveTogether(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    Path dir = Files.createTempDirectory("edits");
    try {
      Path source = source(dir, random);
      Model model = new Model();
      List<Edit> edits =
          IntStream.range(0, 1 + random.nextInt(5)).mapToObj(i -> model.edit(random)).toList();
      Path out = dir.resolve("out." + List.of("mp4", "mkv").get(random.nextInt(2)));
      Result result = Media.convert(source).edit(edits.toArray(Edit[]::new)).to(out);

      String story = source.getFileName() + " " + model.story + " to " + out.getFileName();
      double frame = 1 / (25 * Math.min(1, model.speed));
      List<Double> wanted = model.events.stream().map(Event::start).toList();
      assertNear(Clips.flashes(out), wanted, frame, "flashes of " + story);
      assertNear(Clips.beeps(out, "a:0"), wanted, frame, "first beeps of " + story);
      assertNear(Clips.beeps(out, "a:1"), wanted, frame, "second beeps of " + story);
      try (SubtitleReader reader = Media.subtitles(out)) {
        List<Cue> cues = reader.readAll().stream().filter(cue -> !cue.text().isEmpty()).toList();
        assertThat(cues)
            .as(story)
            .extracting(Cue::text)
            .isEqualTo(model.events.stream().map(event -> "cue " + event.number).toList());
        assertNear(
            cues.stream().map(cue -> Times.seconds(cue.start())).toList(),
            wanted,
            frame,
            "cues of " + story);
        assertNear(
            cues.stream().map(cue -> Times.seconds(cue.end().orElseThrow())).toList(),
            model.events.stream().map(Event::end).toList(),
            frame,
            "ends of the cues of " + story);
      }
      Map<String, Double> chapters =
          Media.probe(out).chapters().stream()
              .collect(
                  Collectors.toMap(
                      chapter -> chapter.title().orElse(""),
                      chapter -> Times.seconds(chapter.start())));
      assertNear(
          model.events.stream().map(event -> chapters.get("part " + event.number)).toList(),
          wanted,
          frame,
          "chapters of " + story);
      assertThat(Clips.seconds(out)).as(story).isCloseTo(model.length, within(frame + 0.03));
      Size shown = Media.probe(out).video().orElseThrow().displaySize();
      assertThat(shown).as(story).isEqualTo(model.size);
      assertThat(result.losses()).as(story).extracting(Loss::reason).isSubsetOf(Loss.Reason.FLAG);
    } finally {
      Staging.deleteTree(dir);
    }
  }

  private static void assertNear(
      List<Double> found, List<Double> wanted, double tolerance, String what) {
    assertThat(found).as("%s, wanted at %s", what, wanted).hasSameSizeAs(wanted);
    for (int i = 0; i < wanted.size(); i++) {
      assertThat(found.get(i))
          .as("%s: %s, wanted at %s", what, found, wanted)
          .isCloseTo(wanted.get(i), within(tolerance));
    }
  }

  /** An event lasts from 0.4 to 0.6 of each second. As shown, the picture is 96x64. */
  private static Path source(Path dir, Random random) throws IOException {
    StringBuilder cues = new StringBuilder();
    StringBuilder chapters =
        new StringBuilder(";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=4\ntitle=lead\n");
    for (int i = 0; i < SECONDS; i++) {
      cues.append("%d\n00:00:0%d,400 --> 00:00:0%d,600\ncue %d\n\n".formatted(i + 1, i, i, i));
      chapters.append(
          "[CHAPTER]\nTIMEBASE=1/10\nSTART=%d\nEND=%d\ntitle=part %d\n"
              .formatted(10 * i + 4, Math.min(10 * SECONDS, 10 * i + 14), i));
    }
    boolean turned = random.nextBoolean();
    boolean variable = random.nextBoolean();
    String rate = List.of("25", "50", "30").get(random.nextInt(3));
    // The frames at which the picture changes stay, and the last.
    String gaps =
        variable
            ? ",select='between(mod(t+0.001,1),0.4,0.41)+between(mod(t+0.001,1),0.6,0.61)+lt(mod(n,7),2)+gt(t,7.9)'"
            : "";
    String beep = "aevalsrc='0.8*sin(6000*t)*between(mod(t,1),0.4,0.6)':d=" + SECONDS;
    String kind = turned || random.nextBoolean() ? "mp4" : "mkv";
    Path flat =
        Clips.make(
            dir.resolve("flat-" + rate + (variable ? "-variable." : ".") + kind),
            "-f lavfi -i {} -f lavfi -i {} -f lavfi -i {} -i {} -i {} -map 0 -map 1 -map 2 -map 3 -map_chapters 4 -fps_mode vfr -c:v h264 -g 12 -c:a aac -c:s {}",
            "color=s=%s:r=%s:d=%d,geq=lum='if(between(mod(T+0.001,1),0.4,0.6),235,16)':cb=128:cr=128%s"
                .formatted(turned ? "64x96" : "96x64", rate, SECONDS, gaps),
            beep + ":s=48000",
            beep + ":s=44100:c=stereo",
            Files.writeString(dir.resolve("cues.srt"), cues),
            Files.writeString(dir.resolve("chapters.txt"), chapters),
            kind.equals("mp4") ? "mov_text" : "srt");
    return !turned
        ? flat
        : Clips.make(
            dir.resolve("turned-" + flat.getFileName()),
            "-display_rotation 90 -i {} -map 0:v -map 0:a -map 0:s -c copy",
            flat);
  }

  /** The clip as the edits so far should have left it. */
  private static final class Model {
    final List<String> story = new ArrayList<>();
    List<Event> events =
        IntStream.range(0, SECONDS).mapToObj(i -> new Event(i, i + 0.4, i + 0.6)).toList();
    double length = SECONDS;
    double speed = 1;
    Size size = Size.of(96, 64);

    Edit edit(Random random) {
      int kind = random.nextInt(10);
      story.add(Integer.toString(kind));
      return switch (kind) {
        case 0, 1, 2 -> cut(random);
        case 3, 4 -> faster(List.of(0.5, 0.8, 1.25, 1.5, 2.0, 3.0).get(random.nextInt(6)));
        case 5 -> {
          size = size.displayed(Rational.ONE, Orientation.TURN_90);
          yield Edit.rotate(random.nextBoolean() ? 90 : 270);
        }
        case 6 -> {
          size = Size.of(size.width() - 8, size.height() - 4);
          yield Edit.crop(3, 2, size.width(), size.height());
        }
        case 7 -> random.nextBoolean() ? Edit.fadeIn(ofMillis(40)) : Edit.fadeOut(ofMillis(40));
        case 8 ->
            Edit.text(".").at(Overlay.Position.TOP_LEFT).during(TimeRange.ofSeconds(0.1, 0.9));
        default -> random.nextBoolean() ? Edit.flipHorizontally() : Edit.loudness(-11);
      };
    }

    private Edit faster(double wanted) {
      double factor = speed * wanted > 3 || speed * wanted < 0.4 ? 1 / wanted : wanted;
      story.add("x" + factor);
      speed *= factor;
      length /= factor;
      events =
          events.stream()
              .map(event -> new Event(event.number, event.start / factor, event.end / factor))
              .toList();
      return Edit.speed(factor);
    }

    /** Cuts fall in the dark, off the frames' times, and leave at least one event. */
    private Edit cut(Random random) {
      List<TimeRange> kept = new ArrayList<>();
      List<TimeRange> removed = new ArrayList<>();
      List<Event> left = new ArrayList<>();
      double total = 0;
      double last = 0;
      for (Event event : events) {
        if (random.nextInt(3) > 0
            || (left.isEmpty() && event.equals(events.get(events.size() - 1)))) {
          double from = Math.max(last, event.start - (0.25 + 0.14 * random.nextDouble()) / speed);
          double until = Math.min(length, event.end + (0.25 + 0.14 * random.nextDouble()) / speed);
          kept.add(TimeRange.ofSeconds(from, until));
          if (from > last + 1e-5) {
            removed.add(TimeRange.ofSeconds(last, from));
          }
          left.add(new Event(event.number, total + event.start - from, total + event.end - from));
          total += until - from;
          last = until;
        }
      }
      if (last < length - 1e-3) {
        removed.add(TimeRange.ofSeconds(last, length + 1));
      }
      story.add(kept.toString());
      events = left;
      length = total;
      return random.nextBoolean() ? Edit.keep(kept) : Edit.remove(removed);
    }
  }
}
