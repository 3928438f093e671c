package io.kinema.track.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContinuityTest {
  private static final Rational MILLIS = Rational.of(1, 1000);

  @BeforeAll
  static void load() {
    Natives.load();
  }

  /** Video at 25 frames a second that is reordered by two, audio in frames of 20 ms, and cues. */
  private static Continuity continuity(boolean discontinuous) {
    return new Continuity(
        List.of(
            Parameters.BLANK
                .withType(MediaType.VIDEO)
                .withAverageRate(Rational.of(25))
                .withBaseRate(Rational.of(25))
                .withReorderDepth(2),
            Parameters.BLANK.withType(MediaType.AUDIO).withSampleRate(48_000).withFrameSize(960),
            Parameters.BLANK.withType(MediaType.SUBTITLE)),
        discontinuous);
  }

  private static long correct(Continuity clock, int stream, long pts, long dts, long duration) {
    try (NativePacket packet = NativePacket.of(new byte[1])) {
      packet.setStream(stream);
      packet.setTiming(pts, dts, duration, MILLIS);
      long time = clock.correct(packet) / 1000;
      assertThat(packet.dts()).isEqualTo(dts == Times.NONE ? dts : time);
      return time;
    }
  }

  /** Each packet is a stream's letter and a time in milliseconds, and lasts 100. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
v0 v10100                        | 0 10100                 | false
v0 v10101 v10201                 | 0 100 200               | true
v500 v400                        | 500 400                 | false
v500 v399                        | 500 600                 | true
v0 a10000                        | 0 10000                 | false
v50 a10051 a10151                | 50 50 150               | false
v0 a0 v50000 a100 a50100         | 0 0 100 100 200         | true
v0 a1000 v50000 a50000           | 0 1000 100 100          | true
v0 a1001 v50000 a50000           | 0 1001 100 1101         | true
a0 v0 v9000 v18000 a18000        | 0 0 9000 18000 18000    | false
a0 v0 v9000 a19000               | 0 0 9000 19000          | false
s0 v0 v50000 s50500              | 0 0 100 600             | true
v0 s90000 a100                   | 0 90000 100             | false
""")
  void closesJumps(String packets, String times, boolean jumped) {
    Continuity clock = continuity(true);
    List<String> corrected = new ArrayList<>();
    for (String packet : packets.split(" ", -1)) {
      long time = Long.parseLong(packet.substring(1));
      corrected.add(
          Long.toString(correct(clock, "vas".indexOf(packet.charAt(0)), time, time, 100)));
    }

    assertThat(String.join(" ", corrected)).isEqualTo(times);
    assertThat(clock.hasJumped()).isEqualTo(jumped);
  }

  @Test
  void trustsAFormatThatAllowsNoJumps() {
    Continuity clock = continuity(false);
    correct(clock, 0, 0, 0, 100);

    assertThat(correct(clock, 0, 50_000, 50_000, 100)).isEqualTo(50_000);
  }

  @Test
  void estimatesTheDecodingTimesOfVideo() {
    Continuity clock = continuity(false);

    assertThat(correct(clock, 0, 1000, Times.NONE, 0)).isEqualTo(920);
    assertThat(correct(clock, 0, 5000, Times.NONE, 7)).isEqualTo(960);
    assertThat(correct(clock, 0, Times.NONE, Times.NONE, 1)).isEqualTo(967);
    assertThat(correct(clock, 0, Times.NONE, Times.NONE, 0)).isEqualTo(1007);
  }

  @Test
  void estimatesTheDecodingTimesOfAudio() {
    Continuity clock = continuity(false);

    assertThat(correct(clock, 1, Times.NONE, Times.NONE, 0)).isZero();
    assertThat(correct(clock, 1, Times.NONE, Times.NONE, 0)).isEqualTo(20);
    assertThat(correct(clock, 1, 500, Times.NONE, 0)).isEqualTo(500);
  }
}
