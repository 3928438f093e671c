package io.kinema.format.demux;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Rational;
import io.kinema.internal.media.NativePacket;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdtsClockTest {
  /** A multiple of every sample rate, as FFmpeg's demuxer has it. */
  private static final Rational TICK = Rational.of(1, 28_224_000);

  /** Returns a packet's corrected time and length. */
  private static List<Long> correct(AdtsClock clock, String hex, long time, long length) {
    try (NativePacket packet = NativePacket.of(HexFormat.of().parseHex(hex))) {
      packet.setTiming(time, time, length, TICK);
      clock.correct(packet);
      return List.of(packet.pts(), packet.duration());
    }
  }

  /** The third byte holds the index of the rate, and the seventh the number of blocks less one. */
  @ParameterizedTest
  @CsvSource({
    "fff14080000000,301056",
    "fff14c80000000,602112",
    "fff15080000000,655360",
    "fff170800000fc,3932160",
    "fff14c800000fe,1806336",
    "fff17480000000,5",
    "00f14c80000000,5",
    "fff14c800000,5"
  })
  void aFrameLastsAsItsHeaderSays(String header, long length) {
    assertThat(correct(new AdtsClock(), header, 7, 5)).containsExactly(7L, length);
  }

  @Test
  void laterFramesMoveByTheDifference() {
    AdtsClock clock = new AdtsClock();
    assertThat(correct(clock, "fff15080000000", 0, 602_112)).containsExactly(0L, 655_360L);
    assertThat(correct(clock, "fff15080000000", 602_112, 602_112))
        .containsExactly(655_360L, 655_360L);
    assertThat(correct(clock, "fff15080000000", 1_204_224, 0)).containsExactly(1_310_720L, 0L);
  }
}
