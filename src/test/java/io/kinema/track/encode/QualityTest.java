package io.kinema.track.encode;

import static io.kinema.testing.Described.tags;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.internal.media.FrameParameters;
import io.kinema.testing.Described;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QualityTest {
  private static final FrameParameters PICTURE = Described.video().expectedParams().orElseThrow();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
NONE     | 50  | ''
X264     |     | crf=23
X264     | 100 | crf=11
X265     |     | crf=26
X265     | 0   | crf=51
OPENH264 |     | qmin=24 qmax=24
OPENH264 | 0   | qmin=51 qmax=51
VP8      | 50  | crf=27 b=1843200
VP8      | 100 | crf=4 b=1843200
VP9      | 60  | crf=36 b=0
SVT_AV1  | 100 | crf=18
MPEG     | 67  | flags=+qscale qmin=1 global_quality=472
MPEG     | 0   | flags=+qscale qmin=1 global_quality=3658
JPEG     | 76  | flags=+qscale qmin=1 global_quality=472
JPEG     |     | flags=+qscale qmin=1 global_quality=375
WEBP     |     | quality=80
""")
  void picturesGetTheirEncodersOptions(Quality kind, Integer quality, String expected) {
    assertThat(kind.options(quality, PICTURE, 0)).isEqualTo(tags(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
FREE_RATE  | 70  | 48000 | 2 | 128000
FREE_RATE  | 100 | 48000 | 2 | 256000
FREE_RATE  | 70  | 16000 | 2 | 64000
FREE_RATE  | 10  | 48000 | 1 | 24000
MPEG_AUDIO | 80  | 48000 | 2 | 160000
MPEG_AUDIO | 100 | 32000 | 2 | 256000
MPEG_AUDIO | 100 | 24000 | 2 | 160000
MPEG_AUDIO | 100 | 48000 | 6 | 320000
AC3        | 100 | 48000 | 6 | 640000
AMR        | 100 | 8000  | 1 | 12200
""")
  void soundGetsABitRate(Quality kind, int quality, int rate, int channels, String bits) {
    FrameParameters sound = Described.audio("aac", rate, channels).expectedParams().orElseThrow();

    assertThat(kind.options(quality, sound, 64_000)).isEqualTo(Map.of("b", bits));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
X264       | 12345  | b=12345
OPENH264   | 12345  | b=12345 qmin=1 qmax=51
MPEG       | 12345  | b=12345 qmin=1
MPEG_AUDIO | 1000   | b=8000
MPEG_AUDIO | 127999 | b=112000
MPEG_AUDIO | 128000 | b=128000
MPEG_AUDIO | 999000 | b=320000
AC3        | 1000   | b=32000
AC3        | 999000 | b=640000
""")
  void aRateIsTheNearestBelowThatTheCodecHas(Quality kind, long bits, String expected) {
    assertThat(kind.atRate(bits)).isEqualTo(tags(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
X264     | 1   | crf=24 maxrate=1000 bufsize=500
X265     | 30  | crf=27 maxrate=1000 bufsize=3000
X264     | 900 | crf=24 maxrate=1000 bufsize=10000
OPENH264 | 30  | qmin=25 qmax=51 b=1000
VP9      | 30  | crf=33 b=1000
SVT_AV1  | 30  | crf=33 maxrate=1000
MPEG     | 30  | qmin=4 b=1000 maxrate=1000 bufsize=3000
WEBP     | 30  | quality=67
""")
  void aQualityYieldsToACeiling(Quality kind, double seconds, String expected) {
    Map<String, String> options = new HashMap<>(kind.options(67, PICTURE, 0));
    kind.cap(options, new EncoderSettings.Ceiling(1000, seconds));

    assertThat(options).isEqualTo(tags(expected));
  }

  @Test
  void onlyImagesAndAmrTakeNoRate() {
    assertThat(Stream.of(Quality.values()).filter(kind -> !kind.takesRate()))
        .containsExactly(Quality.NONE, Quality.JPEG, Quality.WEBP, Quality.AMR);
  }

  @Test
  void aQualityIsFrom0To100() {
    assertThat(Quality.require(0)).isZero();
    assertThat(Quality.require(100)).isEqualTo(100);
    assertThatThrownBy(() -> Quality.require(-1)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> Quality.require(101)).isInstanceOf(IllegalArgumentException.class);
  }
}
