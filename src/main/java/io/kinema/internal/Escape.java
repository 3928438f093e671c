package io.kinema.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.HexFormat;
import java.util.stream.Stream;

/** The one place where users' text is made safe for the syntaxes that Kinema writes. */
public final class Escape {
  private Escape() {}

  /** For the value of a filter's option inside a graph description, which is parsed twice. */
  public static String filterValue(String text) {
    return backslash(optionValue(text), "\\'[],; \t\r\n");
  }

  /** For a value in a {@code key=value:key=value} list. */
  public static String optionValue(String text) {
    return backslash(text, "\\':= \t\r\n");
  }

  /** For the fixed part of a numbered file name pattern. */
  public static String pattern(String text) {
    return text.replace("%", "%%");
  }

  /** For one segment of a URL's path, in a playlist or a WebVTT cue. */
  public static String urlSegment(String text) {
    // The JDK encodes for HTML forms, which differ from RFC 3986 in three characters.
    return URLEncoder.encode(text, UTF_8)
        .replace("+", "%20")
        .replace("*", "%2A")
        .replace("%7E", "~");
  }

  /** Returns one line of an HTTP request's head; a line break in it would start another header. */
  public static String header(String name, String value) {
    Settings.require(
        name.matches("[\\w!#$%&'*+.^`|~-]+")
            && value.chars().noneMatch(unit -> unit < ' ' && unit != '\t'),
        "An HTTP header needs a plain name and a value on one line");
    return name + ": " + value + "\r\n";
  }

  /** Returns a JSON string with its quotes. */
  public static String json(String text) {
    StringBuilder out = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      switch (unit) {
        case '"', '\\' -> out.append('\\').append(unit);
        case '\n' -> out.append("\\n");
        case '\t' -> out.append("\\t");
        default -> out.append(unit < ' ' ? "\\u" + HexFormat.of().toHexDigits(unit) : unit);
      }
    }
    return out.append('"').toString();
  }

  /** For a quoted value in an HLS playlist, which has no escapes: a quote becomes an apostrophe. */
  public static String playlistValue(String text) {
    return line(text).replace('"', '\'');
  }

  /** For text or a quoted value in XML. */
  public static String xml(String text) {
    return line(text)
        .replaceAll("[\\x{fffe}\\x{ffff}]", " ")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  /** For a value between separators. */
  public static String csv(String text, String separator) {
    return Stream.of("\"", "\n", "\r", separator).anyMatch(text::contains)
        ? "\"" + text.replace("\"", "\"\"") + "\""
        : text;
  }

  /** Escapes the given control characters as C does, as well as backslashes and {@code special}. */
  public static String controls(String text, String controls, String special) {
    String escaped = backslash(text, "\\" + special);
    for (int i = 0; i < controls.length(); i++) {
      char letter = "bfnr".charAt("\b\f\n\r".indexOf(controls.charAt(i)));
      escaped = escaped.replace(controls.substring(i, i + 1), "\\" + letter);
    }
    return escaped;
  }

  /** For the name of a shell's variable: each other byte becomes an underscore. */
  public static String shellName(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = bytes[i] > 0 && Character.isLetterOrDigit(bytes[i]) ? bytes[i] : (byte) '_';
    }
    return new String(bytes, UTF_8);
  }

  /** For the text of an ASS event, in which a word joiner takes a backslash's meaning away. */
  public static String assText(String text) {
    return text.replace("\\", "\\\u2060").replace("{", "\\{").replaceAll("\r\n?|\n", "\\\\N");
  }

  /** For one line on a terminal: control characters from a file's tags must not drive it. */
  public static String line(String text) {
    return text.replaceAll("\\p{Cc}+", " ");
  }

  private static String backslash(String text, String special) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      out.append(special.indexOf(unit) >= 0 ? "\\" : "").append(unit);
    }
    return out.toString();
  }
}
