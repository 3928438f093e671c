package io.kinema.internal.text;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.internal.Settings;
import io.kinema.internal.Spelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A stream specifier in ffmpeg's syntax, such as {@code a:1}, {@code #0x100} or {@code
 * s:m:language:fra}.
 */
public final class Specifier {
  /**
   * What a specifier can ask of a stream. {@code groups} holds keys such as {@code p:1} and {@code
   * g:0}.
   */
  public record Candidate(
      MediaType type,
      int id,
      Map<String, String> tags,
      Set<Disposition> dispositions,
      Set<String> groups,
      boolean usable) {}

  private static final String NUMBER = "(0x\\p{XDigit}{1,7}|\\d{1,9})";
  private static final Pattern PART =
      Pattern.compile(
          "\\G(?:([vVasdt])|([pg]):"
              + NUMBER
              + "|(?:#|i:)"
              + NUMBER
              + "|disp:([a-z_+]+)|m:((?:[^:\\\\]|\\\\.)+)(?::(.*))?|(u)|"
              + NUMBER
              + "$)(?::|$)");

  private final List<Predicate<Candidate>> tests = new ArrayList<>();
  private int position = -1;

  private Specifier() {}

  /** Parses a specifier; the empty one matches every stream. */
  public static Specifier parse(String text) {
    Specifier specifier = new Specifier();
    Matcher part = PART.matcher(text);
    for (int at = 0; at < text.length(); at = part.end()) {
      Settings.require(
          part.find(),
          "'%s' is no stream specifier; those look like v, a:1, 2, #0x100 or s:m:language:fra",
          text);
      specifier.add(part);
    }
    return specifier;
  }

  private void add(Matcher part) {
    if (part.group(1) != null) {
      char letter = part.group(1).charAt(0);
      MediaType type =
          switch (letter) {
            case 'a' -> MediaType.AUDIO;
            case 'd' -> MediaType.DATA;
            case 's' -> MediaType.SUBTITLE;
            case 't' -> MediaType.ATTACHMENT;
            default -> MediaType.VIDEO;
          };
      tests.add(stream -> stream.type() == type);
      tests.add(
          stream -> letter != 'V' || !stream.dispositions().contains(Disposition.ATTACHED_PIC));
    } else if (part.group(2) != null) {
      String group = part.group(2) + ":" + number(part.group(3));
      tests.add(stream -> stream.groups().contains(group));
    } else if (part.group(4) != null) {
      int id = number(part.group(4));
      tests.add(stream -> stream.id() == id);
    } else if (part.group(5) != null) {
      List<Disposition> wanted =
          Arrays.stream(part.group(5).split("\\+", -1)).map(Specifier::disposition).toList();
      tests.add(stream -> stream.dispositions().containsAll(wanted));
    } else if (part.group(6) != null) {
      String key = unescape(part.group(6));
      String value = part.group(7) == null ? null : unescape(part.group(7));
      Predicate<Map.Entry<String, String>> wanted =
          tag ->
              tag.getKey().equalsIgnoreCase(key) && (value == null || value.equals(tag.getValue()));
      tests.add(stream -> stream.tags().entrySet().stream().anyMatch(wanted));
    } else if (part.group(8) != null) {
      tests.add(Candidate::usable);
    } else {
      position = number(part.group(9));
    }
  }

  private static int number(String text) {
    return text.startsWith("0x") ? Integer.parseInt(text.substring(2), 16) : Integer.parseInt(text);
  }

  private static String unescape(String text) {
    return text.replaceAll("\\\\(.)", "$1");
  }

  public static Disposition disposition(String name) {
    List<String> names = Arrays.stream(Disposition.values()).map(Disposition::toString).toList();
    if (!names.contains(name)) {
      throw new IllegalArgumentException(
          "There is no disposition '" + name + "'" + Spelling.suggest(name, names));
    }
    return Disposition.valueOf(name.toUpperCase(Locale.ROOT));
  }

  /** Returns the indexes of the streams that match. */
  public List<Integer> select(List<Candidate> streams) {
    List<Integer> matches =
        IntStream.range(0, streams.size())
            .filter(i -> tests.stream().allMatch(test -> test.test(streams.get(i))))
            .boxed()
            .toList();
    if (position < 0) {
      return matches;
    }
    return position < matches.size() ? List.of(matches.get(position)) : List.of();
  }
}
