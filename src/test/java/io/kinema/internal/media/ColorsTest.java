package io.kinema.internal.media;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.HdrInfo;
import io.kinema.core.MediaType;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Primaries, curves and matrices are given by their numbers in ITU-T H.273. */
class ColorsTest {
  @BeforeAll
  static void load() {
    Natives.load();
  }

  private static FrameParameters picture(String format, int primaries, int transfer) {
    return FrameParameters.of(MediaType.VIDEO, Pixels.id(format), Times.MICROS)
        .width(640)
        .height(480)
        .primaries(primaries)
        .transfer(transfer)
        .build();
  }

  @ParameterizedTest
  @CsvSource({"1279,576,6", "1280,576,1", "1279,577,1"})
  void theSizeImpliesTheMatrix(int width, int height, int matrix) {
    assertThat(Colors.matrixFor(width, height)).isEqualTo(matrix);
  }

  @ParameterizedTest
  @CsvSource({
    "rgb24,1,2,0,0,2",
    "yuv420p,0,2,0,6,1",
    "yuv420p,2,2,1,6,1",
    "yuv420p,3,16,2,9,2",
    "yuv420p,2,18,0,9,1",
    "yuvj420p,5,2,1,5,2"
  })
  void aPlayerFillsInWhatIsNotTagged(
      String format, int matrix, int transfer, int range, int assumedMatrix, int assumedRange) {
    FrameParameters tagged =
        FrameParametersBuilder.builder(picture(format, 2, transfer))
            .matrix(matrix)
            .range(range)
            .build();
    assertThat(tagged.effectiveMatrix()).isEqualTo(assumedMatrix);
    assertThat(tagged.effectiveRange()).isEqualTo(assumedRange);
  }

  @Test
  void onlyYuvIsGivenAMatrixAndRange() {
    assertThat(Colors.formatFilter(Pixels.id("yuv420p"), Colors.BT709, Colors.LIMITED))
        .isEqualTo("format=yuv420p:color_spaces=bt709:color_ranges=tv");
    assertThat(Colors.formatFilter(Pixels.RGB, Colors.BT709, Colors.LIMITED))
        .isEqualTo("format=rgb24");
  }

  @ParameterizedTest
  @CsvSource({
    "2,2,''",
    "9,2,setparams=color_primaries=9:color_trc=2",
    "2,16,setparams=color_primaries=2:color_trc=16"
  })
  void onlyKnownGamutsAreCopied(int primaries, int transfer, String filter) {
    assertThat(Colors.gamutTags(picture("rgb24", primaries, transfer))).isEqualTo(filter);
  }

  @Test
  void unknownAndReservedTagsAreAbsent() {
    assertThat(Colors.describe(9, 1, 12, 16)).hasToString("tv/bt2020nc/smpte432/smpte2084");
    assertThat(Colors.describe(2, 0, 3, 999)).hasToString("?/?/?/?");
  }

  @Test
  void hdrMetadataIsReadFromItsStructs() {
    ByteBuffer mastering =
        ByteBuffer.allocate(88)
            .order(ByteOrder.nativeOrder())
            .putInt(64, 50)
            .putInt(68, 10_000)
            .putInt(72, 2000)
            .putInt(76, 2);
    byte[] light =
        ByteBuffer.allocate(8).order(ByteOrder.nativeOrder()).putInt(900).putInt(400).array();
    HdrInfo none =
        new HdrInfo(
            OptionalDouble.empty(),
            OptionalDouble.empty(),
            OptionalInt.empty(),
            OptionalInt.empty(),
            OptionalInt.empty());
    assertThat(Colors.hdr(mastering.array(), new byte[7], new byte[2])).isEqualTo(none);
    assertThat(Colors.hdr(new byte[87], new byte[0], new byte[0])).isEqualTo(none);
    assertThat(Colors.hdr(mastering.putInt(84, 1).array(), light, new byte[] {1, 0, 8}))
        .isEqualTo(
            new HdrInfo(
                OptionalDouble.of(0.005),
                OptionalDouble.of(1000),
                OptionalInt.of(900),
                OptionalInt.of(400),
                OptionalInt.of(8)));
  }

  @ParameterizedTest
  @CsvSource({
    "1,1,false,''",
    "2,2,false,''",
    "9,1,true,bt2020:t=bt709",
    "11,13,true,smpte431:t=bt709",
    "12,18,true,smpte432:t=arib-std-b67",
    "1,16,false,bt709:t=smpte2084",
    "2,16,false,bt2020:t=smpte2084"
  })
  void anSrgbPictureIsFittedToTheVideo(int primaries, int transfer, boolean wide, String target) {
    FrameParameters video = picture("yuv420p", primaries, transfer);
    assertThat(Colors.isWideGamut(video)).isEqualTo(wide);
    assertThat(Colors.fromSrgb(video).replaceAll(".*npl=203:p=|,format=gbrap16le$", ""))
        .isEqualTo(target);
  }

  @ParameterizedTest
  @CsvSource({"1,bt709", "13,iec61966-2-1", "2,iec61966-2-1"})
  void aGamutIsMappedOnItsOwnCurve(int transfer, String curve) {
    assertThat(Colors.gamutMap(picture("gbrp", 12, transfer)))
        .endsWith("color_trc=" + curve + ",zscale=p=bt709");
  }

  @ParameterizedTest
  @CsvSource({
    "gbrp,1,16,bt709:color_trc=smpte2084",
    "gbrap,12,18,smpte432:color_trc=arib-std-b67",
    "gbrp,2,16,bt2020:color_trc=smpte2084"
  })
  void toneMappingKeepsAlpha(String format, int primaries, int transfer, String source) {
    assertThat(Colors.toneMap(picture(format, primaries, transfer)))
        .contains(
            "color_primaries=" + source + ",",
            "format=" + format + "f32le,",
            "format=" + format + ",");
  }
}
