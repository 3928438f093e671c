package io.kinema.io;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.kinema.Media;
import io.kinema.testing.Clips;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Over HTTP without ranges, only a stream of no known end is a recording. */
class HttpRecordingTest {
  @TempDir Path dir;
  private HttpServer server;

  /** Answers requests with the bodies in turn, and then with 404. */
  private Input serve(boolean statesLength, boolean stalls, Path... bodies) throws IOException {
    Iterator<Path> next = List.of(bodies).iterator();
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          byte[] body = next.hasNext() ? Files.readAllBytes(next.next()) : new byte[1];
          exchange.sendResponseHeaders(body.length > 1 ? 200 : 404, statesLength ? body.length : 0);
          exchange.getResponseBody().write(body);
          exchange.getResponseBody().flush();
          if (!stalls) {
            exchange.close();
          }
        });
    server.start();
    return Input.of(URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/"));
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void aFragmentedMp4ThatStallsIsKept() throws IOException {
    Input camera =
        serve(
            false,
            true,
            Clips.withSound(
                dir.resolve("a.mp4"), 8, "-movflags frag_keyframe+empty_moov+skip_trailer"));
    Path out = dir.resolve("b.mp4");
    assertThatThrownBy(() -> Media.convert(camera.timeout(ofSeconds(1))).to(out))
        .hasMessageContaining("finalised and kept");
    assertThat(Clips.numbers(out)).containsSequence(Clips.upTo(150));
  }

  @Test
  void aFileOfKnownSizeIsFetchedOnce() throws IOException {
    Path file = Clips.withSound(dir.resolve("a.ts"), 2);
    Media.convert(serve(true, false, file, file).reconnect(ofSeconds(1))).to(dir.resolve("b.mp4"));
    assertThat(Clips.numbers(dir.resolve("b.mp4"))).isEqualTo(Clips.upTo(50));
  }

  @Test
  void copyingEndsWhenTheSourceComesBackChanged() throws IOException {
    Input camera =
        serve(
            false,
            false,
            Clips.withSound(dir.resolve("a.ts"), 2, "-c:a aac"),
            Clips.withSound(dir.resolve("b.ts"), 2, "-c:a aac -ar 44100"));
    Path out = dir.resolve("c.mp4");
    assertThatThrownBy(() -> Media.convert(camera.reconnect(ofSeconds(2))).to(out))
        .hasMessageContainingAll("came back with", "finalised and kept");
    assertThat(Clips.numbers(out)).isEqualTo(Clips.upTo(50));
  }
}
