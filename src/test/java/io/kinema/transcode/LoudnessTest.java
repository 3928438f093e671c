package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Findings;
import io.kinema.core.Loss;
import io.kinema.core.Loudness;
import io.kinema.core.Result;
import io.kinema.core.TimeRange;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Loudness, as the ffmpeg program's meter reads it. */
class LoudnessTest {
  @TempDir Path dir;

  private static Loudness measure(Path file, int track) {
    String log =
        Fork.run(
                Reference.command(
                    "-v info -nostats -i {} -map 0:a:{} -af ebur128=peak=true:framelog=quiet -f null -",
                    file,
                    track),
                Map.of())
            .succeeded()
            .err();
    ToDoubleFunction<String> figure =
        name -> Double.parseDouble(log.replaceFirst("(?s).*\\s" + name + ": +(\\S+) .*", "$1"));
    return new Loudness(
        figure.applyAsDouble("I"), figure.applyAsDouble("Peak"), figure.applyAsDouble("LRA"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sine=r=44100,volume=0.1 | -16 | a.m4a | 44100
      anoisesrc=r=48000:c=pink:a=0.05:seed=1 | -10 | a.m4a | 48000
      anoisesrc=r=44100:a=0.9:seed=1 | -30 | a.flac | 44100
      anoisesrc=r=48000:c=pink:seed=2,volume='if(lt(mod(t,1),0.03),1,0.05)':eval=frame | -14 | a.opus | 48000
      anoisesrc=r=22050:c=brown:seed=3,volume=0.002 | -16 | a.mp3 | 22050
      anoisesrc=r=48000:c=pink:seed=4,pan=5.1!c0=c0!c1=c0!c2=c0!c4=c0 | -23 | a.mp3 | 48000
      """)
  void theTargetIsMetUnderThePeakAtTheSameRate(
      String sound, double lufs, String name, String rate) {
    Path source =
        Clips.make(
            dir.resolve("source.wav"),
            "-f lavfi -i {} -t 5 -c:a pcm_f32le",
            sound.replace('!', '|'));
    Result result = Media.convert(source).edit(Edit.loudness(lufs)).to(dir.resolve(name));
    Loudness found = measure(dir.resolve(name), 0);
    assertThat(found.integrated()).isCloseTo(lufs, within(1.0));
    assertThat(found.truePeak()).isLessThanOrEqualTo(-1);
    assertThat(Reference.probe(dir.resolve(name)))
        .containsEntry("streams.stream.0.sample_rate", rate);
    assertThat(result.losses()).extracting(Loss::reason).doesNotContain(Loss.Reason.LOUDNESS);
  }

  @Test
  void eachTrackIsMeasuredAfterTheCutAndThePictureIsCopiedWithoutOne() {
    Path source =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i color=s=64x64:d=6 -f lavfi -i {} -f lavfi -i sine=d=6,volume=4 -f lavfi -i anullsrc=d=6 -map 0 -map 1 -map 2 -map 3 -c:v h264",
            "sine=d=6,volume='if(lt(t,3),5,0.2)':eval=frame");
    Result result =
        Media.convert(source)
            .edit(Edit.loudness(-20), Edit.keep(TimeRange.ofSeconds(3.5, 6)))
            .to(dir.resolve("b.mp4"));
    assertThat(List.of(0, 1))
        .allSatisfy(
            track ->
                assertThat(measure(dir.resolve("b.mp4"), track).integrated())
                    .isCloseTo(-20, within(1.0)));
    assertThat(result.losses())
        .singleElement()
        .satisfies(loss -> assertThat(loss.message()).contains("0:3", "silent"));
    Media.convert(source).edit(Edit.loudness(-20)).to(dir.resolve("c.mp4"));
    assertThat(Clips.packets(dir.resolve("c.mp4"), "v")).isEqualTo(Clips.packets(source, "v"));
  }

  @Test
  void anAnalysisFindsScenesSilencesAndLoudnessInOnePassOfAStream() throws IOException {
    Path source =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i {} -f lavfi -i {} -c:v h264 -c:a flac",
            "testsrc2=s=160x90:d=2[a];color=0xc04040:s=160x90:d=1[b];color=0x408040:s=160x90:d=3[c];[a][b][c]concat=3",
            "aevalsrc='0.5*sin(3000*t)*(between(t,1,2)+between(t,2.2,3)+between(t,4,5))':d=6");
    Findings found =
        Media.analyze(Input.of(new ByteArrayInputStream(Files.readAllBytes(source)))).run();
    assertThat(found.scenes())
        .containsExactly(
            TimeRange.ofSeconds(0, 2), TimeRange.ofSeconds(2, 3), TimeRange.ofSeconds(3, 6));
    assertThat(
            found.silences().stream()
                .flatMap(range -> Stream.of(range.start(), range.end()))
                .map(time -> Math.round(100 * Times.seconds(time))))
        .containsExactly(0L, 100L, 300L, 400L, 500L, 600L);
    Loudness reference = measure(source, 0);
    assertThat(found.loudness().orElseThrow())
        .usingRecursiveComparison()
        .withComparatorForType((one, other) -> Math.abs(one - other) <= 0.11 ? 0 : 1, Double.class)
        .isEqualTo(reference);

    Media.convert(source).edit(Edit.remove(found.silences())).to(dir.resolve("tight.mkv"));
    assertThat(Clips.seconds(dir.resolve("tight.mkv"))).isCloseTo(3, within(0.05));
    assertThat(Media.analyze(dir.resolve("tight.mkv")).asSilences()).isEmpty();
    assertThat(Media.analyze(source).silence(-50, ofMillis(100)).asSilences()).hasSize(4);
  }

  @Test
  void whatIsNotThereIsNotMadeUp() {
    Findings mute =
        Media.analyze(Clips.make(dir.resolve("a.mp4"), "-f lavfi -i color=s=64x64:d=1")).run();
    assertThat(mute)
        .extracting(Findings::scenes, Findings::silences, Findings::loudness)
        .containsExactly(List.of(TimeRange.ofSeconds(0, 1)), List.of(), Optional.empty());
    assertThat(mute.losses()).singleElement().asString().contains("no audio");
    Path quiet = Clips.make(dir.resolve("a.wav"), "-f lavfi -i anullsrc=d=2");
    assertThat(Media.analyze(quiet).asLoudness()).isEmpty();
    assertThat(Media.analyze(quiet).asScenes()).isEmpty();
    assertThat(Media.analyze(quiet).asSilences()).containsExactly(TimeRange.ofSeconds(0, 2));
  }
}
