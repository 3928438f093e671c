package io.kinema.internal.io;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Makes FFmpeg, which by default trusts anyone, verify peers against the JVM's trust store. */
public final class Tls {
  /** FFmpeg reads authorities only from a file: one per distinct set, kept until the JVM exits. */
  private static final Map<List<Certificate>, Path> FILES = new ConcurrentHashMap<>();

  private static volatile @Nullable List<Certificate> trustStore;

  private Tls() {}

  /** Returns the options that turn verification on, if this endpoint could come to use TLS. */
  public static Map<String, String> options(Endpoint endpoint) {
    boolean mayUseTls =
        endpoint.url().matches("(?is).*\\b(https?|tls|rtmps|rtmpts|rtsps|gophers)://.*")
            || (endpoint instanceof InputSpec input && input.followReferences());
    boolean listens =
        !endpoint.options().getOrDefault("listen", "0").equals("0")
            || endpoint.url().matches(".*[?&]listen(=[1-9].*|&.*)?");
    if (!mayUseTls || listens || !endpoint.policy().verifyTls()) {
      return Map.of();
    }
    // Nothing checks the address of such a peer, so any server's certificate from a public
    // authority would pass. Those authorities are therefore not trusted here.
    boolean bare = AddressCheck.isBareAddress(endpoint.url());
    String named = endpoint.options().get("ca_file");
    if (bare && endpoint.policy().extraAuthorities().isEmpty() && named == null) {
      throw new UnsupportedMediaException(
          "Cannot open %s: FFmpeg cannot match a certificate to an IP address; use a host name, trust() its own certificate, or insecure()"
              .formatted(endpoint.name()));
    }
    try {
      String file = named != null ? named : fileOf(authorities(endpoint, !bare)).toString();
      return Map.of("tls_verify", "1", "ca_file", file);
    } catch (IOException | GeneralSecurityException e) {
      throw Errors.of(e, "read the trusted certificates for " + endpoint.name());
    }
  }

  /** Returns what makes the JDK's own connections trust the same authorities. */
  public static SSLSocketFactory sockets(Endpoint endpoint) throws IOException {
    try {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate authority : authorities(endpoint, true)) {
        store.setCertificateEntry("authority-" + store.size(), authority);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context.getSocketFactory();
    } catch (GeneralSecurityException e) {
      throw new IOException(e);
    }
  }

  private static List<Certificate> authorities(Endpoint endpoint, boolean withTrustStore)
      throws IOException, GeneralSecurityException {
    List<Certificate> trusted = new ArrayList<>(withTrustStore ? trustStore() : List.of());
    String named = endpoint.options().get("ca_file");
    List<Path> extra = endpoint.policy().extraAuthorities();
    for (Path file : named == null ? extra : Immutable.with(extra, Path.of(named))) {
      try (InputStream in = Files.newInputStream(file)) {
        trusted.addAll(CertificateFactory.getInstance("X.509").generateCertificates(in));
      }
    }
    return trusted;
  }

  private static List<Certificate> trustStore() throws GeneralSecurityException {
    List<Certificate> known = trustStore;
    if (known == null) {
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init((KeyStore) null);
      known = new ArrayList<>();
      for (TrustManager manager : factory.getTrustManagers()) {
        if (manager instanceof X509TrustManager x509) {
          known.addAll(List.of(x509.getAcceptedIssuers()));
        }
      }
      trustStore = known;
    }
    return known;
  }

  private static Path fileOf(List<Certificate> trusted)
      throws IOException, GeneralSecurityException {
    Path file = FILES.get(trusted);
    if (file == null || !Files.exists(file)) {
      StringBuilder pem = new StringBuilder();
      Base64.Encoder base64 = Base64.getMimeEncoder(64, new byte[] {'\n'});
      for (Certificate certificate : trusted) {
        pem.append("-----BEGIN CERTIFICATE-----\n")
            .append(base64.encodeToString(certificate.getEncoded()))
            .append("\n-----END CERTIFICATE-----\n");
      }
      file = Files.writeString(Files.createTempFile("kinema-", ".pem"), pem);
      file.toFile().deleteOnExit();
      FILES.put(trusted, file);
    }
    return file;
  }
}
