package io.kinema.track.video;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_DISCARD;

import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PacketIndexTest {
  private static PacketIndex index(long bytes) {
    return new PacketIndex(
        DecoderSpec.of(Parameters.BLANK)
            .withOrigin("a.ts")
            .withLimits(Limits.defaults().withIndexBytes(bytes)));
  }

  private static NativePacket packet(long position, int size, long pts, long dts, boolean key) {
    NativePacket packet = NativePacket.of(new byte[size]);
    packet.setTiming(pts, dts, 3, Times.MICROS);
    packet.setKey(key);
    packet.run(data -> data.pos(position));
    return packet;
  }

  private static void add(PacketIndex index, NativePacket packet) {
    try (packet) {
      index.add(packet);
    }
  }

  /** Ten packets, 100 bytes and 10 ticks apart, of which 2, 5 and 8 are keys. */
  private static PacketIndex ten() {
    PacketIndex index = index(1000);
    for (int i = 0; i < 10; i++) {
      add(index, packet(100L * i, i + 1, 10L * i, 10L * i - 5, i % 3 == 2));
    }
    return index;
  }

  @Test
  void itKeepsEveryField() {
    PacketIndex index = ten();
    NativePacket hidden = packet(-1, 7, Times.NONE, 95, false);
    hidden.run(data -> data.flags(AV_PKT_FLAG_DISCARD));
    add(index, hidden);
    assertThat(
            List.of(
                index.position(5),
                index.pts(5),
                index.dts(5),
                index.shown(5),
                index.duration(5),
                index.size(5)))
        .containsExactly(500L, 50L, 45L, 50L, 3L, 6L);
    assertThat(List.of(index.isKey(5), index.isHidden(5), index.isKey(10), index.isHidden(10)))
        .containsExactly(true, false, false, true);
    assertThat(index.shown(10)).isEqualTo(95);
    assertThat(index.count()).isEqualTo(11);
  }

  @Test
  void itRestoresTimesAndTheKeyFlag() {
    try (NativePacket again = packet(500, 6, 999, 998, false)) {
      ten().restore(5, again);
      assertThat(List.of(again.pts(), again.dts())).containsExactly(50L, 45L);
      assertThat(again.isKey()).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "10,1000,8",
    "10,80,8",
    "10,79,5",
    "9,80,8",
    "8,80,5",
    "10,20,2",
    "10,19,0",
    "0,50,0"
  })
  void itFindsTheKeyBefore(int end, long time, int key) {
    assertThat(ten().keyBefore(end, time)).isEqualTo(key);
  }

  @ParameterizedTest
  @CsvSource({
    "500,6,0,9,5",
    "500,6,5,5,5",
    "500,6,6,9,-1",
    "500,6,0,4,-1",
    "500,7,0,9,-1",
    "501,6,0,9,-1",
    "0,1,0,9,0",
    "-1,6,0,9,-1"
  })
  void aPacketIsKnownByItsPlaceAndSize(long position, int size, int first, int last, int found) {
    try (NativePacket packet = packet(position, size, 0, 0, false)) {
      assertThat(ten().identify(packet, first, last)).isEqualTo(found);
    }
  }

  @Test
  void twinsAreNotToldApart() {
    PacketIndex index = ten();
    add(index, packet(0, 1, 100, 95, false));
    try (NativePacket packet = packet(0, 1, 0, 0, false)) {
      assertThat(index.identify(packet, 0, 10)).isEqualTo(-1);
    }
  }

  @Test
  void eachPacketCostsFortyBytesOfTheLimit() {
    PacketIndex index = index(40 * 300 + 39);
    for (int i = 0; i < 300; i++) {
      add(index, packet(i, 1, i, i, true));
    }
    assertThat(index.pts(299)).isEqualTo(299);
    assertThatThrownBy(() -> add(index, packet(0, 1, 0, 0, true)))
        .isInstanceOf(LimitExceededException.class)
        .hasMessage(
            "Cannot index a.ts: that needs more than the limit of 12039 bytes (Limits.withIndexBytes)");
  }
}
