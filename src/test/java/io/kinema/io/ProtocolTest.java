package io.kinema.io;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.cli.Main;
import io.kinema.command.FfmpegCommand;
import io.kinema.internal.io.Staging;
import io.kinema.testing.Camera;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Peer;
import io.kinema.testing.Reference;
import io.kinema.testing.Required;
import io.kinema.track.AudioReader;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Running;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A round trip through each protocol that needs no web server, with the reference ffmpeg or a real
 * server at the other end.
 */
@Tag("slow")
class ProtocolTest {
  private static final List<Integer> ALL = Clips.upTo(50);

  @TempDir Path dir;
  private Path clip;
  private int port;

  @BeforeEach
  void makeClip() {
    clip = Clips.withSound(dir.resolve("a.ts"), 2, "-c:v h264 -c:a aac");
    port = Peer.freePort();
  }

  private static void assertRun(List<Integer> found, int least) {
    assertThat(found)
        .hasSizeGreaterThanOrEqualTo(least)
        .isEqualTo(Clips.range(found.get(0), found.get(0) + found.size()));
  }

  @Test
  void localProtocols() throws Exception {
    byte[] bytes = Files.readAllBytes(clip);
    String key = "00112233445566778899aabbccddeeff";
    Media.convert(clip)
        .to(
            Output.ofFfmpegUrl("crypto:" + dir.resolve("locked"))
                .format("mpegts")
                .option("key", key)
                .option("iv", key));
    Media.convert(clip)
        .to(
            Output.ofFfmpegUrl("tee:" + dir.resolve("b.ts") + "|md5:" + dir.resolve("sum"))
                .format("mpegts")
                .option("protocol_whitelist", "tee,file,md5"));
    Files.write(
        dir.resolve("padded"), ByteBuffer.allocate(bytes.length + 200).put(100, bytes).array());
    Files.write(dir.resolve("head"), Arrays.copyOf(bytes, 5000));
    Files.write(dir.resolve("tail"), Arrays.copyOfRange(bytes, 5000, bytes.length));
    for (Input input :
        List.of(
            Input.of(clip.toUri()),
            Input.ofFfmpegUrl("file:" + dir.resolve("b.ts")),
            Input.of(
                URI.create("data:video/mp2t;base64," + Base64.getEncoder().encodeToString(bytes))),
            Input.ofFfmpegUrl("concat:" + dir.resolve("head") + "|" + dir.resolve("tail")),
            Input.ofFfmpegUrl(
                "subfile,,start,100,end," + (100 + bytes.length) + ",,:" + dir.resolve("padded")),
            Input.ofFfmpegUrl("crypto:" + dir.resolve("locked"))
                .option("key", key)
                .option("iv", key))) {
      assertThat(Clips.numbers(input)).as("%s", input).isEqualTo(ALL);
    }
    assertThat(dir.resolve("sum"))
        .content()
        .startsWith(
            HexFormat.of()
                .formatHex(
                    MessageDigest.getInstance("MD5")
                        .digest(Files.readAllBytes(dir.resolve("b.ts")))));
    Fork piped =
        Fork.run(
                new ProcessBuilder(
                        Fork.java(
                            Main.class,
                            List.of(),
                            "ffmpeg",
                            "-i",
                            "pipe:0",
                            "-c",
                            "copy",
                            "-f",
                            "nut",
                            "pipe:1"))
                    .redirectInput(clip.toFile()))
            .succeeded();
    assertThat(Clips.numbers(Input.of(piped.out()))).isEqualTo(ALL);
  }

  @ParameterizedTest
  @CsvSource({
    "tcp://127.0.0.1:{},-listen 1",
    "http://127.0.0.1:{}/a.ts,-listen 1",
    "srt://127.0.0.1:{},-mode listener -linger 5"
  })
  void connectionsCarryBothWays(String address, String listen) {
    URI url = URI.create(address.replace("{}", Integer.toString(port)));
    try (Peer receiver =
        Peer.ffmpeg(listen + " -i {} -c copy {}", url, dir.resolve("b.ts")).listening(port)) {
      Media.convert(Input.of(clip).nativeSpeed()).to(Output.of(url));
      receiver.awaitEnd();
      assertRun(Clips.numbers(dir.resolve("b.ts")), url.getScheme().equals("srt") ? 40 : 50);
    }
    try (Peer sender =
            Peer.ffmpeg("-re -i {} -c copy " + listen + " -f mpegts {}", clip, url)
                .listening(port);
        VideoReader video = Media.video(Input.of(url).lowLatency())) {
      assertThat(video.stream().limit(40).map(Clips::numberOf))
          .as(sender.output())
          .isEqualTo(Clips.upTo(40));
    }
  }

