package io.kinema.transcode.draw;

import io.kinema.internal.text.AssText;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One dialogue event, read into styled runs and a place. */
final class AssEvent {
  /** ReadOrder, Layer, Style, Name, the three margins, Effect and Text. */
  private static final int FIELDS = 9;

  /** A tag's name and its argument. Longer names come before those that they start with. */
  private static final Pattern TAG =
      Pattern.compile(
          "\\\\(alpha|an|a|blur|bord|be|b|i?clip|c|fade?|fa[xy]|fe|fn|fr[xyz]?|fsc[xy]|fsp|fs|i|[kK][fo]?|move|org|pbo|pos|p|q|r|shad|s|t|u|[1-4][ca]|[xy](?:bord|shad))(\\((?:[^()]++|\\([^()]*+\\))*+\\)|[^\\\\]*+)");

  final List<TextRun> runs = new ArrayList<>();

  /** The names of what it asks for and does not get. */
  final Set<String> leftOut = new TreeSet<>();

  final int layer;
  final double left;
  final double right;
  final double vertical;
  Anchor anchor;

  /** Where the anchor lies in the video, if the event says; else NaN. */
  double x = Double.NaN;

  double y = Double.NaN;

  private final AssScript script;
  private final TextStyle base;
  private TextStyle style;
  private boolean drawing;

  AssEvent(String event, AssScript script) {
    this.script = script;
    String[] fields = event.split(",", FIELDS);
    IntFunction<String> field = index -> fields.length == FIELDS ? fields[index] : "";
    AssScript.Style named = script.style(field.apply(2));
    layer = (int) AssScript.number(field.apply(1), 0);
    base = named.text();
    style = base;
    anchor = named.anchor();
    left = margin(field.apply(4), script.scaleX, named.left());
    right = margin(field.apply(5), script.scaleX, named.right());
    vertical = margin(field.apply(6), script.scaleY, named.vertical());
    leftOut.addAll(named.effects());
    if (field.apply(7).matches("(?is)(banner|scroll).*")) {
      leftOut.add("scroll");
    }
    AssText.read(fields[fields.length - 1], this::override, this::add);
  }

  private static double margin(String own, double scale, double usual) {
    double given = AssScript.number(own, 0);
    return given == 0 ? usual : given * scale;
  }

  private void add(String words) {
    if (!drawing) {
      runs.add(new TextRun(words, style));
    }
  }

  private void override(String block) {
    for (Matcher tag = TAG.matcher(block); tag.find(); ) {
      apply(tag.group(1), tag.group(2).strip());
    }
  }

  /** A tag without an argument goes back to the event's style. */
  private void apply(String name, String value) {
    double number = AssScript.number(value, Double.NaN);
    boolean given = !Double.isNaN(number);
    switch (name) {
      case "b" -> style = style.withBold(given ? number == 1 || number >= 600 : base.bold());
      case "i" -> style = style.withItalic(given ? number != 0 : base.italic());
      case "u" -> style = style.withUnderline(given ? number != 0 : base.underline());
      case "s" -> style = style.withStruck(given ? number != 0 : base.struck());
      case "fn" -> style = style.withFamily(value.isEmpty() ? base.family() : value);
      case "fs" ->
          style =
              style.withLineHeight(
                  given && number > 0 ? script.lineHeight(number) : base.lineHeight());
      case "bord" -> style = style.withOutline(given ? script.border(number) : base.outline());
      case "shad" -> style = style.withShadow(given ? script.border(number) : base.shadow());
      case "c", "1c" -> style = style.withColor(tinted(style.color(), value, base.color()));
      case "3c" ->
          style = style.withOutlineColor(tinted(style.outlineColor(), value, base.outlineColor()));
      case "4c" ->
          style = style.withShadowColor(tinted(style.shadowColor(), value, base.shadowColor()));
      case "1a" -> style = style.withColor(faded(style.color(), value, base.color()));
      case "3a" ->
          style = style.withOutlineColor(faded(style.outlineColor(), value, base.outlineColor()));
      case "4a" ->
          style = style.withShadowColor(faded(style.shadowColor(), value, base.shadowColor()));
      case "alpha" -> List.of("1a", "3a", "4a").forEach(part -> apply(part, value));
      case "r" -> style = value.isEmpty() ? base : script.style(value).text();
      case "a", "an" -> anchor = given ? AssScript.anchor((int) number, name.equals("a")) : anchor;
      case "pos" -> place(value);
      case "move" -> {
        place(value);
        leftOut.add("\\move");
      }
      case "p" -> {
        drawing = given && number != 0;
        leftOut.add("\\p");
      }
      case "fe", "q", "2c", "2a" -> {}
      default -> leftOut.add("\\" + name);
    }
  }

  private void place(String arguments) {
    String[] numbers = arguments.replace("(", "").split(",", -1);
    if (numbers.length >= 2 && Double.isNaN(x)) {
      x = script.scaleX * AssScript.number(numbers[0], 0);
      y = script.scaleY * AssScript.number(numbers[1], 0);
    }
  }

  private static int tinted(int now, String value, int usual) {
    return (now & 0xff000000) | (AssScript.color(value, usual) & 0xffffff);
  }

  /** An alpha is written where a colour has its red. */
  private static int faded(int now, String value, int usual) {
    return (now & 0xffffff)
        | (value.isEmpty() ? usual & 0xff000000 : ~AssScript.color(value, 0) >> 16 << 24);
  }
}
