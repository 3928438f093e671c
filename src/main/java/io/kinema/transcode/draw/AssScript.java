package io.kinema.transcode.draw;

import io.kinema.core.Size;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The styles of an ASS header, for a video of some size. */
final class AssScript {
  /**
   * A style, in the video's pixels.
   *
   * @param effects what it asks for that is not drawn
   */
  record Style(
      TextStyle text,
      Anchor anchor,
      double left,
      double right,
      double vertical,
      List<String> effects) {}

  /** What a script without a size of its own is laid out on. */
  private static final Size USUAL_SCREEN = Size.of(384, 288);

  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d{1,9}(?:\\.\\d{0,9})?");

  /** From the script's coordinates to the video's. */
  final double scaleX;

  final double scaleY;

  private final Size video;
  private final double scale;
  private final double borderScale;
  private final Map<String, Style> styles = new HashMap<>();

  AssScript(String header, Size video) {
    this.video = video;
    Map<String, String> settings = new HashMap<>();
    List<Map<String, String>> rows = new ArrayList<>();
    List<String> columns = List.of();
    for (String line : header.lines().toList()) {
      String[] pair = line.split(":", 2);
      String key = pair[0].strip().toLowerCase(Locale.ROOT);
      String value = pair.length > 1 ? pair[1].strip() : "";
      if (key.equals("format")) {
        columns = List.of(value.toLowerCase(Locale.ROOT).split("\\s*,\\s*", -1));
      } else if (key.equals("style")) {
        rows.add(row(columns, value));
      } else {
        settings.put(key, value);
      }
    }
    double height = number(settings.get("playresy"), 0);
    double width = number(settings.get("playresx"), height * 4 / 3);
    scaleX = video.width() / (width >= 1 ? width : USUAL_SCREEN.width());
    double impliedHeight = width >= 1 ? width * 3 / 4 : USUAL_SCREEN.height();
    scaleY = video.height() / (height >= 1 ? height : impliedHeight);
    // By its height alone, a portrait video would get a few huge words to a line.
    scale = Math.min(scaleY, scaleX * 4 / 3);
    boolean legacy = settings.containsKey("[v4 styles]");
    // By default, libass scales borders unless the styles have the standard columns.
    boolean standard = !rows.isEmpty() && rows.get(0).size() == (legacy ? 18 : 23);
    String scaled = settings.getOrDefault("scaledborderandshadow", standard ? "no" : "yes");
    double layoutHeight = number(settings.get("layoutresy"), 0);
    double unscaled = layoutHeight >= 1 ? video.height() / layoutHeight : 1;
    borderScale = scaled.equalsIgnoreCase("yes") || number(scaled, 0) > 0 ? scale : unscaled;
    rows.forEach(
        row -> styles.put(row.getOrDefault("name", "").replace("*", ""), read(row, legacy)));
  }

  private static Map<String, String> row(List<String> columns, String line) {
    String[] values = line.split(",", -1);
    Map<String, String> row = new HashMap<>();
    for (int i = 0; i < Math.min(columns.size(), values.length); i++) {
      row.put(columns.get(i), values[i].strip());
    }
    return row;
  }

  private Style read(Map<String, String> row, boolean legacy) {
    Predicate<String> on = key -> number(row.get(key), 0) != 0;
    TextStyle text =
        new TextStyle(
            row.getOrDefault("fontname", ""),
            lineHeight(number(row.get("fontsize"), 16)),
            on.test("bold"),
            on.test("italic"),
            on.test("underline"),
            on.test("strikeout"),
            color(row.get("primarycolour"), TextStyle.PLAIN.color()),
            color(row.get(legacy ? "backcolour" : "outlinecolour"), TextStyle.PLAIN.outlineColor()),
            color(row.get("backcolour"), TextStyle.PLAIN.shadowColor()),
            border(number(row.get("outline"), 1)),
            border(number(row.get("shadow"), 0)),
            number(row.get("borderstyle"), 1) == 3);
    List<String> effects = new ArrayList<>();
    for (String key : List.of("scalex", "scaley", "spacing", "angle")) {
      int neutral = key.startsWith("scale") ? 100 : 0;
      if (number(row.get(key), neutral) != neutral) {
        effects.add(key);
      }
    }
    return new Style(
        text,
        anchor((int) number(row.get("alignment"), 2), legacy),
        scaleX * number(row.get("marginl"), 10),
        scaleX * number(row.get("marginr"), 10),
        scaleY * number(row.get("marginv"), 10),
        effects);
  }

  Style style(String name) {
    Style found = styles.getOrDefault(name.strip().replace("*", ""), styles.get("Default"));
    return found != null ? found : read(Map.of(), false);
  }

  /** These two are bounded by the video, so that no file can ask for a huge picture. */
  double lineHeight(double size) {
    return Math.max(1, Math.min(video.height(), scale * size));
  }

  double border(double width) {
    return Math.max(0, Math.min(video.height() / 16.0, borderScale * width));
  }

  /** SSA, the {@code legacy} format, adds 4 for the top and 8 for the middle. */
  static Anchor anchor(int alignment, boolean legacy) {
    int row = ((alignment & 4) != 0 ? 6 : 0) + ((alignment & 8) != 0 ? 3 : 0);
    int digit = legacy ? (alignment & 3) + row : alignment;
    return Anchor.ofKeypad(digit >= 1 && digit <= 9 ? digit : 2);
  }

  static double number(@Nullable String text, double fallback) {
    Matcher number = NUMBER.matcher(text == null ? "" : text.strip());
    return number.lookingAt() ? Double.parseDouble(number.group()) : fallback;
  }

  /** Reads {@code &HAABBGGRR}, in which an alpha of 0 is opaque, or the same number in decimal. */
  static int color(@Nullable String text, int fallback) {
    Matcher digits =
        Pattern.compile("(?i)&?H0*(\\p{XDigit}{1,8})|(-?\\d{1,10})")
            .matcher(text == null ? "" : text.strip());
    if (!digits.lookingAt()) {
      return fallback;
    }
    String hex = digits.group(1);
    int bits = (int) (hex != null ? Long.parseLong(hex, 16) : Long.parseLong(digits.group(2)));
    return (~bits & 0xff000000) | Integer.reverseBytes(bits) >>> 8;
  }
}