  @Test
  void weListenForHttp() {
    URI url = URI.create("http://127.0.0.1:" + port + "/live.ts");
    try (Running server = Media.convert(clip).start(Output.of(url).option("listen", "1"))) {
      Peer.awaitPort(port);
      assertThat(Clips.numbers(Input.of(Reference.run("-i {} -c copy -f nut -", url))))
          .isEqualTo(ALL);
      server.await();
    }
  }

  @Test
  void unixSockets() {
    Path socket = dir.resolve("socket");
    try (Peer receiver =
        Peer.ffmpeg("-listen 1 -i unix:{} -c copy {}", socket, dir.resolve("b.ts"))) {
      Peer.await("the socket", () -> Files.exists(socket));
      Media.convert(clip).to(Output.of(URI.create("unix:" + socket)));
      receiver.awaitEnd();
    }
    assertThat(Clips.numbers(dir.resolve("b.ts"))).isEqualTo(ALL);
  }

  @Test
  void tls() {
    Path key = dir.resolve("key.pem");
    Path certificate = dir.resolve("certificate.pem");
    Fork.run(
            Clips.words(
                "{} req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout {} -out {}",
                Required.program("openssl"),
                key,
                certificate),
            Map.of())
        .succeeded();
    try (Peer sender =
        Peer.ffmpeg(
                "-i {} -c copy -listen 1 -cert_file {} -key_file {} -f mpegts tls://127.0.0.1:{}",
                clip,
                certificate,
                key,
                port)
            .listening(port)) {
      assertThat(Clips.numbers(Input.of(URI.create("tls://localhost:" + port)).trust(certificate)))
          .as(sender.output())
          .isEqualTo(ALL);
    }
  }

