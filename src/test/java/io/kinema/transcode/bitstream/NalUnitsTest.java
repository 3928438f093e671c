package io.kinema.transcode.bitstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_HEVC;

import io.kinema.internal.Natives;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import io.kinema.testing.Hex;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NalUnitsTest {
  private static final String AVCC = "0142001e ff e1 0005 6742001ec0 01 0002 68ce";

  /** Main profile at level 3.1, with the bytes that prevent start codes. */
  private static final String PROFILE = "01600000030090000003000003005d";

  private static final String HEVC_SPS = "420101" + PROFILE + "a0";

  private static NalUnits of(int codec, String header) {
    Natives.load();
    return new NalUnits(Parameters.BLANK.withCodec(codec).withExtradata(Hex.bytes(header)));
  }

  private static NalUnits h264(String header) {
    return of(AV_CODEC_ID_H264, header);
  }

  private static NalUnits hevc(String header) {
    return of(AV_CODEC_ID_HEVC, header);
  }

  private static NalUnits plain(String codec) {
    return codec.equals("hevc") ? hevc("") : h264("");
  }

  private static List<byte[]> units(String units) {
    return Stream.of(units.split(" ", -1)).map(Hex::bytes).toList();
  }

  private static String hex(List<byte[]> units) {
    return units.stream().map(Hex::of).collect(Collectors.joining(" "));
  }

  @Test
  void splitsAtStartCodesAndDropsPadding() {
    assertThat(h264("").hasStartCodes()).isTrue();
    assertThat(
            hex(h264("").split(Hex.bytes("00000001 6742 000001 09 000001 00 00 000001 6588 0000"))))
        .isEqualTo("6742 6588");
  }

  @Test
  void splitsByLengthsOfTheStatedWidth() {
    assertThat(h264(AVCC).hasStartCodes()).isFalse();
    assertThat(hex(h264(AVCC).split(Hex.bytes("00000002 0910 00000001 0c 00000009 658884"))))
        .isEqualTo("0910 658884");
    assertThat(hex(h264("0142001e fd e0 00").split(Hex.bytes("0002 0910 0002 6588 0002"))))
        .isEqualTo("0910 6588");
  }

  @Test
  void aHeaderTooShortForARecordMeansStartCodes() {
    assertThat(h264("0142001effe0").hasStartCodes()).isTrue();
    assertThat(hevc("01" + "00".repeat(21)).hasStartCodes()).isTrue();
    assertThat(hevc("01" + "00".repeat(22)).hasStartCodes()).isFalse();
  }

  @Test
  void joinsUnits() {
    assertThat(NalUnits.join(units("6742 658884")))
        .isEqualTo(Hex.bytes("00000001 6742 00000001 658884"));
    assertThat(NalUnits.joinByLength(units("6742 658884")))
        .isEqualTo(Hex.bytes("00000002 6742 00000003 658884"));
  }

  @Test
  void readsTheUnitsOfAHeader() {
    assertThat(hex(h264(AVCC).headerUnits())).isEqualTo("6742001ec0 68ce");
    assertThat(hex(h264("000001 6742 000001 68ce").headerUnits())).isEqualTo("6742 68ce");
    assertThat(
            hex(
                hevc("01"
                        + "00".repeat(21)
                        + "02 20 0001 0002 4001 22 0002 0003 4401c1 0003 4401c2")
                    .headerUnits()))
        .isEqualTo("4001 4401c1 4401c2");
    assertThat(h264(AVCC).isInHeader(Hex.bytes("68ce"))).isTrue();
    assertThat(h264(AVCC).isInHeader(Hex.bytes("68cf"))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"gray, 000000", "yuv420p10le, 010202", "yuv422p, 020000", "yuv444p12le, 030404"})
  void writesAnHevcRecord(String pixels, String chromaAndDepths) {
    assertThat(hevc("000001 4001 000001" + HEVC_SPS).hevcRecord(Pixels.id(pixels)))
        .isEqualTo(
            Hex.bytes(
                "01 01600000009000000000005d 000000"
                    + chromaAndDepths
                    + "0000 0f 02 20 0001 0002 4001 21 0001 0013"
                    + HEVC_SPS));
  }

  @Test
  void findsTheUnitsBeforeAPictureHoweverLongTheyAre() {
    String message = "06" + "55".repeat(300);
    try (NativePacket packet =
            NativePacket.of(NalUnits.join(units("0910 " + message + " 6588 0cff")));
        NativePacket bare = NativePacket.of(NalUnits.join(units("0910 6742")))) {
      assertThat(hex(h264("").beforePicture(packet))).isEqualTo("0910 " + message);
      assertThat(hex(h264("").beforePicture(bare))).isEqualTo("0910 6742");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "h264, 0605, false",
    "h264, 6742, true",
    "h264, 68ce, true",
    "h264, 0910, false",
    "hevc, 3e01, false",
    "hevc, 4001, true",
    "hevc, 4401, true",
    "hevc, 4601, false"
  })
  void tellsParameterSets(String codec, String unit, boolean expected) {
    assertThat(plain(codec).isParameterSet(Hex.bytes(unit))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "h264, 6742 6588, true",
    "h264, 4188 6588, false",
    "h264, 6742, false",
    "hevc, 1e01, false",
    "hevc, 4001 2001, true",
    "hevc, 2a01, true",
    "hevc, 2c01, false"
  })
  void tellsKeyFramesThatNeedNothingBefore(String codec, String key, boolean expected) {
    assertThat(plain(codec).startsAfresh(units(key))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"hevc, 2b01 2601, 2101 2601, true", "h264, 1501, 1501, false"})
  void marksABreakOnlyInHevc(String codec, String key, String marked, boolean dropsLeading) {
    List<byte[]> units = units(key);
    plain(codec).markBreak(units);

    assertThat(hex(units)).isEqualTo(marked);
    assertThat(plain(codec).dropsLeadingFrames()).isEqualTo(dropsLeading);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
h264 | 06 0502aabb 0401cc 80 | 060401cc80
h264 | 06 0403 000003 01 80  | 0604030000030180
h264 | 06 ff0101dd 0501aa 80 | 06ff0101dd80
h264 | 06 0402ccdd           | 060402ccdd80
h264 | 06 0403ccdd           | ``
h264 | 65 0401cc 80          | ``
hevc | 4e01 0401cc 80        | 4e010401cc80
""")
  void picksOutMessages(String codec, String unit, String expected) {
    assertThat(hex(plain(codec).messages(List.of(Hex.bytes(unit)), Set.of(4, 256))))
        .isEqualTo(expected);
  }

  @Test
  void putsMessagesBeforeTheFirstSlice() {
    assertThat(hex(h264("").withMessages(units("0910 6588 6540"), units("0604"))))
        .isEqualTo("0910 0604 6588 6540");
  }

  /** The bit 1, which codes the number 0, becomes 000010000, which codes 15. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
h264 | 6742001ec0 | 6742001e0840
h264 | 68ce       | 6808040e
h264 | 658884     | 65880804
h264 | 414e55     | 414c2055
h264 | 0605       | ``
hevc | 40010c01   | 4001fc01
hevc | 4401c1     | 4401080401
hevc | 2001af     | 2001820f
hevc | 0201d0     | 02018410
""")
  void renumbers(String codec, String unit, String expected) {
    assertThat(hex(plain(codec).renumber(units(unit)))).isEqualTo(expected);
  }

  @Test
  void renumbersAnHevcSequenceAndEscapesItAgain() {
    assertThat(hex(hevc("").renumber(units(HEVC_SPS)))).isEqualTo("4201f1" + PROFILE + "0820");
  }

  @Test
  void escapesZerosAtTheEndOfAUnit() {
    assertThat(hex(h264("").renumber(units("658884000004000003"))))
        .isEqualTo("65880804000004000003");
  }

  @ParameterizedTest
  @ValueSource(strings = {"684e", "6742001e"})
  void refusesToRenumberWhatIsNotNumberZero(String unit) {
    assertThatThrownBy(() -> h264("").renumber(units(unit)))
        .isInstanceOf(IllegalStateException.class);
  }

  @ParameterizedTest
  @CsvSource({
    "h264, 68ce, false",
    "h264, 680860, true",
    "h264, 688420, true",
    "h264, 670860, false",
    "hevc, 4001fc, true",
    "hevc, 4001ec, false",
    "hevc, 4401080401, true"
  })
  void tellsTheSecondNumber(String codec, String unit, boolean expected) {
    assertThat(plain(codec).hasSecondId(Hex.bytes(unit))).isEqualTo(expected);
  }
}
