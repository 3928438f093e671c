package io.kinema.format.demux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_PALETTE;

import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PalettesTest {
  private final Palettes palettes = new Palettes();

  /** Returns the first byte of the palette that a packet ends up with; zero stands for none. */
  private int carry(int stream, long time, boolean key, int palette) {
    try (NativePacket packet = NativePacket.of(new byte[1])) {
      packet.setStream(stream);
      packet.setTiming(time, time, 1, Times.MICROS);
      packet.setKey(key);
      if (palette != 0) {
        packet.addSideData(AV_PKT_DATA_PALETTE, new byte[] {(byte) palette});
      }
      palettes.carry(packet);
      return packet.sideData().getOrDefault(AV_PKT_DATA_PALETTE, new byte[1])[0];
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0,5,true,1",
    "0,19,true,1",
    "0,20,true,2",
    "0,99,true,2",
    "0,99,false,0",
    "1,99,true,0"
  })
  void aKeyPacketGetsThePaletteOfItsTime(int stream, long time, boolean key, int palette) {
    assertThat(carry(0, 10, true, 1)).isEqualTo(1);
    assertThat(carry(0, 20, false, 2)).isEqualTo(2);
    assertThat(palettes.hasSeen(stream)).isEqualTo(stream == 0);
    assertThat(carry(stream, time, key, 0)).isEqualTo(palette);
  }

  @Test
  void pastTheLimitTheLatestIsReplaced() {
    for (int time = 0; time < 4095; time++) {
      carry(0, time, true, 1);
    }
    carry(0, 4095, true, 2);
    assertThat(carry(0, 4095, true, 0)).isEqualTo(2);
    carry(0, 4096, true, 3);
    assertThat(carry(0, 4095, true, 0)).isEqualTo(1);
    assertThat(carry(0, 4096, true, 0)).isEqualTo(3);
  }
}
