package io.kinema.transcode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.frame.ChannelLayout;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.worker.WorkerPool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an output cannot have is named in the result. */
class LossTest {
  @TempDir Path dir;

  private static List<Loss.Reason> reasons(Result result) {
    assertThat(result.losses()).extracting(Loss::message).isEqualTo(result.warnings());
    return result.losses().stream().map(Loss::reason).toList();
  }

  @Test
  void aBitRateThatIsMissed() {
    Path noise =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i testsrc2=s=320x180:d=2,noise=alls=60:allf=t -b:v 4M");
    assertThat(
            reasons(
                Media.convert(noise).video(video -> video.bitRate(5000)).to(dir.resolve("b.mp4"))))
        .containsExactly(Loss.Reason.BIT_RATE);
    assertThat(
            reasons(
                Media.convert(Input.generated("testsrc2=s=320x180:d=4"))
                    .video(video -> video.bitRate(300_000))
                    .to(dir.resolve("c.mp4"))))
        .isEmpty();
    assertThat(
            Double.parseDouble(
                Reference.probe(dir.resolve("c.mp4")).get("streams.stream.0.bit_rate")))
        .isCloseTo(3e5, withinPercentage(15));
  }

  @Test
  void subtitlesThatAFilterLeavesBehind() throws IOException {
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-i {} -i {} -c copy",
            Clips.withSound(dir.resolve("a.mp4"), 4),
            Files.writeString(dir.resolve("a.srt"), "1\n00:00:03,000 --> 00:00:04,000\nLate\n"));
    Conversion quick =
        Media.convert(file)
            .video(video -> video.filter("setpts=PTS/2"))
            .audio(audio -> audio.filter("atempo=2"));
    assertThat(reasons(quick.to(dir.resolve("b.mkv")))).containsOnly(Loss.Reason.TIMING);
    assertThat(reasons(quick.subtitles(Encoding.drop()).to(dir.resolve("c.mkv")))).isEmpty();
  }

  @Test
  void anEndThatASizeLimitCutsOff() {
    Target small = Target.of(Output.of(dir.resolve("b.mkv"))).sizeLimit(20_000);
    assertThat(
            reasons(
                Transcode.from(Input.of(Clips.withSound(dir.resolve("a.mp4"), 8))).to(small).run()))
        .containsOnly(Loss.Reason.DURATION);
  }

  @Test
  void transparencyButOnlyWhereThereIsAny() {
    Path clear =
        Clips.make(dir.resolve("a.png"), "-f lavfi -i color=red@0.5:s=64x64:d=0.04,format=rgba");
    Path solid =
        Clips.make(dir.resolve("b.png"), "-f lavfi -i color=red:s=64x64:d=0.04,format=rgba");
    assertThat(reasons(Media.convert(clear).to(dir.resolve("a.jpg"))))
        .containsExactly(Loss.Reason.TRANSPARENCY);
    assertThat(reasons(Media.convert(solid).to(dir.resolve("b.jpg")))).isEmpty();
  }

  @Test
  void aPlanKnowsAndAWorkerTellsTheSame() {
    Path file =
        Clips.make(
            dir.resolve("a.mka"),
            "-f lavfi -i sine=r=96000:d=1 -ac 6 -c:a flac -metadata:s:a language=eng");
    Path out = dir.resolve("b.mp3");
    List<Loss> foreseen = Media.convert(file).plan(out).losses();
    assertThat(foreseen)
        .extracting(Loss::reason)
        .containsExactly(Loss.Reason.LANGUAGE, Loss.Reason.CHANNELS, Loss.Reason.SAMPLE_RATE);
    try (WorkerPool pool = WorkerPool.builder().start()) {
      assertThat(pool.convert(Input.of(file)).plan(out).losses()).isEqualTo(foreseen);
      assertThat(pool.convert(Input.of(file)).to(out).losses())
          .extracting(loss -> List.of(loss.reason(), loss.source(), loss.names()))
          .isEqualTo(
              foreseen.stream()
                  .map(loss -> List.of(loss.reason(), loss.source(), loss.names()))
                  .toList());
    }
    assertThat(
            Media.convert(file)
                .audio(
                    audio ->
                        audio.layout(ChannelLayout.STEREO).sampleRate(48000).tag("language", ""))
                .plan(out)
                .losses())
        .isEmpty();
  }

  @Test
  void aResultThatAProgramMadeHasLossesToo() {
    Result made =
        new Result(
            new Plan(List.of()), Duration.ZERO, Duration.ZERO, List.of(), List.of("Something"));
    assertThat(made.losses()).containsExactly(new Loss(Loss.Reason.OTHER, "Something"));
    assertThat(
            new RunReport(
                    new PlanReport(made.plan().steps(), List.of()),
                    made.duration(),
                    made.elapsed(),
                    made.streams(),
                    made.losses())
                .toResult())
        .isEqualTo(made);
  }
}
