package io.kinema.command.program;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LauncherTest {
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();

  private int launch(String program, String line) {
    return Launcher.launch(
        program,
        Invocation.of(ShellWords.split(line))
            .withStdin(InputStream.nullInputStream())
            .withStdout(OutputStream.nullOutputStream())
            .withStderr(log));
  }

  @Test
  void theLogStartsWithABanner() {
    assertThat(launch("ffmpeg", "-f lavfi -i sine=d=0.1 -f null - -an")).isZero();
    assertThat(log.toString(UTF_8))
        .startsWith("ffmpeg version 8")
        .contains("\n  libavutil ", "Press [q] to stop", "-an comes after the last file");
  }

  @Test
  void aListingHasNoBanner() {
    assertThat(launch("ffprobe", "-version")).isZero();
    assertThat(launch("ffmpeg", "-L")).isZero();
    assertThat(log.size()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          ffmpeg => -v level+error -sameq => [fatal] -sameq is gone
          ffmpeg => -hide_banner -v loud out => There is no log level 'loud'
          ffprobe => -loglevel 16 => You have to specify one input file
          ffprobe => -of yaml a => ffprobe version 8
          """)
  void aFailureIsLoggedAndGivesOne(String program, String line, String start) {
    assertThat(launch(program, line)).isEqualTo(1);
    assertThat(log.toString(UTF_8)).startsWith(start);
  }
}
