package io.kinema.transcode.planner;

import static io.kinema.testing.Described.audio;
import static io.kinema.testing.Described.video;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.StreamFlag;
import io.kinema.testing.Described;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.SourceSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class CopyCheckTest {
  private static final String COPIED = "copied";
  private static final String FUSSY = "many players take only progressive 8-bit 4:2:0";

  private String format = "matroska,webm";
  private SourceSpec source = SourceSpec.of(List.of(Described.input()));
  private TargetSpec target = TargetSpec.DEFAULT;
  private EncoderSettings settings = EncoderSettings.DEFAULT;
  private boolean onlyRotated;

  private String verdict(StreamInfo stream, String output) {
    MediaInfo input = Described.media(format, 10, "", stream);
    return new CopyCheck(
            Described.ref(input, 0),
            input,
            source,
            target,
            OutputProfile.of(OutputSpec.file(Path.of(output))),
            onlyRotated)
        .whyNotCopied(settings)
        .orElse(COPIED);
  }

  private String verdict(Parameters stream, String output) {
    return verdict(Described.stream(stream), output);
  }

  static Stream<Arguments> streams() {
    Parameters full = video().withFormat(Pixels.id("yuv444p"));
    Parameters interlaced = video().withFieldOrder(2);
    Parameters turned = video().withOrientation(Orientation.TURN_90);
    Parameters hiding = video().withFlag(StreamFlag.HIDES_FRAMES, true);
    return Stream.of(
        Arguments.of(video(), "o.mp4", COPIED),
        Arguments.of(video().withFlag(StreamFlag.SYNTHETIC, true), "o.mp4", "it is raw"),
        Arguments.of(video("hevc", 64, 64, 25), "o.mp4", "not every player takes hevc in mp4"),
        Arguments.of(video(), "o.webm", "h264 is not among the codecs that are copied into webm"),
        Arguments.of(video(), "o.png", "to make an image file"),
        Arguments.of(full, "o.mp4", FUSSY),
        Arguments.of(full, "o.mkv", COPIED),
        Arguments.of(video("hevc", 64, 64, 25).withFormat(full.format()), "o.ts", COPIED),
        Arguments.of(interlaced, "o.mp4", FUSSY),
        Arguments.of(interlaced, "o.ts", COPIED),
        Arguments.of(turned, "o.mp4", COPIED),
        Arguments.of(turned, "o.ts", "to turn it upright"),
        Arguments.of(hiding, "o.mp4", COPIED),
        Arguments.of(hiding, "o.mkv", "to leave out the frames that its edit list hides"),
        Arguments.of(audio("mp3", 16_000, 2), "o.mp4", COPIED),
        Arguments.of(audio("mp3", 15_999, 2), "o.mp4", "its rate does not fit"),
        Arguments.of(audio("mp3", 8000, 2), "o.mp3", COPIED),
        Arguments.of(audio("aac", 8000, 2), "o.mp4", COPIED),
        Arguments.of(audio("aac", 0, 2), "o.mp4", "its rate does not fit"));
  }

  @ParameterizedTest(name = "{index}: {1}, {2}")
  @MethodSource("streams")
  void aStreamIsCopiedWherePlayersTakeIt(Parameters stream, String output, String expected) {
    assertThat(verdict(stream, output)).isEqualTo(expected);
  }

  @Test
  void anyCutNeedsEncodingExceptOfPictureSubtitles() {
    SourceSpec whole = source;
    for (SourceSpec cut : List.of(whole.withSeek(1), whole.withDuration(1), whole.withOffset(-1))) {
      source = cut;
      assertThat(verdict(audio(), "o.mkv")).isEqualTo("to cut exactly");
    }
    source = whole;
    target = target.withStart(1);

    assertThat(verdict(audio(), "o.mkv")).isEqualTo("to cut exactly");
    assertThat(verdict(Described.of(MediaType.SUBTITLE, "dvd_subtitle"), "o.mkv"))
        .isEqualTo(COPIED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
1 | 0  | o.mp3 | to delay it with silence
1 | 0  | o.mp4 | copied
0 | 30 | o.avi | copied
0 | 31 | o.avi | to delay it with silence
0 | 31 | o.mp3 | copied
""")
  void lateSoundNeedsSilenceWhereAllStartsAtZero(
      long offset, long start, String output, String expected) {
    source = source.withOffset(offset);
    StreamInfo late =
        new StreamInfo(
            0,
            0,
            Described.stream(audio("mp3", 44_100, 2)).parameters(),
            Optional.of(Duration.ofMillis(start)),
            Optional.empty(),
            OptionalLong.empty(),
            Map.of(),
            Set.of());

    assertThat(verdict(late, output)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"640x360,copied", "639x360,to fit 639x360"})
  void aPictureThatFitsIsCopied(String box, String expected) {
    settings = settings.withFit(Described.size(box));

    assertThat(verdict(video(), "o.mp4")).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"avi,0,copied", "avi,1,its frames have no times of their own", "mov,1,copied"})
  void reorderedFramesNeedTheirTimes(String input, int depth, String expected) {
    format = input;

    assertThat(verdict(video().withReorderDepth(depth), "o.mp4")).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "mov,true,o.mp4,true",
    "mov,false,o.mp4,false",
    "matroska,true,o.mp4,false",
    "mov,true,o.webm,false"
  })
  void anMp4ThatIsOnlyRotatedKeepsItsVideo(
      String input, boolean rotated, String output, boolean copied) {
    format = input;
    onlyRotated = rotated;

    assertThat(
            verdict(video("av1", 64, 64, 25).withFormat(Pixels.id("yuv444p")), output)
                .equals(COPIED))
        .isEqualTo(copied);
  }
}
