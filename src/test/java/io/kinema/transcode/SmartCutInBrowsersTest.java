package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.core.Result;
import io.kinema.core.TimeRange;
import io.kinema.testing.Clips;
import io.kinema.testing.Required;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Browsers decode in their own ways, and stop at a seam that FFmpeg forgives. */
@Tag("slow")
class SmartCutInBrowsersTest {
  /** Plays each file, and reports the frame numbers that it sees, or the error. */
  private static final String PAGE =
"""
<video id=video muted></video><canvas id=canvas width=192 height=64></canvas>
<script type=module>
const pen = canvas.getContext('2d', {willReadFrequently: true});
function number() {
  pen.drawImage(video, 0, 0, 192, 64);
  const row = pen.getImageData(0, 16, 192, 1).data;
  return [...Array(12).keys()].reduce((sum, bit) => sum + (row[64 * bit + 33] > 128 ? 1 << bit : 0), 0);
}
const lines = [];
for (const name of location.hash.slice(1).split(',')) {
  const seen = new Set();
  video.src = name;
  const end = new Promise(done => { video.onended = () => done(); video.onerror = () => done(seen.add(video.error.message)); });
  await video.play().catch(() => {});
  const timer = setInterval(() => seen.add(number()), 20);
  await end;
  clearInterval(timer);
  await new Promise(done => setTimeout(done, 200));
  lines.push([...seen.add(number())].join(' '));
}
fetch('/report', {method: 'POST', body: lines.join('\\n')});
</script>""";

  @TempDir static Path dir;
  private static final List<String> CUTS = new ArrayList<>();

  @BeforeAll
  static void cut() {
    String h264 =
        Codec.findEncoder("libx264").isPresent()
            ? "libx264 -bf 3 -b_strategy 0 -sc_threshold 0"
            : "h264 -profile:v main";
    for (List<String> kind :
        List.of(
            List.of(h264, "h264.mp4"),
            List.of("vp9", "vp9.webm"),
            List.of("libaom-av1 -cpu-used 8 -usage realtime", "av1.mp4"))) {
      Result result =
          Media.convert(
                  Clips.withSound(dir.resolve("whole-" + kind.get(1)), 5, "-c:v " + kind.get(0)))
              .edit(Edit.keep(TimeRange.ofSeconds(0.2, 1.48), TimeRange.ofSeconds(2.92, 4.2)))
              .smartCut()
              .to(dir.resolve(kind.get(1)));
      assertThat(result.plan().steps().get(0).reason()).startsWith("smart cut");
      CUTS.add(kind.get(1));
    }
  }

  /** The test's server is also the proxy, so that nothing leaves the machine. */
  private static List<String> command(String browser, Path profile, int port) throws IOException {
    Files.writeString(
        profile.resolve("user.js"),
        Stream.of(
                "type\", 1",
                "http\", \"127.0.0.1\"",
                "ssl\", \"127.0.0.1\"",
                "http_port\", " + port,
                "ssl_port\", " + port,
                "failover_direct\", false",
                "allow_bypass\", false")
            .map(setting -> "user_pref(\"network.proxy." + setting + ");\n")
            .collect(Collectors.joining()));
    return Clips.words(
        browser.equals("chromium")
            ? "{} --headless --user-data-dir={} --no-sandbox --disable-gpu --remote-debugging-port=0 --proxy-server=127.0.0.1:"
                + port
                + " {}"
            : "{} --headless --no-remote --profile {} {}",
        Required.program(browser),
        profile,
        "http://127.0.0.1:" + port + "/#" + String.join(",", CUTS));
  }

  @ParameterizedTest
  @ValueSource(strings = {"chromium", "firefox-esr"})
  void eachCutPlaysToItsLastFrame(String browser) throws Exception {
    CompletableFuture<String> report = new CompletableFuture<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            String name = exchange.getRequestURI().getPath().substring(1);
            if (name.equals("report")) {
              report.complete(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            }
            byte[] body =
                CUTS.contains(name) ? Files.readAllBytes(dir.resolve(name)) : PAGE.getBytes(UTF_8);
            exchange
                .getResponseHeaders()
                .set(
                    "Content-Type",
                    CUTS.contains(name) ? "video/" + name.replaceFirst(".*\\.", "") : "text/html");
            exchange.sendResponseHeaders(
                exchange.getRequestURI().isAbsolute() ? 404 : 200, body.length);
            exchange.getResponseBody().write(body);
          }
        });
    server.start();
    Process process =
        new ProcessBuilder(
                command(
                    browser,
                    Files.createDirectory(dir.resolve(browser)),
                    server.getAddress().getPort()))
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      assertThat(report.get(120, TimeUnit.SECONDS).lines())
          .hasSameSizeAs(CUTS)
          .allSatisfy(
              line -> {
                assertThat(line).matches("[ \\d]+");
                // A browser may have nothing to draw in the first moment, which reads as 0.
                assertThat(
                        Stream.of(line.split(" ", -1))
                            .map(Integer::valueOf)
                            .dropWhile(number -> number == 0)
                            .toList())
                    .isSorted()
                    .endsWith(104)
                    .anyMatch(number -> number < 37)
                    .allMatch(number -> (number >= 5 && number < 37) || number >= 73);
              });
    } finally {
      List<ProcessHandle> family =
          Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
      family.forEach(ProcessHandle::destroyForcibly);
      process.waitFor();
      server.stop(0);
    }
  }
}
