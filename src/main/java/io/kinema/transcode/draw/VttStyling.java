package io.kinema.transcode.draw;

import io.kinema.core.Size;
import io.kinema.internal.text.PresetFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Carries a WebVTT cue's place and standard colours into ASS; FFmpeg's decoder ignores both. */
public final class VttStyling {
  /** The screen that FFmpeg lays such cues out on, and the height of a line there. */
  private static final Size SCREEN = Size.of(384, 288);

  private static final int LINE = 16;

  /** In ASS's order of blue, green and red. */
  private static final Map<String, String> COLOURS =
      PresetFile.inline(
          "white=FFFFFF lime=00FF00 cyan=FFFF00 red=0000FF yellow=00FFFF magenta=FF00FF blue=FF0000 black=000000");

  /** A character that no text has, and that the decoder lets through. */
  private static final String MARK = "\ufdd0";

  private static final Pattern CLASS_TAG = Pattern.compile("</?c((?:\\.[\\w-]++)*+)>");

  private VttStyling() {}

  /** Names what a cue asks for that is not carried over. */
  public static List<String> leftOut(String cue, String settings) {
    List<String> leftOut = new ArrayList<>(List.of("region", "vertical"));
    leftOut.removeIf(setting -> !settings.contains(setting + ":"));
    Stream<String> classes = CLASS_TAG.matcher(cue).results().flatMap(VttStyling::classes);
    if (classes.anyMatch(name -> !name.isEmpty() && !COLOURS.containsKey(name))) {
      leftOut.add("class");
    }
    return leftOut;
  }

  /** Returns a cue's text with marks in place of its class tags. */
  public static String markColours(String cue) {
    return CLASS_TAG.matcher(cue).replaceAll(tag -> MARK + colour(tag) + MARK);
  }

  private static String colour(MatchResult tag) {
    Stream<String> colours = classes(tag).filter(COLOURS::containsKey);
    return colours.findFirst().map(name -> "&H" + COLOURS.get(name) + "&").orElse("");
  }

  private static Stream<String> classes(MatchResult tag) {
    return Stream.of(tag.group(1).split("\\.", -1));
  }

  /**
   * Returns a decoded event with override blocks for its marks, and for settings such as {@code
   * line:10% align:start}.
   */
  public static String restyle(String event, String settings) {
    return event
        .replaceAll(MARK + "([^" + MARK + "]*)" + MARK, "{\\\\c$1}")
        .replaceFirst("^(?:[^,]*,){8}", "$0" + Matcher.quoteReplacement(place(settings)));
  }

  private static String place(String settings) {
    Map<String, String> given = new HashMap<>();
    Pattern.compile("(line|position|align):([^\\s,]+)")
        .matcher(settings)
        .results()
        .forEach(pair -> given.put(pair.group(1), pair.group(2)));
    if (given.isEmpty()) {
      return "";
    }
    int column =
        switch (given.getOrDefault("align", "")) {
          case "start", "left" -> 0;
          case "end", "right" -> 2;
          default -> 1;
        };
    String line = given.getOrDefault("line", "");
    String position = given.getOrDefault("position", "");
    double x = position.matches("[\\d.]{1,9}%") ? percent(position) : 0.025 + 0.475 * column;
    boolean fromTop = line.matches("[\\d.]{1,9}%|\\d{1,3}");
    double y;
    if (fromTop) {
      double top =
          line.endsWith("%") ? percent(line) * SCREEN.height() : Integer.parseInt(line) * LINE;
      y = Math.min(SCREEN.height() - LINE, top);
    } else {
      int linesDown = line.matches("-\\d{1,3}") ? Integer.parseInt(line) + 1 : 0;
      y = SCREEN.height() - 10 + linesDown * LINE;
    }
    return String.format(
        Locale.ROOT, "{\\an%d\\pos(%.1f,%.1f)}", column + (fromTop ? 7 : 1), x * SCREEN.width(), y);
  }

  private static double percent(String text) {
    return text.matches("\\d+(\\.\\d+)?%")
        ? Math.min(100, Double.parseDouble(text.replace("%", ""))) / 100
        : 0;
  }
}
