package io.kinema.internal;

import java.net.URL;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Removes passwords, tokens and stream keys from the URLs in a text. */
public final class Secrets {
  private static final String HIDDEN = "***";
  private static final Pattern URL =
      Pattern.compile(
          "\\b([a-zA-Z][a-zA-Z0-9+]*)://((?:[^\\s/]*@)?[^\\s'\"]*+(?:['\"][\\w%!$@][^\\s'\"]*+)*+)");

  /**
   * A host is never followed by a colon and anything but its port, so this is a password with a
   * bare / or ?.
   */
  private static final Pattern UNESCAPED_USER =
      Pattern.compile("^[^\\[/?@:]*:\\d*+[^/?@][^/?@]*[/?][^@]*@");

  private static final Pattern URL_AS_FILE = Pattern.compile("^([a-z][a-z0-9]+):/+");
  private static final Pattern QUERY_VALUE = Pattern.compile("(^|&)([^=&]*=)?[^&]*");

  private Secrets() {}

  /** Hides the user, the query's values and any RTMP stream key of each URL in a text. */
  public static String hide(String text) {
    String hidden = hideUrls(text);
    // Most texts name no option, and a short run need not compile the log's phrases for them.
    return hidden.contains("option ")
        ? LogPhrase.SECRET_OPTION_VALUE.matcher(hidden).replaceAll("$1" + HIDDEN)
        : hidden;
  }

  /**
   * Returns a file's name for messages. If a URL was passed as a file, Path has dropped one of its
   * slashes; that is put back, and the secrets are hidden.
   */
  public static String fileName(Path file) {
    String name = file.toString();
    return name.contains(":/") ? hide(URL_AS_FILE.matcher(name).replaceFirst("$1://")) : name;
  }

  private static String hideUrls(String text) {
    if (!text.contains("://")) {
      return text;
    }
    return URL.matcher(text)
        .replaceAll(url -> Matcher.quoteReplacement(hide(url.group(1), url.group(2))));
  }

  private static String hide(String scheme, String afterScheme) {
    String rest = UNESCAPED_USER.matcher(afterScheme).replaceFirst("@");
    int queryAt = rest.indexOf('?');
    String address = queryAt < 0 ? rest : rest.substring(0, queryAt);
    int pathAt = address.indexOf('/');
    int userEnd = address.lastIndexOf('@', pathAt < 0 ? address.length() : pathAt);
    if (userEnd >= 0) {
      address = HIDDEN + address.substring(userEnd);
    }
    if (scheme.toLowerCase(Locale.ROOT).startsWith("rtmp") && pathAt >= 0) {
      address = address.substring(0, address.lastIndexOf('/') + 1) + HIDDEN;
    }
    if (queryAt >= 0) {
      address += "?" + QUERY_VALUE.matcher(rest.substring(queryAt + 1)).replaceAll("$1$2" + HIDDEN);
    }
    return scheme + "://" + address;
  }
}
