package io.kinema.transcode.splice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.testing.Described;
import io.kinema.testing.Hex;
import io.kinema.transcode.bitstream.NalUnits;
import io.kinema.transcode.engine.UnsplittableException;
import io.kinema.transcode.timing.Span;
import java.util.List;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeamsTest {
  private static final Parameters VP9 = Described.video("vp9", 64, 48, 25);
  private static final Parameters H264 =
      Described.video().withTag(7).withExtradata(Hex.bytes("00000001 6742001ec0 00000001 68ce"));
  private static final Splice.Part EDGE = new Splice.Encoded(new Span(170_000, 250_000), 1000);

  private static Splice.Part copied(int depth) {
    return new Splice.Copied(new Span(0, 170_000), 1000, new long[] {0, 40, 80, 120}, depth);
  }

  /** Each packet is when it is shown, when it is decoded, and its length. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
1 | 1000/960+40 1120/1000+50 1040/1040+40 1080/1080+40 1170/1120+33 1210/1170+33
2 | 1000/920+40 1120/960+50 1040/1000+40 1080/1040+40 1170/1080+33 1210/1120+33
""")
  void decodingTimesRiseAcrossASeam(int depth, String expected) {
    Splice.Part copied = copied(depth);
    Seams seams = new Seams(VP9, List.of(copied, EDGE));
    long[] stored = {0, 120, 40, 80, 170, 210};
    StringJoiner written = new StringJoiner(" ");
    for (int i = 0; i < stored.length; i++) {
      try (NativePacket packet =
          seams.mend(packet("00", stored[i]), i < 4 ? copied : EDGE, i % 4)) {
        written.add(packet.pts() + "/" + packet.dts() + "+" + packet.duration());
      }
    }

    assertThat(written).hasToString(expected);
  }

  @Test
  void anEdgeMovesToTheClockOfTheSource() {
    NativePacket encoded = NativePacket.of(new byte[1]);
    encoded.setTiming(5, 5, 1, Rational.of(1, 25));

    try (NativePacket packet = new Seams(VP9, List.of(EDGE)).mend(encoded, EDGE, 0)) {
      assertThat(List.of(packet.pts(), packet.dts(), packet.duration()))
          .containsExactly(1200L, 1200L, 40L);
    }
  }

  @Test
  void edgesMustHaveTheSizeOfTheSource() {
    Seams seams = new Seams(VP9, List.of(EDGE));

    assertThat(seams.header(VP9.withBitRate(1))).isSameAs(VP9);
    assertThatThrownBy(() -> seams.header(VP9.withWidth(66)))
        .isInstanceOf(UnsplittableException.class);
    assertThatThrownBy(() -> seams.header(VP9.withHeight(50)))
        .isInstanceOf(UnsplittableException.class);
  }

  @Test
  void theHeaderHasTheParameterSetsOfCopiesAndEdges() {
    Seams seams = new Seams(H264, List.of(EDGE, copied(2), copied(1)));
    Parameters alone = seams.header(null);
    NalUnits both = new NalUnits(seams.header(H264));

    assertThat(alone.extradata()).isEqualTo(H264.extradata());
    assertThat(alone.reorderDepth()).isEqualTo(2);
    assertThat(alone.tag()).isZero();
    assertThat(both.headerUnits())
        .map(both::hasSecondId)
        .containsExactly(false, false, false, true);
  }

  @Test
  void copiedPicturesKeepTheirBytesBehindStartCodes() {
    Parameters source =
        H264.withExtradata(Hex.bytes("0142001e ff e1 0005 6742001ec0 01 0002 68ce"));
    Splice.Part part = copied(0);

    try (NativePacket packet =
        new Seams(source, List.of(part)).mend(packet("00000003 419a80", 40), part, 1)) {
      assertThat(Hex.of(packet.data())).isEqualTo("00000001419a80");
    }
  }

  private static NativePacket packet(String bytes, long shown) {
    NativePacket packet = NativePacket.of(Hex.bytes(bytes));
    packet.setTiming(shown, Times.NONE, 33, Rational.of(1, 1000));
    return packet;
  }
}
