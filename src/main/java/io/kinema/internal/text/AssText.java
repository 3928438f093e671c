package io.kinema.internal.text;

import java.util.function.Consumer;
import java.util.regex.MatchResult;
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
    StringBuilder all = new StringBuilder();
    boolean[] drawing = {false};
    Consumer<MatchResult> setMode = mode -> drawing[0] = !mode.group(1).matches("0+");
    read(
        fields[fields.length - 1],
        block -> DRAWING.matcher(block).results().forEach(setMode),
        words -> all.append(drawing[0] ? "" : words));
    return all.toString().strip();
  }

  /** Passes on the contents of a text's override blocks and the words between them, in order. */
  public static void read(String text, Consumer<String> onBlock, Consumer<String> onWords) {
    StringBuilder words = new StringBuilder();
    for (int at = 0; at <= text.length(); at++) {
      char unit = at < text.length() ? text.charAt(at) : '{';
      char next = at + 1 < text.length() ? text.charAt(at + 1) : ' ';
      int blockEnd = unit == '{' ? text.indexOf('}', at) : -1;
      if ((blockEnd > 0 || at == text.length()) && !words.isEmpty()) {
        onWords.accept(words.toString());
        words.setLength(0);
      }
      if (blockEnd > 0) {
        onBlock.accept(text.substring(at + 1, blockEnd));
        at = blockEnd;
      } else if (unit == '\\' && "Nnh{}\u2060".indexOf(next) >= 0) {
        words.append(
            switch (next) {
              case 'N', 'n' -> '\n';
              case 'h' -> '\u00a0';
              case '\u2060' -> '\\';
              default -> next;
            });
        at++;
      } else if (unit != '\u2060') {
        words.append(unit);
      }
    }
  }
}
