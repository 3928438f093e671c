package io.kinema.internal.io;

import static org.bytedeco.ffmpeg.global.avformat.avio_enum_protocols;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Settings;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/** Which of FFmpeg's protocols an input or output may use. */
public final class Protocols {
  private static final Pattern SCHEME = Pattern.compile("^([a-zA-Z][a-zA-Z0-9+.-]+)[:,]");
  private static final String WEB = "http,https,tcp,tls,httpproxy";

  /** For each network scheme, its related and underlying protocols. None reads a local file. */
  private static final Map<String, String> FAMILIES = new HashMap<>();

  static {
    String rtmp = "rtmp,rtmps,rtmpt,rtmpe,rtmpte,rtmpts";
    family("http,https", WEB + ",crypto,data");
    family("icecast", "icecast," + WEB);
    family(rtmp, rtmp + ",ffrtmpcrypt,ffrtmphttp," + WEB);
    family("rtsp,rtsps", "rtsp,rtsps,rtp,srtp,udp," + WEB);
    family("rtp", "rtp,udp");
    family("srtp", "srtp,rtp,udp");
    family("ftp", "ftp,tcp");
    family("tls", "tls,tcp,httpproxy");
    family("mmsh", "mmsh," + WEB);
    family("mmst", "mmst,tcp");
    family("gopher", "gopher,tcp");
    family("gophers", "gophers,gopher,tcp,tls");
    List.of("tcp", "udp", "udplite", "srt", "unix").forEach(alone -> family(alone, alone));
  }

  /** What a local playlist or session description may refer to, once the user allows that. */
  private static final String REFERENCES = "file,crypto,data,rtp,srtp,udp," + WEB;

  /** Protocols that only carry others, so allowing a scheme allows them beneath it. */
  private static final Set<String> CARRIERS =
      Set.of("tcp", "tls", "udp", "rtp", "httpproxy", "crypto", "ffrtmpcrypt", "ffrtmphttp");

  private Protocols() {}

  private static void family(String schemes, String protocols) {
    List.of(schemes.split(",", -1)).forEach(scheme -> FAMILIES.put(scheme, protocols));
  }

  /** Returns the file that one of FFmpeg's URLs names, with or without {@code file:} before it. */
  public static Path file(String url) {
    return Path.of(url.replaceFirst("^file:", ""));
  }

  /** Returns the scheme in lower case; a plain file name has {@code file}. */
  public static String scheme(String url) {
    Matcher scheme = SCHEME.matcher(url);
    boolean found =
        scheme.find() && (scheme.group().endsWith(":") || scheme.group(1).equals("subfile"));
    return found ? scheme.group(1).toLowerCase(Locale.ROOT) : "file";
  }

  /** Tells whether a URL reaches the network, directly or in a wrapper such as {@code cache:}. */
  public static boolean isNetwork(String url) {
    String scheme = scheme(url);
    return FAMILIES.containsKey(scheme)
        || (!scheme.equals("file")
            && FAMILIES.keySet().stream().anyMatch(inner -> url.contains(inner + "://")));
  }

  /**
   * Returns a URI as FFmpeg takes it. Refuses a scheme that is neither a network's nor {@code
   * data}, as a URL from a stranger may have.
   */
  public static String plainUrl(URI uri, String alternative) {
    Settings.require(
        uri.isAbsolute(), "The URI of %s has no scheme; use a Path for a file", uri.getPath());
    String url =
        uri.getScheme().toLowerCase(Locale.ROOT)
            + uri.toASCIIString().substring(uri.getScheme().length());
    String scheme = scheme(url);
    if (!FAMILIES.containsKey(scheme)
        && !scheme.equals("data")
        && (names(false).contains(scheme) || names(true).contains(scheme))) {
      throw new IllegalArgumentException(
          "The protocol " + scheme + " can reach local files, so it needs " + alternative);
    }
    return url;
  }

