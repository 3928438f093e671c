package io.kinema.command.program;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.MediaType;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatisticsTest {
  private static final List<Result.Written> STREAMS =
      List.of(
          new Result.Written(0, 0, MediaType.AUDIO, "aac", 9, 2048, 0, 0),
          new Result.Written(0, 1, MediaType.VIDEO, "h264", 50, 4096, 3, 2),
          new Result.Written(0, 2, MediaType.SUBTITLE, "ass", 1, 1024, 0, 0),
          new Result.Written(0, 3, MediaType.DATA, "klv", 1, 3072, 0, 0),
          new Result.Written(1, 0, MediaType.AUDIO, "aac", 9, 8192, 0, 0));

  private static Progress at(long micros, double fraction, long elapsedMillis) {
    return new Progress(
        Duration.ofNanos(1000 * micros),
        OptionalDouble.of(fraction),
        0,
        0,
        Duration.ofMillis(elapsedMillis));
  }

  @Test
  void theStatusLineHasFfmpegsColumns() {
    assertThat(new Statistics(at(2_000_000, 1, 4000), STREAMS, 10240).status())
        .isEqualTo(
            "frame=   50 fps= 13 q=-1.0 Lsize=      10KiB time=00:00:02.00 bitrate=  41.0kbits/s dup=3 drop=2 speed= 0.5x elapsed=0:00:04.00");
    assertThat(new Statistics(at(2_000_000, 0.5, 3000), STREAMS.subList(0, 1), -1).status())
        .isEqualTo("size=N/A time=00:00:02.00 bitrate=N/A speed=0.667x elapsed=0:00:03.00");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          999 => fps=0.0 q=-1.0 size=
          1000 => fps= 50 q
          5020 => fps= 10 q
          5030 => fps=9.9 q
          """)
  void theFrameRateNeedsASecondAndHasADecimalBelowTen(long elapsed, String part) {
    assertThat(new Statistics(at(0, 0.99, elapsed), STREAMS, 0).status())
        .contains(part, "size=       0KiB", "bitrate=N/A");
  }

  @Test
  void progressIsOneKeyOnEachLine() {
    assertThat(new Statistics(at(2_000_750, 1, 4000), STREAMS, 0).progress().lines())
        .containsExactly(
            "frame=50",
            "fps=12.50",
            "stream_0_1_q=-1.0",
            "bitrate=   0.0kbits/s",
            "total_size=0",
            "out_time_us=2000750",
            "out_time_ms=2000750",
            "out_time=00:00:02.000750",
            "dup_frames=3",
            "drop_frames=2",
            "speed= 0.5x",
            "progress=end");
    assertThat(new Statistics(at(0, 0, 0), List.of(), -1).progress())
        .startsWith("bitrate=N/A\ntotal_size=N/A\n")
        .endsWith("progress=continue\n");
  }

  @Test
  void theSummaryCountsOneOutput() {
    Statistics last = new Statistics(at(1, 1, 1), STREAMS, 0);
    assertThat(last.summary(0, 12800, 5120))
        .isEqualTo(
            "video:4KiB audio:2KiB subtitle:1KiB other streams:3KiB global headers:5KiB muxing overhead: 25.000000%");
    assertThat(last.summary(1, 8192, 0)).endsWith(" 0.000000%");
    assertThat(last.summary(1, 8191, 0)).endsWith(" unknown");
    assertThat(last.summary(2, 1, 0)).endsWith(" unknown");
  }
}
