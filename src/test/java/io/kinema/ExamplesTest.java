package io.kinema;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Crafted;
import io.kinema.testing.Fork;
import io.kinema.testing.Peer;
import io.kinema.testing.Xvfb;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ExamplesTest {
  @TempDir Path dir;
  private Path clip;

  @BeforeEach
  void makeClip() {
    clip = Clips.withSound(dir.resolve("a.mp4"), 2);
  }

  private static List<String> example(String name, Object... args) {
    List<String> command = Fork.java(Object.class, List.of(), args);
    command.set(command.indexOf(Object.class.getName()), "examples/" + name + ".java");
    return command;
  }

  private static String run(String name, Object... args) {
    return Fork.run(example(name, args), Map.of()).succeeded().text();
  }

  @Test
  void picturesComeOutAndGoIn() {
    run("MakeThumbnail", clip, dir.resolve("t.jpg"));
    assertThat(Clips.numbers(dir.resolve("t.jpg"))).containsExactly(25);
    run("FramesToImages", clip, dir);
    assertThat(Clips.numbers(dir.resolve("1960.png"))).containsExactly(49);
    run("ImagesToVideo", dir.resolve("ball.mp4"));
    Compare.assertColor(
        Media.thumbnail(dir.resolve("ball.mp4")).at(ofSeconds(1)).asImage(), 0.5, 0.5, 0xffc800, 8);
  }

  @Test
  void filesAreConverted() {
    assertThat(run("ConvertWithProgress", clip, dir.resolve("b.webm")))
        .contains("100%", "vp9 + opus");
    assertThat(run("ExtractAudio", clip, dir.resolve("b.mp3"))).startsWith("32000 samples");
    assertThat(Clips.codecs(dir.resolve("b.mp3"))).containsExactly("mp3");
    run("PacketsByHand", clip, dir.resolve("b.mkv"));
    assertThat(Clips.numbers(dir.resolve("b.mkv"))).isEqualTo(Clips.upTo(50));
    run(
        "Watermark",
        clip,
        Clips.make(dir.resolve("logo.png"), "-f lavfi -i color=0x20c040:s=16x16:d=0.04"),
        dir.resolve("b.mp4"));
    Compare.assertColor(
        Media.thumbnail(dir.resolve("b.mp4")).at(ofSeconds(1)).asImage(),
        176 / 192.0,
        0.75,
        0x20c040,
        12);
  }

  @Test
  void aLoopIsStreamed() {
    int port = Peer.freePort();
    try (Peer server =
            Peer.ffmpeg(
                    "-listen 1 -i rtmp://127.0.0.1:{}/live/key -frames:v 60 -c copy {}",
                    port,
                    dir.resolve("b.flv"))
                .listening(port);
        Peer example =
            new Peer(
                example("RestreamInALoop", clip, "rtmp://127.0.0.1:" + port + "/live/key"),
                Map.of())) {
      server.awaitEnd();
      assertThat(Clips.numbers(dir.resolve("b.flv")))
          .as(example.output())
          .isEqualTo(IntStream.range(0, 60).mapToObj(i -> i % 50).toList());
    }
  }

  @Test
  void theScreenIsRecorded() {
    try (Xvfb display = Xvfb.start()) {
      Fork.run(
              example("RecordTheScreen", 1, dir.resolve("b.mp4")),
              Map.of("DISPLAY", display.name()))
          .succeeded();
    }
    assertThat(Media.probe(dir.resolve("b.mp4")).video().orElseThrow().size())
        .isEqualTo(Size.of(800, 600));
    assertThat(Clips.seconds(dir.resolve("b.mp4"))).isCloseTo(1, within(0.1));
  }

  @Test
  void theTourRunsInPlainJshellAndTheShellHasEverythingImported() throws IOException {
    String jshell = Path.of(System.getProperty("java.home"), "bin", "jshell").toString();
    Fork tour =
        Fork.run(
                List.of(
                    jshell,
                    "--class-path",
                    System.getProperty("java.class.path"),
                    "examples/tour.jsh"),
                Map.of())
            .succeeded();
    assertThat(tour.text())
        .as(tour.err())
        .contains(
            "#0 video: h264",
            "thumbnail: 160x120",
            "75 frames; number 50 is VideoFrame[320x240 yuv420p at 00:00:02.000]",
            "encode libvpx-vp9");
    Path script =
        Files.writeString(
            dir.resolve("a.jsh"),
            "System.out.println(Media.thumbnail(Input.of(Path.of(\""
                + clip
                + "\"))).at(ofSeconds(1)).asImage().getWidth())\n/exit\n");
    assertThat(Fork.kinema("shell", script).succeeded().text()).contains("192");
  }

  @Test
  void theServiceAnswersEachUploadWithItsStatus() throws Exception {
    int port = Peer.freePort();
    HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    Function<byte[], HttpResponse<byte[]>> post =
        body ->
            client
                .sendAsync(
                    HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port))
                        .POST(HttpRequest.BodyPublishers.ofByteArray(body))
                        .build(),
                    HttpResponse.BodyHandlers.ofByteArray())
                .join();
    try (Peer service = new Peer(example("ThumbnailService", port), Map.of())) {
      Peer.await("the service", () -> service.output().contains("127.0.0.1:" + port));
      assertThat(Compare.sizeOf(Compare.read(post.apply(Files.readAllBytes(clip)).body())))
          .isEqualTo(Size.of(192, 64));
      assertThat(
              Stream.of(
                      "junk".getBytes(UTF_8),
                      "#EXTM3U\n".getBytes(UTF_8),
                      Crafted.pngDeclaring(15000, 15000))
                  .map(post)
                  .map(HttpResponse::statusCode))
          .containsExactly(422, 415, 413);
      List<Socket> stalled = new ArrayList<>();
      for (int i = 0; i < 4 * Runtime.getRuntime().availableProcessors() + 1; i++) {
        stalled.add(new Socket(InetAddress.getLoopbackAddress(), port));
        stalled
            .get(i)
            .getOutputStream()
            .write(
                "POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999\r\n\r\n"
                    .getBytes(UTF_8));
      }
      List<String> statuses = new ArrayList<>();
      for (Socket socket : stalled) {
        statuses.add(new String(socket.getInputStream().readNBytes(12), UTF_8));
      }
      Closing.all(stalled);
      // An upload that stalls loses its connection, since ending the wait closes the channel.
      assertThat(statuses).containsOnly("", "HTTP/1.1 503").containsOnlyOnce("HTTP/1.1 503");
    }
  }
}
