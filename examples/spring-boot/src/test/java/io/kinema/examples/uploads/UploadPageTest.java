package io.kinema.examples.uploads;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Starts the executable jar, and uses its page in Chromium. It needs {@code chromedriver} on the
 * path.
 */
class UploadPageTest {
  private static final String CORNER_COLOUR =
      "(() => { const pen = document.createElement('canvas').getContext('2d'); pen.drawImage(%s, 0, 0);"
          + " return [...pen.getImageData(4, 4, 1, 1).data].slice(0, 3).map(value => Math.round(value / 32)).join(' '); })()";

  @TempDir static Path dir;
  private static Browser browser;
  private static String page;
  private static final List<Process> processes = new ArrayList<>();

  /** Returns the port that a program says it listens on. */
  private static int start(String saying, String... command)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile(dir, "program", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    // As containers often do.
    builder.environment().put("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC");
    Process process = builder.start();
    processes.add(process);
    for (int tries = 0; tries < 1200 && process.isAlive(); tries++) {
      Matcher port = Pattern.compile(saying + " on port (\\d+)\\D").matcher(Files.readString(log));
      if (port.find()) {
        return Integer.parseInt(port.group(1));
      }
      Thread.sleep(100);
    }
    throw new AssertionError(Files.readString(log));
  }

  @BeforeAll
  static void startAll() throws IOException, InterruptedException {
    page =
        "http://127.0.0.1:"
            + start(
                "Tomcat started",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-jar",
                "target/uploads.jar",
                "--server.port=0")
            + "/";
    browser = new Browser(start("started successfully", "chromedriver", "--port=0"));
  }

  @AfterAll
  static void stop() throws IOException, InterruptedException {
    if (browser != null) {
      browser.quit();
    }
    for (Process process : processes) {
      process.destroy();
      process.waitFor();
    }
  }

  @Test
  void anUploadGetsAThumbnailAndPlays() throws IOException, InterruptedException {
    assertThat(Files.size(Path.of("target/uploads.jar")))
        .as("one platform's natives")
        .isLessThan(60_000_000);
    Path clip = dir.resolve("holiday.avi");
    Media.ffmpeg(
            "-f",
            "lavfi",
            "-i",
            "testsrc2=s=640x360:d=2,drawbox=0:0:64:64:0x20c040:fill",
            "-f",
            "lavfi",
            "-i",
            "sine=d=2",
            "-q:v",
            "3",
            clip.toString())
        .run();
    browser.open(page);
    browser.choose(Files.writeString(dir.resolve("notes.mp4"), "no video"));
    browser.await("message.className == 'failed'");
    assertThat(browser.evaluate("message.textContent")).contains("notes.mp4", "text file");

    browser.choose(clip);
    browser.await(
        "message.textContent.startsWith('Ready') && video.readyState >= 2 && thumbnail.complete");
    assertThat(browser.evaluate("facts.textContent"))
        .contains("holiday.avi", "mpeg4, 640\u00d7360", "44100 Hz");
    browser.evaluate("(video.muted = true, video.play(), 0)");
    browser.await("video.ended");
    assertThat(Double.parseDouble(browser.evaluate("video.currentTime"))).isBetween(1.95, 2.15);
    assertThat(
            List.of(
                browser.evaluate(CORNER_COLOUR.formatted("thumbnail")),
                browser.evaluate(CORNER_COLOUR.formatted("video"))))
        .containsOnly("1 6 2");
    Files.write(Path.of("target/page.png"), browser.screenshot());
  }

