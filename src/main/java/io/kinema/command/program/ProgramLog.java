package io.kinema.command.program;

import io.kinema.command.listing.Listing;
import io.kinema.internal.Log;
import io.kinema.internal.LogPhrase;
import io.kinema.internal.Settings;
import java.io.OutputStream;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The standard error of ffmpeg and ffprobe, under their {@code -loglevel}. For any thread. */
final class ProgramLog {
  private static final List<String> LEVELS =
      List.of("quiet", "panic", "fatal", "error", "warning", "info", "verbose", "debug", "trace");
  private static final Pattern FLAG = Pattern.compile("\\G([+-]?)(repeat|level|time|datetime)");

  /** The source of a line, such as {@code [h264 @ 0x55d0c8a4] }. */
  private static final Pattern CONTEXT = Pattern.compile("(\\[[^]]* @ \\w+] ){0,2}");

  final int level;
  private final OutputStream stream;
  private final Set<String> flags = new HashSet<>();
  private String last = "";
  private int repeats;
  private boolean midLine;

  /** {@code setting} is as in {@code repeat+level+info}. */
  ProgramLog(OutputStream stream, Optional<String> setting) {
    this.stream = stream;
    String text = setting.orElse("+info");
    // A setting that starts without a sign replaces the usual one, which folds repeats.
    if (!text.matches("[+-]\\D.*")) {
      flags.add("repeat");
    }
    int end = 0;
    for (Matcher flag = FLAG.matcher(text); flag.find(); end = flag.end()) {
      if (flag.group(1).equals("-")) {
        flags.remove(flag.group(2));
      } else {
        flags.add(flag.group(2));
      }
    }
    String name = text.substring(end).replaceFirst("^\\+", "");
    boolean numeric = name.matches("-?\\d{1,3}");
    int place = LEVELS.indexOf(name.isEmpty() ? "info" : name);
    Settings.require(
        numeric || place >= 0, "There is no log level '%s'; there are %s", text, LEVELS);
    level = numeric ? Integer.parseInt(name) : 8 * (place - 1);
  }

  void banner(String program, Section global) {
    if (!global.isOn("hide_banner") && level >= Log.INFO) {
      say(Log.INFO, String.join("\n  ", Listing.version(program)));
    }
  }

  /** Writes lines of Kinema's own. */
  void say(int severity, String lines) {
    lines.lines().forEach(line -> print(severity, line));
  }

  void relay(Log.Line line) {
    if (!LogPhrase.OPENH264_REMARK.isIn(line.text())) {
      print(line.level(), line.addressed());
    }
  }

  private synchronized void print(int severity, String line) {
    if (severity > level) {
      return;
    }
    if (line.equals(last) && !line.isEmpty() && !flags.contains("repeat")) {
      repeats++;
      return;
    }
    write(prefixed(severity, line.replaceAll("[\\p{Cc}&&[^\n\t]]", "?")) + "\n");
    last = line;
  }

  /**
   * Writes the statistics, which the next line overwrites unless they are the last. {@code -stats}
   * asks for them at any level.
   */
  synchronized void status(String line, boolean isLast) {
    write((level >= Log.INFO ? prefixed(Log.INFO, line) : line) + (isLast ? "    \n" : "    \r"));
  }

  private String prefixed(int severity, String line) {
    Matcher context = CONTEXT.matcher(line);
    int start = context.lookingAt() ? context.end() : 0;
    String label = LEVELS.get(Math.max(0, Math.min(LEVELS.size() - 1, severity / 8 + 1)));
    String tag = flags.contains("level") ? "[" + label + "] " : "";
    String clock =
        flags.contains("datetime")
            ? now("yyyy-MM-dd HH:mm:ss.SSS ")
            : flags.contains("time") ? now("HH:mm:ss.SSS ") : "";
    return clock + line.substring(0, start) + tag + line.substring(start);
  }

  private static String now(String pattern) {
    return LocalDateTime.now(ZoneId.systemDefault())
        .format(DateTimeFormatter.ofPattern(pattern, Locale.ROOT));
  }

  private void write(String text) {
    String folded = repeats == 0 ? "" : "    Last message repeated " + repeats + " times\n";
    repeats = 0;
    last = "";
    midLine = text.endsWith("\r");
    Invocation.print(stream, folded + text);
  }

  /** Ends a line that is still open. */
  synchronized void finish() {
    if (midLine || repeats > 0) {
      write(midLine && repeats == 0 ? "\n" : "");
    }
  }
}
