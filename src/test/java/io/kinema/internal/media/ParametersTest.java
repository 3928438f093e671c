package io.kinema.internal.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_VP9;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DOVI_CONF;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_FRAME_CROPPING;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_ICC_PROFILE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_REPLAYGAIN;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_SPHERICAL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_STEREO3D;

import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.internal.Natives;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParametersTest {
  @BeforeAll
  static void load() {
    Natives.load();
  }

  private static Parameters video() {
    return Parameters.BLANK.withType(MediaType.VIDEO).withWidth(100).withHeight(50).withFormat(0);
  }

  private static byte[] words(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asIntBuffer().put(values);
    return bytes.array();
  }

  @Test
  void everyFieldOfTheCodecSurvivesNativeMemory() {
    Parameters all =
        video()
            .with()
            .codec(AV_CODEC_ID_H264)
            .tag(3)
            .extradata(new byte[] {1, 2})
            .sideData(Map.of(AV_PKT_DATA_ICC_PROFILE, new byte[] {9}))
            .bitRate(4)
            .profile(100)
            .level(6)
            .bitsPerCodedSample(7)
            .bitsPerRawSample(8)
            .pixelAspect(Rational.of(4, 3))
            .codecRate(Rational.of(25))
            .fieldOrder(2)
            .color(new ColorTags(9, 1, 12, 16, 3))
            .reorderDepth(10)
            .layout("stereo")
            .channels(2)
            .sampleRate(11)
            .blockAlign(13)
            .frameSize(14)
            .padding(new Parameters.Padding(15, 17, 18))
            .build();
    Parameters copy =
        Parameters.withNative(
            parameters -> {
              all.write(parameters);
              return Parameters.read(parameters);
            });
    assertThat(copy).usingRecursiveComparison().isEqualTo(all);
    assertThat(copy.codecName() + " " + copy.profileName()).isEqualTo("h264 High");
    assertThat(copy.isInterlaced()).isTrue();
    assertThat(copy.withFieldOrder(1).isInterlaced()).isFalse();
    assertThat(Parameters.BLANK.codecName()).isEqualTo("unknown");
  }

  @ParameterizedTest
  @CsvSource({"-1,UNKNOWN", "0,VIDEO", "1,AUDIO", "3,SUBTITLE", "4,ATTACHMENT"})
  void mediaTypesHaveFfmpegsNumbers(int number, MediaType type) {
    assertThat(Parameters.mediaType(number)).isEqualTo(type);
    assertThat(Parameters.mediaTypeNumber(type)).isEqualTo(number);
  }

  @ParameterizedTest
  @CsvSource({
    "1,2,3,4,93x47",
    "24,25,49,50,1x1",
    "25,25,0,0,100x50",
    "0,0,50,50,100x50",
    "-1,2,0,0,100x50"
  })
  void croppingMustLeaveAPicture(int top, int bottom, int left, int right, String size) {
    Parameters cropped =
        video().withSideData(Map.of(AV_PKT_DATA_FRAME_CROPPING, words(top, bottom, left, right)));
    assertThat(cropped.croppedSize()).hasToString(size);
    assertThat(cropped.expectedParams().orElseThrow().size()).hasToString(size);
    assertThat(SideData.names(cropped, true))
        .isEqualTo(size.equals("100x50") ? Set.of() : Set.of("crop"));
  }

  /**
   * Zero is a rate that is not known. Only a codec that may store fields has its base rate doubted.
   */
  @ParameterizedTest
  @CsvSource({
    "true,30,29,0,30",
    "true,0,29,0,29",
    "false,211,69,0,69",
    "false,210,69,0,210",
    "false,211,70,0,211",
    "false,211,0,0,211",
    "true,50,25,25,25",
    "false,50,25,25,50",
    "true,0,24,25,25",
    "true,50,46,25,50",
    "true,50,44,34,34",
    "true,50,25,35,50"
  })
  void theNominalRateIsChosenFromThree(
      boolean fields, int base, int average, int coded, int nominal) {
    assertThat(
            video()
                .withCodec(fields ? AV_CODEC_ID_H264 : AV_CODEC_ID_VP9)
                .withBaseRate(Rational.of(base))
                .withAverageRate(Rational.of(average))
                .withCodecRate(Rational.of(coded))
                .frameRate())
        .isEqualTo(Rational.of(nominal));
  }

  @ParameterizedTest
  @CsvSource({"1000,1000,0,true", "999,999,0,false", "1000,90000,0,false", "1000,1000,25,false"})
  void aClocksRateIsNoFrameRate(int rate, int clock, int average, boolean isClock) {
    assertThat(
            video()
                .withTimeBase(Rational.of(1, clock))
                .withAverageRate(Rational.of(average))
                .isClockRate(Rational.of(rate)))
        .isEqualTo(isClock);
  }

  @Test
  void framesAreExpectedOnlyIfEnoughIsKnown() {
    Parameters sound =
        Parameters.BLANK
            .withType(MediaType.AUDIO)
            .withFormat(0)
            .withSampleRate(8000)
            .withLayout("mono")
            .withChannels(1);
    assertThat(sound.expectedParams().orElseThrow()).hasToString("8000 Hz mono u8");
    assertThat(
            List.of(
                sound.withFormat(-1),
                sound.withSampleRate(0),
                sound.withChannels(0),
                video().withFormat(-1),
                video().withWidth(0),
                video().withHeight(0)))
        .allMatch(stream -> stream.expectedParams().isEmpty());
  }

  @ParameterizedTest
  @CsvSource({"avc1,0x31637661", "ab,0x6261", "85,85", "0x1F,31"})
  void aTagIsLettersOrANumber(String code, int tag) {
    assertThat(Parameters.tagOf(code)).isEqualTo(tag);
  }

  @Test
  void aFlagIsSetAndClearedAlone() {
    Parameters both =
        video().withFlag(StreamFlag.PREVIEW, true).withFlag(StreamFlag.ENCRYPTED, true);
    assertThat(both.has(StreamFlag.PREVIEW)).isTrue();
    assertThat(both.has(StreamFlag.SYNTHETIC)).isFalse();
    assertThat(both.withFlag(StreamFlag.PREVIEW, false).flags())
        .containsExactly(StreamFlag.ENCRYPTED);
  }

  @Test
  void sideDataIsSortedByWhatItChanges() {
    Parameters rich =
        video()
            .withSideData(
                Map.of(
                    AV_PKT_DATA_SPHERICAL,
                    words(1),
                    AV_PKT_DATA_STEREO3D,
                    words(1),
                    AV_PKT_DATA_DOVI_CONF,
                    words(1),
                    AV_PKT_DATA_REPLAYGAIN,
                    words(1)))
            .withIccProfile(words(5))
            .withOrientation(Orientation.TURN_90);
    assertThat(SideData.names(rich, false))
        .containsExactly("Dolby Vision", "projection", "stereo layout");
    assertThat(SideData.names(rich, true)).hasSize(4).contains("turn");
    assertThat(SideData.colour(rich)).containsOnlyKeys(AV_PKT_DATA_ICC_PROFILE);
    assertThat(SideData.withoutReplayGain(rich).sideData())
        .hasSize(5)
        .doesNotContainKey(AV_PKT_DATA_REPLAYGAIN);
    assertThat(rich.withOrientation(Orientation.UPRIGHT).sideData()).hasSize(5);
    assertThat(rich.withIccProfile(new byte[0]).iccProfile()).isEqualTo(words(5));
    assertThat(SideData.needsUnofficialBoxes(rich)).isTrue();
    Parameters flat = video().withSideData(Map.of(AV_PKT_DATA_STEREO3D, words(0)));
    assertThat(SideData.needsUnofficialBoxes(flat)).isFalse();
    assertThat(SideData.mentionsStereo(flat)).isTrue();
    assertThat(SideData.mentionsStereo(video())).isFalse();
  }
}
