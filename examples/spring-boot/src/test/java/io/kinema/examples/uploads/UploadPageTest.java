package io.kinema.examples.uploads;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Starts the executable jar, and uses its page in Chromium. It needs {@code chromedriver} on the
 * path.
 */
class UploadPageTest {
  private static final String CORNER_COLOUR =
      "(() => { const pen = document.createElement('canvas').getContext('2d'); pen.drawImage(%s, 0, 0);"
          + " return [...pen.getImageData(4, 4, 1, 1).data].slice(0, 3).map(value => Math.round(value / 32)).join(' '); })()";

  @TempDir Path dir;
  private final List<Process> processes = new ArrayList<>();

  /** Returns the port that a program says it listens on. */
  private int start(String saying, String... command) throws IOException, InterruptedException {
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

  @AfterEach
  void stop() throws InterruptedException {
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
    int service =
        start(
            "Tomcat started",
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-jar",
            "target/uploads.jar",
            "--server.port=0");
    Browser browser = new Browser(start("started successfully", "chromedriver", "--port=0"));
    try {
      browser.open("http://127.0.0.1:" + service + "/");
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
    } finally {
      browser.quit();
    }
  }
}
