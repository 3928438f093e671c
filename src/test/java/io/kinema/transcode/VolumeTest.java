package io.kinema.transcode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.core.TimeRange;
import io.kinema.testing.Clips;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VolumeTest {
  @TempDir Path dir;

  private Path tone(double peak) {
    return Clips.make(
        dir.resolve("in.wav"),
        "-f lavfi -i {} -c:a pcm_s16le",
        "aevalsrc=" + peak + "*sin(2764*t):d=1:s=48000");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.25, 1, 3})
  void everySampleIsMultipliedAndNoneMoves(double factor) {
    Path in = tone(0.2);
    Path out = dir.resolve("out.wav");
    assertThat(Media.convert(in).edit(Edit.volume(factor)).to(out).losses()).isEmpty();
    float[] wanted = Clips.samples(in);
    for (int i = 0; i < wanted.length; i++) {
      wanted[i] *= (float) factor;
    }
    assertThat(Clips.samples(out)).containsExactly(wanted, within(2e-4f));
  }

  @Test
  void aLoudSoundIsLimitedRatherThanClipped() {
    Path out = dir.resolve("out.wav");
    Media.convert(tone(0.5)).edit(Edit.volume(4)).to(out);
    float[] samples = Clips.samples(out);
    assertThat(samples).hasSize(48000);
    DoubleSummaryStatistics squares =
        IntStream.range(4800, samples.length)
            .mapToDouble(i -> samples[i] * samples[i])
            .summaryStatistics();
    assertThat(Math.sqrt(squares.getMax())).isBetween(0.95, 0.99);
    // A sine's mean square is half its peak's; clipping would raise it to over 0.75.
    assertThat(squares.getAverage()).isBetween(0.4, 0.5);
  }

  @Test
  void theVideoIsCopiedOrSmartCutAndOldGainsGo() {
    Path in =
        Clips.withSound(
            dir.resolve("in.mkv"), 2, "-c:v h264 -c:a flac -metadata REPLAYGAIN_TRACK_GAIN=-3dB");
    Path out = dir.resolve("out.mkv");
    Result result = Media.convert(in).edit(Edit.volume(0.5)).to(out);
    assertThat(Clips.packets(out, "v")).isEqualTo(Clips.packets(in, "v"));
    assertThat(result.losses())
        .flatExtracting(Loss::names)
        .containsExactly("REPLAYGAIN_TRACK_GAIN");

    Path cut = dir.resolve("cut.mkv");
    Result smart =
        Media.convert(in)
            .edit(Edit.volume(0.5), Edit.keep(TimeRange.ofSeconds(0.2, 1.6)))
            .audio(Encoding.of("flac"))
            .smartCut()
            .to(cut);
    assertThat(smart.plan().steps().get(0).reason()).startsWith("smart cut");
    assertThat(Clips.numbers(cut)).isEqualTo(Clips.range(5, 40));
    float[] samples = Clips.samples(cut);
    assertThat(IntStream.range(0, samples.length).mapToDouble(i -> samples[i]).max().orElseThrow())
        .isCloseTo(0.0625, within(0.002));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.1, 10.1, Double.NaN})
  void aFactorOutOfRangeIsRefused(double factor) {
    assertThatThrownBy(() -> Edit.volume(factor))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("from 0 to 10");
  }
}
