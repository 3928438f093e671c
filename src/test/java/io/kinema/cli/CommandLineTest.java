package io.kinema.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
  @TempDir Path dir;

  @Test
  void theJobsWriteTheirFilesAndPrintNothing() {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 4);
    for (String line :
        List.of(
            "thumbnail {} -o {}/t.png --at 50% --size 96x",
            "convert {} -o {}/c.webm --from 1 --duration 1",
            "sheet {} -o {}/s.png --grid 2x1 --tile-width 100",
            "storyboard {} -o {}/b.vtt --tiles 4",
            "preview {} -o {}/p.gif --from 2 --duration 0.4 --fps 5",
            "waveform {} -o {}/w.png --size 80x20")) {
      Fork run = Fork.kinema(Clips.words(line, clip, dir).toArray()).succeeded();
      assertThat(run.text() + run.err()).isEmpty();
    }
    assertThat(Clips.numbers(dir.resolve("t.png"))).containsExactly(50);
    assertThat(Clips.numbers(dir.resolve("c.webm"))).isEqualTo(Clips.range(25, 50));
    assertThat(Clips.numbers(dir.resolve("p.gif"))).containsExactly(50, 55);
    assertThat(
            Stream.of("t.png", "s.png", "b-1.jpg", "w.png")
                .map(
                    name -> Media.probe(dir.resolve(name)).video().orElseThrow().size().toString()))
        .containsExactly("96x32", "212x41", "640x53", "80x20");
  }

  @Test
  void dataGoesToStandardOutput() {
    assertThat(
            Fork.kinema("probe", Clips.withSound(dir.resolve("a.mp4"), 1), "--json")
                .succeeded()
                .text())
        .contains("\"codec_name\": \"h264\"", "\"duration\": \"1.000000\"");
    assertThat(Fork.kinema("list", "encoders", "aac").succeeded().text()).contains("-aac_coder");
    assertThat(Fork.kinema("classpath").succeeded().text()).contains("javacpp");
    assertThat(Fork.kinema("--version").succeeded().text()).contains("FFmpeg 8.0.1");
    assertThat(Fork.kinema("--help").succeeded().text()).contains("storyboard", "doctor");
    assertThat(Fork.kinema("thumbnail", "--help").succeeded().text()).contains("25%");
    assertThat(Fork.kinema("doctor").succeeded().text()).contains("GPL", "Natives", "H.264");
    assertThat(Fork.kinema("completion").succeeded().text()).contains("--tile-width");
  }

  @ParameterizedTest
  @CsvSource({
    "probe missing.mp4,1,no such file",
    "thumbnail a.mp4,2,--output",
    "thumbnail a.mp4 -o b.jpg --at soon,2,no time",
    "frobnicate,2,frobnicate",
    "ffmpeg -i missing.mp4 b.mp4,1,No such file",
    "ffmpeg -sameq,2,-q:v",
    "ffmpeg -v error -f lavfi -i sine -map 0:v b.mp4,2,matches no stream"
  })
  void anErrorIsOneLineAndAnExitCode(String line, int code, String cause) {
    Fork run = Fork.kinema(Clips.words(line).toArray());
    assertThat(run.exit()).isEqualTo(code);
    assertThat(run.err()).hasLineCount(1).contains(cause);
    assertThat(run.text()).isEmpty();
  }

  @Test
  void aSignalFinalisesWhatFfmpegWasWriting() throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Fork.java(
                    Main.class,
                    List.of(),
                    "ffmpeg",
                    "-v",
                    "error",
                    "-progress",
                    "-",
                    "-re",
                    "-f",
                    "lavfi",
                    "-i",
                    Clips.numberedSource(4000, "25"),
                    dir.resolve("a.mp4")))
            .start();
    try (BufferedReader progress = process.inputReader(UTF_8)) {
      assertThat(progress.lines().filter(line -> line.matches("frame=\\d\\d+")).findFirst())
          .isPresent();
      process.toHandle().destroy();
      process.waitFor();
    } finally {
      process.destroyForcibly();
    }
    List<Integer> found = Clips.numbers(dir.resolve("a.mp4"));
    assertThat(found).hasSizeBetween(10, 3000).isEqualTo(Clips.upTo(found.size()));
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4");
  }
}
