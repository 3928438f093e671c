package io.kinema.internal.io;

import static org.bytedeco.ffmpeg.global.avformat.avio_closep;

import io.kinema.internal.Closing;
import io.kinema.internal.Options;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.bytedeco.javacpp.PointerPointer;

/**
 * Checks the servers that FFmpeg connects to: that a redirect keeps to the allowed protocols, and
 * that a server named by its IP address has a certificate for that address. FFmpeg checks only
 * names, so the latter takes a connection of its own.
 */
public final class AddressCheck {
  private static final Map<String, Integer> PORTS =
      Map.of("https", 443, "rtmps", 443, "rtmpts", 443, "rtsps", 322, "gophers", 70);
  private static final Pattern NUMERIC =
      Pattern.compile(
          "(?i)\\b(https|rtmps|rtmpts|rtsps|gophers|tls)://(?:[^/?#]*@)?(\\[[^]]*]|(?:0x\\p{XDigit}*|\\d+)(?:\\.(?:0x\\p{XDigit}*|\\d+))*)(?::(\\d{1,5}))?(?:[/?#]|$)");

  private final Endpoint endpoint;
  private final boolean verifiesTls;
  private final Watchdog watchdog;
  private final Set<String> passed = new HashSet<>();

  public AddressCheck(Endpoint endpoint, boolean verifiesTls, Watchdog watchdog) {
    this.endpoint = endpoint;
    this.verifiesTls = verifiesTls;
    this.watchdog = watchdog;
  }

  /** Tells whether a URL is bare TLS to an IP address, whose listener may take only one client. */
  static boolean isBareAddress(String url) {
    return NUMERIC.matcher(url).results().anyMatch(found -> found.group(1).equalsIgnoreCase("tls"));
  }

  /**
   * Checks the URL that has answered the connection in {@code slot}, and closes that if it fails.
   * Returns the URL, or nothing if the protocol does not tell.
   */
  public String verifyRedirect(PointerPointer<?> slot) {
    String reached = Options.get(slot.get(0), "location");
    if (!reached.isEmpty()) {
      Closing.runOrClose(
          () -> avio_closep(slot),
          () -> {
            Protocols.requireAllowed(endpoint, Protocols.scheme(reached));
            verify(reached);
          });
    }
    return reached;
  }

  /** Throws if the URL names an address whose server has no trusted certificate for it. */
  public void verify(String url) {
    Matcher found = NUMERIC.matcher(url);
    if (!verifiesTls || !found.find() || isBareAddress(url)) {
      return;
    }
    String host = found.group(2).replaceAll("[\\[\\]]", "");
    int usualPort = PORTS.getOrDefault(found.group(1).toLowerCase(Locale.ROOT), 443);
    int port = found.group(3) != null ? Integer.parseInt(found.group(3)) : usualPort;
    if (passed.contains(host + " " + port)) {
      return;
    }
    try (Socket plain = new Socket()) {
      SSLSocketFactory factory = Tls.sockets(endpoint);
      watchdog.await(
          () -> {
            plain.connect(new InetSocketAddress(host, port));
            SSLSocket secure = (SSLSocket) factory.createSocket(plain, host, port, true);
            SSLParameters parameters = secure.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            secure.setSSLParameters(parameters);
            secure.startHandshake();
            return secure;
          });
      passed.add(host + " " + port);
    } catch (IOException e) {
      throw watchdog.failed(e, "verify the certificate of " + host + " for " + endpoint.name());
    }
  }
}
