package io.kinema.examples.uploads;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Headless Chromium, driven through WebDriver's HTTP protocol. */
final class Browser {
  private static final String PAGE_STATE =
      """
      JSON.stringify({message: message.textContent, format: format.value, rendition: rendition.value,
        time: video.currentTime, duration: video.duration, paused: video.paused, seeking: video.seeking,
        readyState: video.readyState, error: video.error?.message,
        buffered: Array.from({length: video.buffered.length}, (_, i) => [video.buffered.start(i), video.buffered.end(i)])})
      """;

  private final HttpClient http = HttpClient.newHttpClient();
  private final ObjectMapper json = new ObjectMapper();
  private String session;

  Browser(int driverPort) throws IOException, InterruptedException {
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=900,900"));
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    session = "http://127.0.0.1:" + driverPort + "/session";
    session +=
        "/"
            + call(
                    "POST",
                    "",
                    Map.of(
                        "capabilities",
                        Map.of("alwaysMatch", Map.of("goog:chromeOptions", Map.of("args", flags)))))
                .get("sessionId")
                .asText();
  }

  void open(String url) throws IOException, InterruptedException {
    call("POST", "/url", Map.of("url", url));
  }

  void choose(Path file) throws IOException, InterruptedException {
    String field =
        call("POST", "/element", Map.of("using", "css selector", "value", "input"))
            .elements()
            .next()
            .asText();
    call("POST", "/element/" + field + "/value", Map.of("text", file.toString()));
  }

  String evaluate(String expression) throws IOException, InterruptedException {
    return call(
            "POST", "/execute/sync", Map.of("script", "return " + expression, "args", List.of()))
        .asText();
  }

  void await(String condition) throws IOException, InterruptedException {
    for (int tries = 0; !evaluate(condition).equals("true"); tries++) {
      assertThat(tries).as("%s, with: %s", condition, evaluate(PAGE_STATE)).isLessThan(600);
      Thread.sleep(100);
    }
  }

  byte[] screenshot() throws IOException, InterruptedException {
    return Base64.getDecoder().decode(call("GET", "/screenshot", null).asText());
  }

  void quit() throws IOException, InterruptedException {
    call("DELETE", "", null);
  }

  private JsonNode call(String method, String path, Object body)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(session + path))
            .version(HttpClient.Version.HTTP_1_1)
            .method(
                method,
                body == null
                    ? HttpRequest.BodyPublishers.noBody()
                    : HttpRequest.BodyPublishers.ofString(json.writeValueAsString(body)))
            .build();
    HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return json.readTree(response.body()).get("value");
  }
}