  @Test
  void udp() {
    URI url = URI.create("udp://127.0.0.1:" + port + "?localaddr=127.0.0.1");
    try (Running recording =
        Media.convert(Input.of(url).lowLatency()).start(Output.of(dir.resolve("b.mkv")))) {
      Peer.awaitPort(port);
      Reference.run("-re -i {} -c copy -f mpegts {}&pkt_size=1316", clip, url);
      recording.stop();
    }
    assertRun(Clips.numbers(dir.resolve("b.mkv")), 40);
    try (Peer receiver =
        Peer.ffmpeg(
                "-analyzeduration 300000 -i {} -frames:v 30 -an -c copy {}",
                url,
                dir.resolve("c.ts"))
            .listening(port)) {
      Media.convert(Input.of(clip).nativeSpeed()).to(Output.of(url));
      receiver.awaitEnd();
    }
    assertThat(Clips.numbers(dir.resolve("c.ts"))).isEqualTo(Clips.upTo(30));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rtp", "srtp"})
  void rtpIsSentAndReceivedByItsDescription(String scheme) throws IOException {
    String key = Base64.getEncoder().encodeToString(new byte[30]);
    Path sdp = dir.resolve("a.sdp");
    String target = scheme + "://127.0.0.1:" + port + "?localaddr=127.0.0.1";
    String secure =
        scheme.equals("srtp")
            ? " -srtp_out_suite AES_CM_128_HMAC_SHA1_80 -srtp_out_params " + key
            : "";
    try (Running sender =
        FfmpegCommand.of(
                Clips.words(
                    "-re -stream_loop -1 -i {} -an -c copy -f rtp -sdp_file {}" + secure + " {}",
                    clip,
                    sdp,
                    target))
            .start()) {
      Peer.await("the description", () -> sender.progress().frames() > 0);
      assertThat(sdp).content().contains("H264/90000");
      Input input = Input.of(sdp).followReferences().option("localaddr", "127.0.0.1").lowLatency();
      try (VideoReader video = Media.video(input)) {
        assertLooped(video.stream().limit(25).map(Clips::numberOf).toList());
      }
      assertLooped(
          Clips.numbers(
              Input.of(
                  Reference.run(
                      "-protocol_whitelist file,rtp,udp -localaddr 127.0.0.1 -analyzeduration 500000 -i {} -frames:v 25 -c copy -f h264 -",
                      sdp))));
    }
  }

  private static void assertLooped(List<Integer> found) {
    assertThat(found)
        .isEqualTo(IntStream.range(0, 25).mapToObj(i -> (found.get(0) + i) % 50).toList());
  }

  @Test
  void rtspIsPublished() {
    URI url = URI.create("rtsp://127.0.0.1:" + port + "/camera");
    Path mp4 = Clips.withSound(dir.resolve("a.mp4"), 2);
    try (Peer server =
        Peer.ffmpeg("-rtsp_flags listen -i {} -c copy {}", url, dir.resolve("b.ts"))
            .listening(port)) {
      Media.convert(Input.of(mp4).nativeSpeed()).to(Output.of(url).option("rtsp_transport", "tcp"));
      server.awaitEnd();
    }
    assertRun(Clips.numbers(dir.resolve("b.ts")), 38);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tcp", "udp"})
  void rtspIsPlayed(String transport) throws IOException {
    try (Camera camera = new Camera(clip);
        VideoReader video =
            Media.video(
                Input.of(camera.url(camera.port()))
                    .option("rtsp_transport", transport)
                    .lowLatency())) {
      assertRun(video.stream().limit(25).map(Clips::numberOf).toList(), 25);
    }
  }

  @Test
  void ftp() throws IOException {
    Required.that(
        Files.isExecutable(Path.of("/usr/bin/python3"))
            && Fork.run(List.of("/usr/bin/python3", "-c", "import pyftpdlib"), Map.of()).exit()
                == 0,
        "python3-pyftpdlib");
    Path root = Files.createDirectory(dir.resolve("ftp"));
    try (Peer server =
        Peer.of(
                "/usr/bin/python3",
                "-m",
                "pyftpdlib",
                "-i",
                "127.0.0.1",
                "-p",
                port,
                "-d",
                root,
                "-w",
                "-u",
                "ann",
                "-P",
                "s3cret")
            .listening(port)) {
      URI url = URI.create("ftp://ann:s3cret@127.0.0.1:" + port + "/b.mkv");
      Media.convert(clip).to(Output.of(url));
      Peer.await("the upload: " + server.output(), () -> server.output().contains("completed="));
      assertThat(Clips.numbers(Input.of(url))).isEqualTo(ALL);
    }
  }

  @Test
  void icecast() throws IOException {
    Path home =
        Files.createTempDirectory(
            "icecast",
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxr-xr-x")));
    Path config =
        Files.writeString(
            home.resolve("icecast.xml"),
            """
        <icecast><hostname>localhost</hostname><limits><sources>2</sources><burst-size>500000</burst-size><queue-size>2000000</queue-size></limits>
          <authentication><source-password>s3cret</source-password></authentication>
          <listen-socket><port>%d</port><bind-address>127.0.0.1</bind-address></listen-socket>
          <paths><logdir>%s</logdir><webroot>%<s</webroot><adminroot>%<s</adminroot></paths><logging><errorlog>-</errorlog><accesslog>-</accesslog></logging>
          <security><chroot>0</chroot>%s</security></icecast>
        """
                .formatted(
                    port,
                    home,
                    System.getProperty("user.name").equals("root")
                        ? "<changeowner><user>nobody</user><group>nogroup</group></changeowner>"
                        : ""));
    try (Peer server = Peer.of(Required.program("icecast2"), "-c", config).listening(port);
        Running source =
            Media.convert(Input.generated("sine=f=1000:r=48000,volume=4").nativeSpeed())
                .start(
                    Output.of(
                        URI.create("icecast://source:s3cret@127.0.0.1:" + port + "/radio.mp3")))) {
      Peer.await("the source", () -> source.progress().position().toMillis() > 1500);
      try (AudioReader audio =
          Media.audio(
              Input.of(URI.create("http://127.0.0.1:" + port + "/radio.mp3")).lowLatency())) {
        float[] samples = audio.readAll(ofMillis(500), ofMillis(1500));
        assertThat(
                IntStream.range(1, samples.length)
                    .filter(i -> samples[i - 1] < 0 && samples[i] >= 0)
                    .count())
            .as(server.output())
            .isBetween(999L, 1001L);
      }
    } finally {
      Staging.deleteTree(home);
    }
  }
}
