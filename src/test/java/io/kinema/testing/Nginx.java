package io.kinema.testing;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;

/** nginx on loopback: files, redirects, guarded folders, a proxy, three certificates and RTMP. */
public final class Nginx implements AutoCloseable {
  public final int http = Peer.freePort();
  public final int proxy = Peer.freePort();
  public final int https = Peer.freePort();

  /** Its certificate is from the same authority, for another name. */
  public final int wrongName = Peer.freePort();

  /** Its certificate has the right names and signs itself. */
  public final int selfSigned = Peer.freePort();

  public final int rtmp = Peer.freePort();
  public final Path root;
  public final Path home;
  private final Peer process;

  public Nginx(Path home) throws IOException {
    String program = Required.program("nginx");
    Path module = Path.of("/usr/lib/nginx/modules/ngx_rtmp_module.so");
    Required.that(Files.exists(module), "libnginx-mod-rtmp");
    this.home = home;
    root = Files.createDirectories(home.resolve("www"));
    certificate("ca", "DNS:authority.test", false);
    certificate("good", "DNS:localhost,IP:127.0.0.1", true);
    certificate("wrong", "DNS:other.test", true);
    certificate("self", "DNS:localhost,IP:127.0.0.1", false);
    Files.writeString(home.resolve("users"), "ann:{PLAIN}s3cret\n");
    String secure =
        Map.of(https, "good", wrongName, "wrong", selfSigned, "self").entrySet().stream()
            .map(
                server ->
                    "server { listen 127.0.0.1:%d ssl; ssl_certificate %s.pem; ssl_certificate_key %<s.key; rewrite ^/plain/(.*) http://127.0.0.1:%d/$1; }"
                        .formatted(server.getKey(), server.getValue(), http))
            .collect(Collectors.joining("\n"));
    Files.writeString(
        home.resolve("nginx.conf"),
        """
        load_module %s;
        daemon off; master_process off; pid nginx.pid; error_log stderr;
        events {}
        rtmp { access_log off; server { listen 127.0.0.1:%d; application live { live on; } application record { live on; record all; record_path %s; } } }
        http {
          client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
          access_log access.log; root %<s; absolute_redirect off; client_max_body_size 0;
          server {
            listen 127.0.0.1:%d;
            location / { dav_methods PUT; }
            location ~ ^/moved/(.*) { return 302 /$1; }
            location ~ ^/secure/(\\d+)/(.*) { return 302 https://localhost:$1/$2; }
            location ~ ^/numeric/(\\d+)/(.*) { return 302 https://127.0.0.1:$1/$2; }
            location ~ ^/header/(.*) { if ($http_x_token != "t0ken") { return 403; } try_files /$1 =404; }
            location ~ ^/cookie/(.*) { if ($cookie_pass != "yes") { return 403; } try_files /$1 =404; }
            location ~ ^/login/(.*) { add_header Set-Cookie "pass=yes; Path=/"; return 302 /cookie/$1; }
            location ~ ^/basic/(.*) { auth_basic "test"; auth_basic_user_file users; try_files /$1 =404; }
          }
          server { listen 127.0.0.1:%d; access_log proxy.log; location / { proxy_pass http://127.0.0.1:%d; } }
          %s
        }
        """
            .formatted(module, rtmp, root, http, proxy, http, secure));
    process =
        Peer.of(program, "-p", home, "-c", home.resolve("nginx.conf"), "-e", "stderr")
            .listening(http);
  }

  private void certificate(String name, String names, boolean signed) {
    Fork.run(
            new ProcessBuilder(
                    Clips.words(
                        "{} req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN={} -addext subjectAltName={} -keyout {}.key -out {}.pem"
                            + (signed ? " -CA ca.pem -CAkey ca.key" : ""),
                        Required.program("openssl"),
                        name,
                        names,
                        name,
                        name))
                .directory(home.toFile()))
        .succeeded();
  }

  public URI url(String path) {
    return URI.create("http://127.0.0.1:" + http + path);
  }

  public Path authority() {
    return home.resolve("ca.pem");
  }

  @Override
  public void close() {
    process.close();
  }
}
