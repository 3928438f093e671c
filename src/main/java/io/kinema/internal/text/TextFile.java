package io.kinema.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.core.InvalidMediaException;
import io.kinema.internal.Errors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decodes a text file as people save them. */
public final class TextFile {
  public static final String NAME_THE_CHARSET =
      "name its encoding, such as windows-1252, with Input.charset(), --charset or -sub_charenc";

  private TextFile() {}

  /** Returns the encoding that a byte-order mark, or the zero bytes of UTF-16, give away. */
  private static Optional<Charset> marked(byte[] bytes) {
    String start = new String(bytes, 0, Math.min(4, bytes.length), ISO_8859_1);
    if (start.equals("\u00ff\u00fe\0\0") || start.equals("\0\0\u00fe\u00ff")) {
      return Optional.of(Charset.forName("UTF-32"));
    } else if (start.startsWith("\u00ef\u00bb\u00bf")) {
      return Optional.of(UTF_8);
    } else if (start.startsWith("\u00ff\u00fe") || start.matches("(?s)[^\0]\0[^\0]\0")) {
      return Optional.of(StandardCharsets.UTF_16LE);
    } else if (start.startsWith("\u00fe\u00ff") || start.matches("(?s)\0[^\0]\0[^\0]")) {
      return Optional.of(StandardCharsets.UTF_16BE);
    }
    return Optional.empty();
  }

  /** Reads a whole file of UTF-8 or UTF-16. */
  public static String read(Path file) {
    try {
      return decode(Files.readAllBytes(file), null, file.toString(), "save it as UTF-8");
    } catch (IOException e) {
      throw Errors.of(e, "read " + file);
    }
  }

  /** Decodes a file's start well enough to recognise its format. */
  public static String glance(byte[] head) {
    return tidy(new String(head, marked(head).orElse(ISO_8859_1)));
  }

  /**
   * Returns the text with {@code \n} for every line end. A legacy code page is never guessed: bytes
   * that fit neither a mark, {@code named} nor UTF-8 are an error that gives their line and {@code
   * remedy}.
   */
  public static String decode(byte[] bytes, @Nullable Charset named, String name, String remedy) {
    Charset charset = marked(bytes).orElse(named == null ? UTF_8 : named);
    CharsetDecoder decoder = charset.newDecoder();
    CharBuffer text = CharBuffer.allocate((int) (bytes.length * decoder.maxCharsPerByte()) + 1);
    boolean failed = decoder.decode(ByteBuffer.wrap(bytes), text, true).isError();
    String decoded = tidy(text.flip().toString());
    if (failed) {
      long line = decoded.chars().filter(unit -> unit == '\n').count() + 1;
      throw new InvalidMediaException(
          "Cannot read %s: line %s is not %s; %s".formatted(name, line, charset, remedy));
    }
    return decoded;
  }

  /** Joined files have byte-order marks midway, and old ones are padded with NUL or Ctrl-Z. */
  private static String tidy(String text) {
    return text.replaceAll("[\ufeff\0\u001a]", "").replaceAll("\r\r?\n|\r", "\n");
  }
}