  @Test
  void aBodyIsAnsweredWithItsThumbnail() throws IOException, InterruptedException {
    Path photo = dir.resolve("green.png");
    Media.ffmpeg(
            "-f", "lavfi", "-i", "color=0x20c040:s=640x360", "-frames:v", "1", photo.toString())
        .run();
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(page + "thumbnail"));
    HttpClient client = HttpClient.newHttpClient();
    BufferedImage thumbnail =
        ImageIO.read(
            client
                .send(
                    request.POST(HttpRequest.BodyPublishers.ofFile(photo)).build(),
                    HttpResponse.BodyHandlers.ofInputStream())
                .body());
    assertThat(List.of(thumbnail.getWidth(), thumbnail.getHeight())).containsExactly(320, 180);
    assertThat(thumbnail.getRGB(9, 9) >> 8 & 0xff).isBetween(0xb8, 0xc8);
    assertThat(
            client
                .send(
                    request.POST(HttpRequest.BodyPublishers.ofString("words")).build(),
                    HttpResponse.BodyHandlers.discarding())
                .statusCode())
        .isEqualTo(422);
  }

  /** A generated film, and the real files below if {@code -Dkinema.media} names their folder. */
  static Stream<Path> films() throws IOException {
    Path cues =
        Files.writeString(dir.resolve("cues.srt"), "1\n00:00:00,500 --> 00:00:09,000\nGuten Tag\n");
    Path film = dir.resolve("film.mkv");
    Media.ffmpeg(
            "-f",
            "lavfi",
            "-i",
            "testsrc2=s=640x360:d=9",
            "-f",
            "lavfi",
            "-i",
            "sine=d=9",
            "-i",
            cues.toString(),
            "-map",
            "0",
            "-map",
            "1",
            "-map",
            "1",
            "-map",
            "2",
            "-c:a",
            "aac",
            "-metadata:s:a:0",
            "language=eng",
            "-metadata:s:a:1",
            "language=fra",
            "-metadata:s:s",
            "language=deu",
            film.toString())
        .run();
    String folder = System.getProperty("kinema.media");
    return Stream.concat(
        Stream.of(film),
        folder == null
            ? Stream.empty()
            : Stream.of(
                    "h264-8-subs-2-audio.mkv",
                    "h264-rot90-aac5.1.mp4",
                    "hevc-pq10-vfr.mp4",
                    "h264-1080i-ac3.mts",
                    "android-slowmo-vfr.mp4",
                    "h264-starts-mid-gop.ts",
                    "multi-track-movtext.mp4",
                    "mpeg4-mp3.avi",
                    "vp8-vorbis-cover.webm",
                    "mp3-cover-chapters.mp3")
                .map(Path.of(folder)::resolve));
  }

  @ParameterizedTest
  @MethodSource("films")
  void aLadderPlaysToTheEndAndSwitches(Path film) throws IOException, InterruptedException {
    browser.open(page);
    browser.choose(film);
    browser.await("message.textContent.startsWith('Ready') && video.readyState >= 1");
    double length = Double.parseDouble(browser.evaluate("video.duration"));
    for (String format : List.of("HLS", "DASH")) {
      pick("format", "[...format.options].findIndex(option => option.text == '" + format + "')");
      browser.await("message.textContent.startsWith('Ready') && video.readyState >= 2");
      browser.evaluate("video.muted = true");
      int renditions = Integer.parseInt(browser.evaluate("rendition.length")) - 1;
      assertThat(renditions > 0)
          .as("has a picture")
          .isEqualTo(Media.probe(film).video().isPresent());
      for (int rendition : renditions > 0 ? List.of(renditions, 1) : List.of(0)) {
        if (renditions > 0) {
          pick("rendition", Integer.toString(rendition));
        }
        if (rendition <= 1) {
          pick("sound", "sound.length - 1");
        }
        playFrom(rendition > 1 ? Math.max(0, length - 2) : 0);
        if (rendition <= 1) {
          // After the seek, because dash.js drops a subtitle file that is loading during one.
          pick("subtitles", "subtitles.length - 1");
        }
        // dash.js may pause within the last frame, and then the video does not count as ended.
        browser.await("video.paused && video.duration - video.currentTime < 0.1");
        assertThat(Double.parseDouble(browser.evaluate("video.currentTime")))
            .as(format)
            .isGreaterThan(Math.min(length, 2) - 0.2);
        if (renditions > 0) {
          assertThat(browser.evaluate("video.videoWidth + '\u00d7' + video.videoHeight"))
              .as(format)
              .isEqualTo(browser.evaluate("rendition.value"));
        }
      }
      assertThat(browser.evaluate("message.className")).as(format).isEmpty();
      if (Integer.parseInt(browser.evaluate("subtitles.length")) > 1) {
        // dash.js hands the browser only the cues around the position of the last seek.
        browser.evaluate("video.currentTime = 0");
        browser.await(
            "[...video.textTracks].some(track => track.mode == 'showing' && track.cues.length > 0)");
        browser.evaluate(
            "video.currentTime = [...video.textTracks].find(track => track.mode == 'showing').cues[0].startTime + 0.05");
        browser.await(
            "[...video.textTracks].some(track => track.mode == 'showing' && track.activeCues.length > 0)");
        Files.write(
            Path.of("target/" + film.getFileName() + "-" + format + ".png"), browser.screenshot());
        pick("subtitles", "0");
        browser.await("[...video.textTracks].every(track => track.mode != 'showing')");
      }
    }
  }

  private static void pick(String menu, String index) throws IOException, InterruptedException {
    browser.evaluate(
        "%1$s.length > 1 && (%1$s.selectedIndex = %2$s, %1$s.onchange(), true)"
            .formatted(menu, index));
  }

  private static void playFrom(double seconds) throws IOException, InterruptedException {
    browser.evaluate(
        "(video.currentTime = " + seconds + ", video.playbackRate = 2, video.play(), 0)");
    browser.await("!video.seeking");
  }
}
