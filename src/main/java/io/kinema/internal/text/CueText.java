package io.kinema.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.internal.Escape;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Carries the literal characters of a cue past FFmpeg's subtitle codecs, which pass them on as
 * markup. They travel as control characters, which no cue has, and are then written as their format
 * escapes them. SRT has no escapes, so there an invisible word joiner breaks up what would be read
 * as markup.
 */
public final class CueText {
  private static final String LITERALS = "\\{}<>&";
  private static final char FIRST_MASK = 0x11;
  private static final String JOINER = "\u2060";

  /** An escaped character, an override block, or a character that is markup in some format. */
  private static final Pattern IN_EVENT =
      Pattern.compile("\\\\(\u2060|\\{(?:\\{})?|})|\\{[^}]*}|[<>&]");

  /** The character references of WebVTT that FFmpeg leaves as they are, named ones aside. */
  private static final Pattern REFERENCE =
      Pattern.compile("&(?:#(\\d{1,7})|#[xX](\\p{XDigit}{1,6})|(quot|apos));");

  private CueText() {}

  /** Returns the bytes of a reference's character in UTF-8, or its mask. */
  private static String resolve(MatchResult reference) {
    if (reference.group(3) != null) {
      return reference.group(3).equals("quot") ? "\"" : "'";
    }
    String decimal = reference.group(1);
    int point =
        decimal != null ? Integer.parseInt(decimal) : Integer.parseInt(reference.group(2), 16);
    String text =
        point >= ' ' && Character.isValidCodePoint(point) ? Character.toString(point) : "\ufffd";
    return LITERALS.contains(text)
        ? mask(text.charAt(0))
        : new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  /** Masks the literal characters of an ASS event, before it is encoded as {@code codec}. */
  public static String mask(String event, String codec) {
    if (!isMasked(codec)) {
      return event;
    }
    return IN_EVENT.matcher(event.replace("\\h", "\u00a0")).replaceAll(CueText::maskMatch);
  }

  private static String maskMatch(MatchResult found) {
    String text = found.group();
    char literal = text.charAt(found.group(1) == null || found.group(1).equals(JOINER) ? 0 : 1);
    return Matcher.quoteReplacement(text.startsWith("{") ? text : mask(literal));
  }

  /** Turns the masks in an encoded cue into its format's own spelling. */
  public static byte[] escape(byte[] packet, String codec) {
    if (!isMasked(codec)) {
      return packet;
    }
    if (codec.equals("mov_text")) {
      return inTimedText(packet, text -> unmask(text, String::valueOf));
    }
    // An empty line would end the cue.
    String text = new String(packet, UTF_8).replaceAll("(?<=\n)(?=\r?\n)", JOINER);
    if (codec.equals("webvtt")) {
      Map<Character, String> entities = Map.of('<', "&lt;", '>', "&gt;", '&', "&amp;");
      return unmask(text, unit -> entities.getOrDefault(unit, unit.toString())).getBytes(UTF_8);
    }
    String markup =
        String.join(
            "|",
            mask('\\') + "(?=[Nnh" + mask('{') + mask('}') + "}])",
            mask('{') + "(?=" + mask('\\') + "|\\\\|[A-Za-z]:)",
            mask('<') + "(?=[^\n]*[>" + mask('>') + "])",
            "\\d:\\d[^\n]*?-(?=-?\\h?" + mask('>') + ")");
    return unmask(text.replaceAll(markup, "$0" + JOINER), String::valueOf).getBytes(UTF_8);
  }

  /** Masks what is plain text in a packet's format, but a decoder would pass on as ASS markup. */
  public static byte[] maskPacket(byte[] packet, String codec) {
    return switch (codec) {
      case "subrip" ->
          new String(packet, ISO_8859_1)
              .replaceAll("\\{(?!\\\\|[A-Za-z]:)", mask('{'))
              .replaceAll("\\\\(?![^{]*}|N|\u00e2\u0081\u00a0)", mask('\\'))
              .getBytes(ISO_8859_1);
      case "webvtt" ->
          REFERENCE
              .matcher(new String(packet, ISO_8859_1))
              .replaceAll(found -> Matcher.quoteReplacement(resolve(found)))
              .getBytes(ISO_8859_1);
      case "mov_text" ->
          inTimedText(
              packet,
              text ->
                  text.replace("\\", mask('\\'))
                      .replaceAll("\\{(?!" + mask('\\') + "an\\d})", mask('{'))
                      .replace("{" + mask('\\'), "{\\"));
      default -> packet;
    };
  }

  /** Turns the masks in a decoded event into ASS's escapes. */
  public static String unmaskEvent(String event) {
    return unmask(event, literal -> Escape.assText(String.valueOf(literal)));
  }

  private static boolean isMasked(String codec) {
    return codec.matches("subrip|webvtt|mov_text");
  }

  private static String mask(char literal) {
    return Character.toString(FIRST_MASK + LITERALS.indexOf(literal));
  }

  private static String unmask(String text, Function<Character, String> spelling) {
    String result = text;
    for (int i = 0; i < LITERALS.length(); i++) {
      result = result.replace(mask(LITERALS.charAt(i)), spelling.apply(LITERALS.charAt(i)));
    }
    return result;
  }

  /** Changes single bytes of an MP4 cue's text, which lies between its length and its styles. */
  private static byte[] inTimedText(byte[] packet, UnaryOperator<String> change) {
    int length =
        packet.length < 2 ? 0 : Math.min(packet.length - 2, ByteBuffer.wrap(packet).getChar());
    if (length == 0) {
      return packet;
    }
    byte[] text = change.apply(new String(packet, 2, length, ISO_8859_1)).getBytes(ISO_8859_1);
    return ByteBuffer.wrap(packet.clone()).put(2, text).array();
  }
}
