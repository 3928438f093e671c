package io.kinema.io;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Result;
import io.kinema.testing.Clips;
import io.kinema.testing.Peer;
import io.kinema.testing.Stall;
import io.kinema.transcode.Running;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LiveTest {
  @TempDir Path dir;

  private Peer camera(int port, int frames) {
    return startCamera(port, frames).listening(port);
  }

  private Peer startCamera(int port, int frames) {
    return Peer.ffmpeg(
        "-re -f lavfi -i {} -c:v libopenh264 -b:v 500k -g 10 -f mpegts -listen 1 tcp://127.0.0.1:{}",
        Clips.numberedSource(frames, "25"),
        port);
  }

  @Test
  void aRecordingWhoseSourceDiesIsFinalisedAndKept() throws IOException {
    int port = Peer.freePort();
    try (Peer camera = camera(port, 500);
        Stall stall = new Stall(port, 60_000, false, false)) {
      Input input =
          Input.of(URI.create("tcp://127.0.0.1:" + stall.port()))
              .lowLatency()
              .timeout(ofSeconds(1));
      assertThatThrownBy(() -> Media.convert(input).to(dir.resolve("a.mp4")))
          .as(camera.output())
          .isInstanceOf(MediaTimeoutException.class)
          .hasMessageContaining("kept");
    }
    assertThat(Clips.numbers(dir.resolve("a.mp4")))
        .startsWith(Clips.upTo(15).toArray(Integer[]::new));
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4");
  }

  @Test
  void aSourceThatComesBackIsRecordedOnInSegments() {
    int port = Peer.freePort();
    Result result;
    Input input =
        Input.of(URI.create("tcp://127.0.0.1:" + port)).lowLatency().reconnect(ofSeconds(3));
    try (Peer first = camera(port, 40);
        Running recording =
            Media.convert(input)
                .start(Output.segments(dir.resolve("%02d.mp4"), ofSeconds(1)).live())) {
      first.awaitEnd();
      Peer.await("a segment while it runs", () -> Files.exists(dir.resolve("01.mp4")));
      // The recording may connect, and so end the listening, before anyone else sees it.
      try (Peer second = startCamera(port, 40)) {
        second.awaitEnd();
        result = recording.await();
      }
    }
    assertThat(result.warnings()).anyMatch(warning -> warning.startsWith("Reconnected"));
    assertThat(
            Clips.filesIn(dir).stream().flatMap(name -> Clips.numbers(dir.resolve(name)).stream()))
        .isEqualTo(Stream.concat(Clips.upTo(40).stream(), Clips.upTo(40).stream()).toList());
  }

  @Test
  void nativeSpeedNeverRunsAheadOfTheClock() {
    Result result =
        Media.convert(Input.of(Clips.withSound(dir.resolve("a.mp4"), 1)).nativeSpeed())
            .to(Output.nowhere());
    assertThat(result.elapsed()).isGreaterThan(ofMillis(950));
  }
}
