package io.kinema.batch.json;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The members of one JSON object. Texts have their values; others are only known to exist. */
public record JsonObject(Map<String, Optional<String>> members) {
  private static final Pattern TOKEN =
      Pattern.compile("\\G\\s*+(\"(?:[^\"\\\\]++|\\\\.)*+\"|[\\[\\]{}:,]|[-+.\\w]++)");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|(.))");

  /** Empty if the text is no object, or is cut short. */
  public static Optional<JsonObject> parse(String text) {
    Map<String, Optional<String>> members = new HashMap<>();
    if (!text.stripLeading().startsWith("{")) {
      return Optional.empty();
    }
    List<String> tokens = TOKEN.matcher(text).results().map(token -> token.group(1)).toList();
    int depth = 0;
    for (int at = 0; at < tokens.size(); at++) {
      String token = tokens.get(at);
      if (depth == 1 && at > 1 && tokens.get(at - 1).equals(":")) {
        unquote(tokens.get(at - 2)).ifPresent(name -> members.put(name, unquote(token)));
      }
      switch (token) {
        case "{", "[" -> depth++;
        case "}", "]" -> depth--;
        default -> {}
      }
      if (depth == 0) {
        return Optional.of(new JsonObject(members));
      }
    }
    return Optional.empty();
  }

  public boolean has(String name) {
    return members.containsKey(name);
  }

  public Optional<String> text(String name) {
    return members.getOrDefault(name, Optional.empty());
  }

  private static Optional<String> unquote(String token) {
    if (!token.startsWith("\"")) {
      return Optional.empty();
    }
    String inside = token.substring(1, token.length() - 1);
    return Optional.of(ESCAPE.matcher(inside).replaceAll(JsonObject::unescape));
  }

  private static String unescape(MatchResult escape) {
    if (escape.group(1) != null) {
      return Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16)));
    }
    return Matcher.quoteReplacement(
        "bfnrt".contains(escape.group(2)) ? escape.group().translateEscapes() : escape.group(2));
  }
}
