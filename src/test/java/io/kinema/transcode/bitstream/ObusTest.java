package io.kinema.transcode.bitstream;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.Natives;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.testing.Hex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObusTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
1200 0a02aabb 2a01cc | 1 | aabb
1200 0a02aabb 2a01cc | 5 | cc
1200 0a02aabb        | 5 | ``
81000c00 0a01aa      | 1 | aa
0e 00 01 aa          | 1 | aa
08 aabb              | 1 | aabb
0a 8100 aa           | 1 | aa
0a 03 aabb           | 1 | ``
0c                   | 1 | ``
``                   | 1 | ``
""")
  void findsAPayload(String data, int type, String payload) {
    assertThat(Hex.of(Obus.find(Hex.bytes(data), type))).isEqualTo(payload);
  }

  @Test
  void readsASizeOfSeveralBytes() {
    assertThat(Obus.find(Hex.bytes("0a 8101" + "00".repeat(130)), 1)).hasSize(129);
  }

  @Test
  void comparesSequenceHeaders() {
    Natives.load();
    try (NativePacket key = NativePacket.of(Hex.bytes("1200 0a01aa 3201ff"))) {
      assertThat(Obus.belongsTo(key, Parameters.BLANK.withExtradata(Hex.bytes("81000c00 0a01aa"))))
          .isTrue();
      assertThat(Obus.belongsTo(key, Parameters.BLANK.withExtradata(Hex.bytes("81000c00 0a01ab"))))
          .isFalse();
    }
  }
}
