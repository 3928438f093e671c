package io.kinema.internal.text;

import io.kinema.core.InvalidMediaException;
import io.kinema.internal.Times;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites SRT, WebVTT and ASS files into the strict forms that FFmpeg's demuxers read whole. Those
 * stop or skip without a word at anything else.
 *
 * @param format FFmpeg's name of the demuxer
 * @param skipped what was left out, for the damage report
 */
public record SubtitleFile(String format, String text, List<String> skipped) {
  private static final String CLOCK = "(?:(\\d{1,6}):)?(\\d{1,4}):(\\d{1,2})(?:[,.:](\\d{1,9}))?";
  private static final String START = "\\h*(?<early>-)?" + CLOCK + "\\h*";
  private static final String END = "\\h*(?<past>-)?" + CLOCK;
  private static final Pattern TIMING =
      Pattern.compile(START + "(?:-{1,3}|[\u2013\u2014])\\h?>" + END + "(?<settings>\\h.*)?");
  private static final Pattern BROKEN_TIMING =
      Pattern.compile("\\h*-?\\w{1,2}:\\w{1,2}[:.,].*-->.*|.*-->\\h*\\d+:\\d+:\\d.*");
  private static final Pattern OTHER_BLOCK =
      Pattern.compile(
          "(WEBVTT|Region:|X-TIMESTAMP-MAP=).*|(NOTE|STYLE|REGION)(\\h.*)?", Pattern.DOTALL);
  private static final Pattern DIALOGUE =
      Pattern.compile("Dialogue:\\h*([^,]*)," + START + "," + END + "\\h*,(.*)", Pattern.DOTALL);

  /** Returns the demuxer for a file that starts with {@code head}, if it is one of the three. */
  public static Optional<String> recognise(byte[] head) {
    String start = TextFile.glance(head).stripLeading();
    if (start.startsWith("WEBVTT")) {
      return Optional.of("webvtt");
    }
    List<String> lines =
        start.lines().map(String::strip).filter(line -> !line.isEmpty()).limit(8).toList();
    if (lines.stream().anyMatch(line -> line.chars().anyMatch(unit -> unit < '\t'))) {
      return Optional.empty();
    }
    if (lines.stream().anyMatch("[Script Info]"::equalsIgnoreCase)) {
      return Optional.of("ass");
    }
    return lines.stream().anyMatch(line -> line.contains(">") && TIMING.matcher(line).matches())
        ? Optional.of("srt")
        : Optional.empty();
  }

  public static SubtitleFile clean(String format, String text, String name) {
    List<String> lines = text.lines().toList();
    return format.equals("ass") ? cleanAss(lines, name) : cleanCues(format, lines, name);
  }

  private static SubtitleFile cleanCues(String format, List<String> lines, String name) {
    boolean vtt = format.equals("webvtt");
    StringBuilder out = new StringBuilder(vtt ? "WEBVTT\n" : "");
    List<String> skipped = new ArrayList<>();
    int cues = 0;
    boolean inOtherBlock = false;
    boolean inSkippedCue = false;
    for (int at = 0; at < lines.size(); at++) {
      String line = lines.get(at).strip();
      // Only an empty line ends a WebVTT cue; one of spaces is part of its text.
      boolean blockStart = at == 0 || lines.get(at - 1).isEmpty();
      Matcher timing = TIMING.matcher(line);
      if (timing.matches()) {
        inOtherBlock = false;
        inSkippedCue = timing.group("past") != null || end(timing).compareTo(start(timing)) < 0;
        if (inSkippedCue) {
          skipped.add(leftOut(name, at, "ends before it starts"));
          continue;
        }
        cues++;
        String identifier = isLabel(lines, at - 1, true) ? lines.get(at - 1).strip() + "\n" : "";
        String label = vtt ? identifier : cues + "\n";
        out.append(out.isEmpty() ? "" : "\n");
        out.append(label).append(timingLine(timing, vtt)).append('\n');
      } else if (line.isEmpty() || isLabel(lines, at, vtt)) {
        inOtherBlock &= !lines.get(at).isEmpty();
      } else if (vtt && (inOtherBlock || (blockStart && OTHER_BLOCK.matcher(line).matches()))) {
        inOtherBlock = true;
      } else if (BROKEN_TIMING.matcher(line).matches()) {
        throw unreadable(name, at, line);
      } else if (cues > 0 && !inSkippedCue) {
        // Text after a blank line still belongs to its cue.
        out.append(line).append('\n');
      } else if (!inSkippedCue) {
        skipped.add("Line " + (at + 1) + " of " + name + " is in no cue and was left out: " + line);
      }
    }
    return new SubtitleFile(format, out.toString(), skipped);
  }

