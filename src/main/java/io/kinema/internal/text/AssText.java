package io.kinema.internal.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the words out of an ASS dialogue event. */
public final class AssText {
  private static final int FIELDS = 9;
  private static final Pattern DRAWING = Pattern.compile("\\\\p(\\d+)");

  private AssText() {}

  /**
   * Returns the event's text without override tags, drawings, and the word joiners that keep text
   * from being markup.
   */
  public static String plain(String event) {
    String[] fields = event.split(",", FIELDS);
    String text = fields[fields.length - 1];
    StringBuilder words = new StringBuilder();
    boolean drawing = false;
    for (int at = 0; at < text.length(); at++) {
      char unit = text.charAt(at);
      char next = at + 1 < text.length() ? text.charAt(at + 1) : ' ';
      int tagEnd = unit == '{' ? text.indexOf('}', at) : -1;
      if (tagEnd > 0) {
        for (Matcher mode = DRAWING.matcher(text.substring(at, tagEnd)); mode.find(); ) {
          drawing = !mode.group(1).matches("0+");
        }
        at = tagEnd;
      } else if (unit == '\\' && "Nnh{}\u2060".indexOf(next) >= 0) {
        words.append(
            switch (next) {
              case 'N', 'n' -> '\n';
              case 'h' -> '\u00a0';
              case '\u2060' -> '\\';
              default -> next;
            });
        at++;
      } else if (!drawing && unit != '\u2060') {
        words.append(unit);
      }
    }
    return words.toString().strip();
  }
}
