package io.kinema.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.command.FfmpegCommand;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.NativeBytes;
import io.kinema.testing.Clips;
import io.kinema.testing.Nginx;
import io.kinema.testing.Peer;
import io.kinema.testing.Stall;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Running;
import io.kinema.transcode.Source;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** HTTP, HTTPS, HLS, DASH and RTMP against nginx. */
@Tag("slow")
class WebTest {
  private static final List<Integer> ALL = Clips.upTo(100);

  @TempDir static Path home;
  private static Nginx nginx;
  private static Path clip;
  @TempDir Path dir;

  @BeforeAll
  static void start() throws IOException {
    nginx = new Nginx(home);
    clip = Clips.withSound(nginx.root.resolve("a.mp4"), 4);
    Media.convert(clip).to(Output.of(nginx.root.resolve("a.m3u8")).option("hls_time", "2"));
    Media.convert(clip).to(nginx.root.resolve("a.mpd"));
  }

  @AfterAll
  static void stop() {
    if (nginx != null) {
      nginx.close();
    }
  }

  private static Input secure(String host, int port, String path) {
    return Input.of(URI.create("https://" + host + ":" + port + path)).trust(nginx.authority());
  }

  @Test
  void httpFollowsRedirectsAndSendsCredentials() {
    for (Input input :
        List.of(
            Input.of(nginx.url("/moved/a.mp4")),
            Input.of(nginx.url("/header/a.mp4")).header("X-Token", "t0ken"),
            Input.of(nginx.url("/login/a.mp4")),
            Input.of(URI.create("http://ann:s3cret@127.0.0.1:" + nginx.http + "/basic/a.mp4")),
            Input.of(nginx.url("/a.mp4")).proxy(URI.create("http://127.0.0.1:" + nginx.proxy)),
            Input.ofFfmpegUrl("cache:" + nginx.url("/a.mp4")),
            Input.ofFfmpegUrl("async:" + nginx.url("/a.mp4")))) {
      assertThat(Clips.numbers(input)).as("%s", input).isEqualTo(ALL);
    }
    assertThat(home.resolve("proxy.log")).content().contains("/a.mp4");
    assertThatThrownBy(() -> Media.probe(Input.of(nginx.url("/header/a.mp4"))))
        .isInstanceOf(MediaIOException.class)
        .hasMessageContaining("403");
    assertThatThrownBy(() -> Input.of(nginx.url("/")).header("X", "a\r\nInjected: 1"))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void anHttpOutputIsUploaded() {
    Media.convert(clip).to(Output.of(nginx.url("/up.mp4")).option("method", "PUT"));
    Peer.await("the upload", () -> Files.exists(nginx.root.resolve("up.mp4")));
    assertThat(Clips.numbers(nginx.root.resolve("up.mp4"))).isEqualTo(ALL);
  }

  @Test
  void aRefusedUploadIsAnError() {
    assertThatThrownBy(
            () ->
                Media.convert(clip)
                    .to(Output.of(nginx.url("/basic/up.mkv")).option("method", "PUT")))
        .isInstanceOf(MediaIOException.class);
  }

  @Test
  void aThumbnailOfALargeFileFetchesLittle() throws IOException {
    Path second =
        Clips.make(
            dir.resolve("second.mp4"),
            "-f lavfi -i {} -c:v mpeg4 -q:v 2 -g 25",
            Clips.numberedSource(25, "25") + ",scale=768:256,noise=alls=40:allf=t");
    Path large =
        Clips.make(nginx.root.resolve("large.mp4"), "-stream_loop 49 -i {} -c copy", second);
    assertThat(Files.size(large)).isGreaterThan(100_000_000);
    try (Stall counter = new Stall(nginx.http, Long.MAX_VALUE, false, false)) {
      assertThat(
              Clips.numberOf(
                  Media.thumbnail(
                          Input.of(URI.create("http://127.0.0.1:" + counter.port() + "/large.mp4")))
                      .at(ofMillis(30_400))
                      .asImage()))
          .isEqualTo(10);
      // Each of the requests leaves up to a socket buffer of bytes that were sent and never read.
      assertThat(counter.passed.get()).isLessThan(Files.size(large) / 5);
    }
  }

  @Test
  void aBrokenDownloadResumesOrFailsButNeverEndsQuietly() throws IOException {
    Path file = Clips.make(nginx.root.resolve("a.mkv"), "-i {} -c copy", clip);
    for (boolean reconnect : new boolean[] {true, false}) {
      try (Stall relay = new Stall(nginx.http, Files.size(file) / 2, true, false)) {
        Input input = Input.of(URI.create("http://127.0.0.1:" + relay.port() + "/a.mkv"));
        if (reconnect) {
          assertThat(Clips.numbers(input.reconnect(ofSeconds(5)))).isEqualTo(ALL);
        } else {
          assertThatThrownBy(() -> Media.convert(input).to(dir.resolve("b.mkv")))
              .isInstanceOf(MediaIOException.class);
          assertThat(Clips.filesIn(dir)).isEmpty();
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"localhost", "127.0.0.1"})
  void certificatesAndHostNamesAreVerified(String host) throws IOException {
    assertThat(Clips.numbers(secure(host, nginx.https, "/a.mp4"))).isEqualTo(ALL);
    assertThat(Clips.numbers(secure(host, nginx.https, "/a.m3u8"))).isEqualTo(ALL);
    assertThatThrownBy(
            () ->
                Media.probe(Input.of(URI.create("https://" + host + ":" + nginx.https + "/a.mp4"))))
        .isInstanceOf(MediaIOException.class);
    for (int port : new int[] {nginx.wrongName, nginx.selfSigned}) {
      assertThatThrownBy(() -> Media.probe(secure(host, port, "/a.mp4")))
          .as("directly")
          .isInstanceOf(MediaIOException.class)
          .hasMessageContaining("certificate");
      Input redirected =
          Input.of(
                  nginx.url(
                      (host.equals("localhost") ? "/secure/" : "/numeric/") + port + "/a.mp4"))
              .trust(nginx.authority());
      assertThatThrownBy(() -> Media.probe(redirected))
          .as("after a redirect")
          .isInstanceOf(MediaException.class);
      Files.writeString(
          nginx.root.resolve("far.m3u8"),
          Files.readString(nginx.root.resolve("a.m3u8"))
              .replace("\na", "\nhttps://" + host + ":" + port + "/a"));
      assertThatThrownBy(() -> Clips.numbers(secure(host, nginx.https, "/far.m3u8")))
          .as("for segments")
          .isInstanceOf(MediaException.class);
      assertThatThrownBy(
              () ->
                  Media.convert(clip)
                      .to(
                          Output.of(URI.create("https://" + host + ":" + port + "/up.ts"))
                              .trust(nginx.authority())))
          .as("for outputs")
          .hasMessageContaining("certificate");
      assertThat(Clips.numbers(secure(host, nginx.https, "/far.m3u8").insecure())).isEqualTo(ALL);
      assertThat(Clips.numbers(redirected.insecure())).isEqualTo(ALL);
    }
  }

  @Test
  void playlistsArePlayedAndSought() throws IOException {
    Path key = Files.write(nginx.root.resolve("k.key"), "0123456789abcdef".getBytes(UTF_8));
    Path keyInfo = Files.writeString(dir.resolve("info"), nginx.url("/k.key") + "\n" + key + "\n");
    Media.convert(clip)
        .to(
            Output.of(nginx.root.resolve("locked.m3u8"))
                .option("hls_time", "2")
                .option("hls_key_info_file", keyInfo.toString()));
    assertThat(nginx.root.resolve("locked.m3u8")).content().contains("AES-128");
    for (String list : List.of("/a.m3u8", "/locked.m3u8", "/a.mpd")) {
      assertThat(Clips.numbers(Input.of(nginx.url(list)))).as(list).isEqualTo(ALL);
      assertThat(
              Clips.numberOf(
                  Media.thumbnail(Input.of(nginx.url(list))).at(ofMillis(3030)).asImage()))
          .as(list)
          .isEqualTo(75);
    }
    assertThatThrownBy(() -> Media.probe(secure("localhost", nginx.https, "/a.mpd")))
        .hasMessageContaining("insecure()");
    assertThat(Clips.numbers(secure("localhost", nginx.https, "/a.mpd").insecure())).isEqualTo(ALL);
  }

  @Test
  void aMissingSegmentIsNotTheEnd() throws IOException {
    Files.writeString(
        nginx.root.resolve("short.m3u8"),
        Files.readString(nginx.root.resolve("a.m3u8")).replace("a1.ts", "gone.ts"));
    try (VideoReader video = Media.video(Input.of(nginx.url("/short.m3u8")).strict())) {
      throw new AssertionError(video.stream().count() + " frames and no error");
    } catch (MediaException expected) {
      assertThat(expected).hasMessageContaining("segment");
    }
    assertThatThrownBy(
            () -> Media.convert(Input.of(nginx.url("/short.m3u8"))).to(dir.resolve("half.mp4")))
        .isInstanceOf(MediaIOException.class)
        .hasMessageContaining("segment");
  }

  @Test
  void aNetworkInputOpensNoLocalFileAndObeysItsLists() throws IOException {
    Files.writeString(
        nginx.root.resolve("local.m3u8"),
        Files.readString(nginx.root.resolve("a.m3u8"))
            .replace("\na", "\nfile://" + nginx.root + "/a"));
    assertThatThrownBy(() -> Media.probe(Input.of(nginx.url("/local.m3u8")).followReferences()))
        .isInstanceOf(MediaException.class)
        .hasMessageContaining("'file'");
    assertThatThrownBy(() -> Input.of(URI.create("concat:" + clip)))
        .hasMessageContaining("ofFfmpegUrl");
    assertThatThrownBy(() -> Media.probe(Input.of(nginx.url("/a.mp4")).allowProtocols("https")))
        .hasMessageContaining("not allowed");
    Input redirected =
        Input.of(nginx.url("/secure/" + nginx.https + "/a.mp4")).trust(nginx.authority());
    assertThat(Clips.numbers(redirected)).isEqualTo(ALL);
    Input downgraded =
        Input.of(URI.create("https://localhost:" + nginx.https + "/plain/a.mp4"))
            .trust(nginx.authority());
    assertThat(Clips.numbers(downgraded)).isEqualTo(ALL);
    assertThatThrownBy(() -> Media.probe(downgraded.allowProtocols("https")))
        .hasMessageContaining("http is not allowed");
    assertThatThrownBy(() -> Media.probe(redirected.denyProtocols("tls")))
        .isInstanceOf(UnsupportedMediaException.class);
    assertThatThrownBy(() -> Media.probe(redirected.denyProtocols("https")))
        .isInstanceOf(UnsupportedMediaException.class);
    assertThatThrownBy(() -> Media.probe(redirected.allowProtocols("http")))
        .isInstanceOf(UnsupportedMediaException.class);
    assertThatThrownBy(() -> Media.probe(Input.of(URI.create("sftp://127.0.0.1/a.mp4"))))
        .hasMessageContaining("has no protocol 'sftp'");
  }

  @Test
  void secretsAppearNowhere() {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    String url = "http://ann:hunter2@127.0.0.1:" + nginx.http + "/basic/a.mp4?token=hunter2";
    Input input = Input.of(URI.create(url)).header("Authorization", "Bearer hunter2");
    Output output = Output.of(URI.create("rtmp://127.0.0.1:" + Peer.freePort() + "/live/hunter2"));
    FfmpegCommand command =
        Media.ffmpeg(
                "-v", "trace", "-headers", "Cookie: id=hunter2\r\n", "-i", url, "-f", "null", "-")
            .stderr(log);
    List<Object> texts =
        List.of(
            input,
            output,
            Media.thumbnail(input),
            command,
            catchThrowable(() -> Media.probe(input)),
            catchThrowable(() -> Media.convert(clip).to(output)),
            catchThrowable(command::run));
    assertThat(texts + log.toString(UTF_8))
        .contains("401")
        .doesNotContain(
            "hunter2", Base64.getEncoder().encodeToString("ann:hunter2".getBytes(UTF_8)));
  }

  @Test
  void aFileLoopsToAnRtmpServerAndIsRecordedFromIt() {
    URI stream = URI.create("rtmp://127.0.0.1:" + nginx.rtmp + "/live/key");
    try (Running publisher =
        Conversion.of(
                Source.of(Input.of(Clips.withSound(dir.resolve("a.mp4"), 1)).nativeSpeed())
                    .loopForever())
            .start(Output.of(stream))) {
      Peer.await("the stream", () -> publisher.progress().frames() > 0);
      Media.convert(Input.of(stream).lowLatency())
          .duration(ofMillis(2500))
          .to(dir.resolve("b.mp4"));
      publisher.stop();
    }
    List<Integer> found = Clips.numbers(dir.resolve("b.mp4"));
    assertThat(found)
        .hasSizeGreaterThan(45)
        .isEqualTo(
            IntStream.range(0, found.size()).mapToObj(i -> (found.get(0) + i) % 25).toList());
  }

  @Test
  void aThousandLoopsKeepRisingInFlatMemory() {
    Path one =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i {} -f lavfi -i sine=r=48000:d=0.32",
            Clips.numberedSource(8, "25"));
    List<Long> held = new ArrayList<>();
    Conversion.of(Source.of(Input.of(one)).loop(1000))
        .onProgress(progress -> held.add(NativeBytes.held()))
        .to(Output.of(URI.create("rtmp://127.0.0.1:" + nginx.rtmp + "/record/loops")));
    Path recording = nginx.root.resolve("loops.flv");
    Peer.await("the recording", () -> Clips.times(recording).size() == 8000);
    assertThat(Clips.times(recording))
        .isSorted()
        .doesNotHaveDuplicates()
        .last()
        .satisfies(last -> assertThat(last).isCloseTo(319.96, within(0.05)));
    assertThat(Collections.max(held) - Collections.min(held)).isLessThan(30_000_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"m3u8", "mpd"})
  void aPlaylistIsUploadedWithItsHeadersOrRefused(String extension) {
    Output guarded = Output.of(nginx.url("/header/up." + extension)).option("method", "PUT");
    assertThatThrownBy(() -> Media.convert(clip).to(guarded))
        .isInstanceOf(MediaIOException.class)
        .hasMessageContaining("403");
    Media.convert(clip)
        .to(
            Output.of(nginx.url("/up." + extension))
                .option("method", "PUT")
                .header("X-Token", "t0ken"));
    Peer.await(
        "the upload",
        () ->
            Peer.read(nginx.root.resolve("up." + extension))
                .matches("(?s).*(ENDLIST|\"static\").*"));
    assertThat(Clips.numbers(Input.of(nginx.url("/up." + extension)))).isEqualTo(ALL);
  }
}