  /** Tells whether a line is the number or identifier of the cue whose times follow. */
  private static boolean isLabel(List<String> lines, int at, boolean vtt) {
    String line = at < 0 ? "" : lines.get(at).strip();
    if (line.isEmpty() || line.contains("-->") || line.startsWith("WEBVTT")) {
      return false;
    }
    boolean blockStart = at == 0 || lines.get(at - 1).isBlank();
    boolean number = line.matches("\\d+");
    int next = at + 1;
    while (!vtt && number && blockStart && next < lines.size() && lines.get(next).isBlank()) {
      next++;
    }
    boolean beforeTiming = next < lines.size() && TIMING.matcher(lines.get(next).strip()).matches();
    return beforeTiming && (vtt ? blockStart : number);
  }

  private static String timingLine(Matcher timing, boolean vtt) {
    String times = Times.clock(start(timing)) + " --> " + Times.clock(end(timing));
    return (vtt ? times : times.replace('.', ','))
        + (timing.group("settings") == null ? "" : " " + timing.group("settings").strip());
  }

  /** Shifting cues earlier can leave a negative start, which counts as zero. */
  private static Duration start(Matcher timing) {
    return timing.group("early") != null ? Duration.ZERO : clock(timing, 2);
  }

  private static Duration end(Matcher timing) {
    return clock(timing, 7);
  }

  private static Duration clock(Matcher match, int first) {
    String hours = match.group(first);
    String fraction = match.group(first + 3);
    return Duration.ofHours(hours == null ? 0 : Long.parseLong(hours))
        .plusMinutes(Long.parseLong(match.group(first + 1)))
        .plusSeconds(Long.parseLong(match.group(first + 2)))
        .plusMillis(fraction == null ? 0 : Long.parseLong((fraction + "00").substring(0, 3)));
  }

  private static SubtitleFile cleanAss(List<String> lines, String name) {
    StringBuilder out = new StringBuilder();
    List<String> skipped = new ArrayList<>();
    for (int at = 0; at < lines.size(); at++) {
      String line = lines.get(at).strip();
      if (line.regionMatches(true, 0, "Dialogue:", 0, 9)) {
        Matcher event = DIALOGUE.matcher("Dialogue:" + line.substring(9));
        if (!event.matches()) {
          throw unreadable(name, at, line);
        }
        Duration start = event.group("early") != null ? Duration.ZERO : clock(event, 3);
        if (event.group("past") != null || clock(event, 8).compareTo(start) <= 0) {
          skipped.add(leftOut(name, at, "is never on screen"));
          continue;
        }
        String times = assClock(start) + "," + assClock(clock(event, 8));
        line = "Dialogue: " + event.group(1) + "," + times + "," + event.group(12);
      }
      out.append(line).append(out.length() == 0 ? "" : "\n");
    }
    return new SubtitleFile("ass", out.toString(), skipped);
  }

  private static String assClock(Duration time) {
    String clock = Times.clock(time);
    return clock.substring(0, clock.length() - 1);
  }

  private static String leftOut(String name, int at, String fault) {
    return "The cue in line %s of %s %s and was left out".formatted(at + 1, name, fault);
  }

  private static InvalidMediaException unreadable(String name, int at, String line) {
    return new InvalidMediaException(
        "Cannot read " + name + ": the times in line " + (at + 1) + " make no sense: " + line);
  }
}