  /** Throws unless the endpoint's own scheme passes its lists. */
  public static void requireAllowed(Endpoint endpoint) {
    if (endpoint.path() != null || !endpoint.url().isEmpty()) {
      requireAllowed(endpoint, endpoint.path() != null ? "file" : scheme(endpoint.url()));
    }
  }

  static void requireAllowed(Endpoint endpoint, String scheme) {
    if (!endpoint.policy().permits(scheme)) {
      throw new UnsupportedMediaException(
          "Cannot open %s: the protocol %s is not allowed by allowProtocols() or denyProtocols()"
              .formatted(endpoint.name(), scheme));
    }
  }

  /** Throws unless this build has the URL's protocol. */
  public static void requirePresent(Endpoint endpoint, boolean output) {
    String scheme = scheme(endpoint.url()).replaceFirst("\\+.*", "");
    if (!scheme.startsWith("rtsp") && !scheme.equals("sap") && !names(output).contains(scheme)) {
      throw new UnsupportedMediaException(
          "Cannot open %s: this build of FFmpeg has no protocol '%s' for %s. A java.nio file system for it works through a Path; a file with a colon in its name needs 'file:' in front."
              .formatted(endpoint.name(), scheme, output ? "output" : "input"));
    }
  }

  /** Returns the options that confine an input to the protocols it may use. */
  public static Map<String, String> confine(InputSpec input) {
    return confine(
        input,
        switch (input.kind()) {
          case TRUSTED_URL, DEVICE -> "";
          case URL -> FAMILIES.getOrDefault(scheme(input.url()), "data");
          case SEQUENCE -> "file";
          default -> input.followReferences() ? REFERENCES : "none";
        });
  }

  /** Returns the options that confine an output to the protocols it may use. */
  public static Map<String, String> confine(OutputSpec output) {
    boolean confined = output.kind() == OutputSpec.Kind.URL;
    return confine(output, confined ? FAMILIES.getOrDefault(scheme(output.url()), "none") : "");
  }

  /** {@code possible} lists what suits the endpoint's kind; empty is anything. */
  private static Map<String, String> confine(Endpoint endpoint, String possible) {
    Map<String, String> options = new LinkedHashMap<>();
    NetworkPolicy policy = endpoint.policy();
    String allowed = policy.allowed().isEmpty() ? possible : narrow(possible, policy.allowed());
    if (!allowed.isEmpty()) {
      options.put("protocol_whitelist", allowed);
    }
    if (!policy.denied().isEmpty()) {
      // After a redirect, the http protocol speaks HTTPS itself, on top of tls.
      boolean deniesTls =
          policy.denied().contains("https") && scheme(endpoint.url()).equals("http");
      options.put(
          "protocol_blacklist", String.join(",", policy.denied()) + (deniesTls ? ",tls" : ""));
    }
    return options;
  }

  /** Keeps those of the possible protocols that are allowed, or that carry an allowed one. */
  private static String narrow(String possible, Set<String> allowed) {
    Set<String> usable = new TreeSet<>(allowed);
    for (String scheme : allowed) {
      for (String beneath : FAMILIES.getOrDefault(scheme, "").split(",", -1)) {
        if (CARRIERS.contains(beneath) || (beneath.equals("http") && scheme.equals("icecast"))) {
          usable.add(beneath);
        }
      }
    }
    if (!possible.isEmpty()) {
      usable.retainAll(List.of(possible.split(",", -1)));
    }
    return usable.isEmpty() ? "none" : String.join(",", usable);
  }

  /** Returns the protocols that this build reads or writes. */
  public static List<String> names(boolean output) {
    Natives.load();
    List<String> names = new ArrayList<>();
    Pointer position = new Pointer();
    for (BytePointer name; (name = avio_enum_protocols(position, output ? 1 : 0)) != null; ) {
      names.add(Memory.text(name));
    }
    return List.copyOf(names);
  }
}
