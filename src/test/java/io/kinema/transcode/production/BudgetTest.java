package io.kinema.transcode.production;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.testing.Described;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.transcode.planner.EditPlan;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BudgetTest {
  private static final TargetSpec TARGET = Described.job("out.mkv").targets().get(0);

  private static Budget.Streams streams(String video, String audio, int channels, int rate) {
    return new Budget.Streams(
        Codec.encoder(video), Size.of(640, 360), 25, Codec.encoder(audio), 1, channels, rate, 0, 0);
  }

  @Test
  void theJobAsGivenIsLeftAlone() {
    Budget.Streams streams = streams("mpeg4", "aac", 6, 48_000);

    assertThat(Budget.AS_GIVEN.apply(TARGET, streams)).isSameAs(TARGET);
    assertThat(Budget.AS_GIVEN.losses(streams, TARGET)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
6 | 48000 | 120000 |        | 0     | ''
6 | 48000 | 119999 | stereo | 0     | CHANNELS
6 | 48000 | 39999  | mono   | 0     | CHANNELS
2 | 48000 | 40000  |        | 0     | ''
1 | 48000 | 32000  |        | 0     | ''
1 | 48000 | 31999  |        | 24000 | SAMPLE_RATE
1 | 24000 | 12000  |        | 0     | ''
2 | 44100 | 12000  | mono   | 24000 | CHANNELS SAMPLE_RATE
""")
  void fewBitsBuyFewerChannelsAndSamples(
      int channels, int rate, long bits, String layout, int lowered, String lost) {
    Budget budget = new Budget(0, 1, bits);
    Budget.Streams streams = streams("mpeg4", "aac", channels, rate);
    EncoderSettings sound = budget.apply(TARGET, streams).encoding(MediaType.AUDIO).encoder();

    assertThat(sound.options()).isEqualTo(Map.of("b", Long.toString(bits)));
    assertThat(sound.layout()).isEqualTo(layout);
    assertThat(sound.sourceRate()).isEqualTo(lowered);
    assertThat(budget.losses(streams, TARGET))
        .map(loss -> loss.reason().name())
        .isEqualTo(Described.words(lost));
  }

  @Test
  void theLayoutAndRateThatWereAskedForStay() {
    TargetSpec given =
        TARGET.withEncoding(
            MediaType.AUDIO,
            EncodingSpec.AUTO.withEncoder(
                EncoderSettings.DEFAULT.withLayout("5.1").withSampleRate(48_000)));
    Budget budget = new Budget(0, 1, 12_000);
    Budget.Streams streams = streams("mpeg4", "aac", 6, 48_000);

    assertThat(budget.apply(given, streams).encoding(MediaType.AUDIO).encoder().layout())
        .isEqualTo("5.1");
    assertThat(budget.losses(streams, given)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"18000,b=16000", "19000,b=19000 abr=1"})
  void mp3TakesAnAverageWhereItsFixedRatesAreFarOff(long bits, String options) {
    TargetSpec target =
        new Budget(0, 1, bits).apply(TARGET, streams("mpeg4", "libmp3lame", 1, 24_000));

    assertThat(target.encoding(MediaType.AUDIO).encoder().options())
        .isEqualTo(Described.tags(options));
  }

  @Test
  void aRateReplacesTheQualityOfAVideo() {
    TargetSpec given =
        TARGET.withEncoding(
            MediaType.VIDEO,
            EncodingSpec.AUTO.withEncoder(
                EncoderSettings.DEFAULT.withOptions(Described.tags("crf=20 g=5"))));
    EncodingSpec video =
        new Budget(5000, 1, 0)
            .apply(given, streams("mpeg4", "aac", 2, 48_000))
            .encoding(MediaType.VIDEO);

    assertThat(video.encoder())
        .isEqualTo(EncoderSettings.DEFAULT.withOptions(Described.tags("g=5 b=5000 qmin=1")));
    assertThat(video.needsEncoding()).isEqualTo("the largest size");
    assertThat(video.filters()).isEmpty();
  }

  @Test
  void aStepCostsAPaletteItsColoursAndOthersTheirQuality() {
    Budget budget = new Budget(1, 0.33, 0, 2, Rational.of(25, 2));
    Budget.Streams gif = streams("gif", "aac", 2, 48_000);
    EncodingSpec video = budget.apply(TARGET, gif).encoding(MediaType.VIDEO);

    assertThat(video.encoder())
        .isEqualTo(EncoderSettings.DEFAULT.withColours(64).withFit(Size.of(210, 118)));
    assertThat(video.filters()).isEqualTo("fps=25/2");
    assertThat(budget.losses(gif, TARGET))
        .map(Loss::message)
        .containsExactly(
            "The picture is shrunk from 640x360 to fit 210x118 in out.mkv, to keep to the largest size",
            "The picture has only 12.5 frames a second in out.mkv, to keep to the largest size",
            "A frame has only 64 colours in out.mkv, to keep to the largest size");
    assertThat(budget.withStep(0).losses(gif, TARGET)).hasSize(2);
    assertThat(
            budget
                .apply(TARGET, streams("mjpeg", "aac", 2, 48_000))
                .encoding(MediaType.VIDEO)
                .encoder()
                .quality())
        .isEqualTo(50);
  }

  @Test
  void surveysWhatCanBeEncoded() {
    Budget.Streams found =
        survey(
            "out.mkv",
            Described.stream(Described.video("h264", 640, 360, 120).withExtradata(new byte[30])),
            Described.stream(Described.audio("aac", 44_100, 6).withExtradata(new byte[2])),
            Described.stream(Described.audio()));

    assertThat(found.video().codecName()).isEqualTo("h264");
    assertThat(found.audio().codecName()).isEqualTo("aac");
    assertThat(found)
        .isEqualTo(
            new Budget.Streams(
                found.video(), Size.of(640, 360), 60, found.audio(), 2, 6, 48_000, 32, 0));
    assertThat(found.pixels()).isEqualTo(230_400);
  }

  @Test
  void losslessSoundTakesNoRateAndACoverIsNoVideo() {
    Budget.Streams found =
        survey(
            "out.flac",
            Described.stream(Described.audio()),
            Described.stream(
                Described.video("mjpeg", 64, 64, 0).withCover(new byte[500]), "attached_pic"));

    assertThat(found)
        .isEqualTo(new Budget.Streams(null, Size.of(1, 1), 30, null, 0, 0, 0, 500, 500));
  }

  private static Budget.Streams survey(String output, StreamInfo... streams) {
    TranscodeSpec job = Described.job(output);
    List<MediaInfo> inputs = List.of(Described.media(streams));
    return Budget.survey(job, new EditPlan(job, inputs), inputs);
  }
}
