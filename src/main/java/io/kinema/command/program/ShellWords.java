package io.kinema.command.program;

import io.kinema.internal.Secrets;
import io.kinema.internal.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Splits a line into words as a POSIX shell would, without expanding anything. */
public final class ShellWords {
  private static final String SECRET_FLAG =
      "-.*(headers|cookies|pass(word|phrase)|key|_params|playpath|srt_streamid|authorization).*";

  private ShellWords() {}

  /** Splits a line that may start with the program's name, and leaves that out. */
  public static List<String> argumentsOf(String program, String line) {
    List<String> words = split(line);
    return !words.isEmpty() && words.get(0).matches("(.*[/\\\\])?" + program + "(\\.exe)?")
        ? words.subList(1, words.size())
        : words;
  }

  /** Joins words for {@code toString}, without their secrets. */
  public static String shown(String program, List<String> words) {
    StringJoiner line = new StringJoiner(" ", program + " ", "; run() runs it");
    String previous = "";
    for (String word : words) {
      line.add(previous.matches(SECRET_FLAG) ? "***" : Secrets.hide(word));
      previous = word;
    }
    return line.toString();
  }

  static List<String> split(String line) {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    boolean inWord = false;
    char quote = 0;
    for (int at = 0; at < line.length(); at++) {
      char unit = line.charAt(at);
      char next = at + 1 < line.length() ? line.charAt(at + 1) : 0;
      if (unit == '\\' && quote != '\'' && (next == '\n' || line.startsWith("\r\n", at + 1))) {
        at += next == '\n' ? 1 : 2;
      } else if (unit == '\\'
          && next != 0
          && (quote == 0 || (quote == '"' && "\"\\$`".indexOf(next) >= 0))) {
        word.append(line.charAt(++at));
        inWord = true;
      } else if (quote != 0 ? unit == quote : unit == '"' || unit == '\'') {
        quote = quote == 0 ? unit : 0;
        inWord = true;
      } else if (quote != 0 || !Character.isWhitespace(unit)) {
        if (quote == 0 && !inWord) {
          refuseShellSyntax(line.substring(at, Math.min(line.length(), at + 12)));
        }
        word.append(unit);
        inWord = true;
      } else if (inWord) {
        words.add(word.toString());
        word.setLength(0);
        inWord = false;
      }
    }
    Settings.require(quote == 0, "The line has a %s that is never closed", quote);
    if (inWord) {
      words.add(word.toString());
    }
    return words;
  }

  private static void refuseShellSyntax(String ahead) {
    Settings.require(
        !ahead.matches("(?s)(\\|\\|?|&&|[12]?>>?|<)(\\s.*)?|2>&1.*|[12]?>/.*"),
        "The line has shell syntax at '%s'; no shell runs it, so use stdin() and stdout() for pipes",
        ahead);
  }
}
