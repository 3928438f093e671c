package io.kinema.safety;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.frame.PixelFormat;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Crafted;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Source;
import io.kinema.worker.WorkerPool;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LimitsTest {
  @TempDir Path dir;

  private static void assertRefused(Runnable job, String limit) {
    assertThatThrownBy(job::run)
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining(limit);
  }

  @Test
  void eachLimitRefusesByName() {
    Input clip = Input.of(Clips.withSound(dir.resolve("a.ts"), 12));
    Limits any = Limits.defaults();
    assertRefused(() -> Media.thumbnail(clip.limits(any.withPixels(1000))).asImage(), "withPixels");
    assertRefused(
        () ->
            Media.convert(clip.limits(any.withPixels(20_000)))
                .video(video -> video.filter("scale=4000:4000"))
                .asBytes("mp4"),
        "withPixels");
    assertRefused(
        () -> Media.probe(Input.of(Media.convert(clip).asBytes("mkv")).limits(any.withStreams(1))),
        "withStreams");
    assertRefused(
        () -> Media.thumbnail(clip.limits(any.withIndexBytes(2000))).atFraction(0.9).asImage(),
        "withIndexBytes");
    assertRefused(
        () ->
            Media.convert(clip.limits(any.withFilterBytes(500_000)))
                .video(video -> video.filter("split[a][b];[a]palettegen[p];[b][p]paletteuse"))
                .asBytes("gif"),
        "withFilterBytes");
    assertRefused(
        () ->
            Conversion.of(Source.of(clip.limits(any.withWallTime(ofMillis(300)))).loopForever())
                .to(Output.nowhere()),
        "withWallTime");
    assertRefused(() -> Media.probe(clip.limits(any.withFormats("mp4"))), "withFormats");
    assertRefused(
        () -> Media.thumbnail(clip.limits(any.withCodecs("h264", "aac"))).asImage(), "withCodecs");
    assertThat(
            Clips.numberOf(
                Media.thumbnail(clip.limits(Limits.forUploads())).at(ofMillis(2030)).asImage()))
        .isEqualTo(50);
    assertThat(Media.probe(clip.limits(Limits.forUploads())).video().orElseThrow().pixelFormat())
        .contains(PixelFormat.YUV420P);
  }

  @Test
  @Tag("safety")
  void theDefaultsTakeWhatPeopleBring() {
    Path photo =
        Clips.make(
            dir.resolve("a.jpg"), "-f lavfi -i color=0x20c040:s=16320x12240:d=0.04 -threads 1");
    Compare.assertColor(Media.thumbnail(photo).fit(320, 320).asImage(), 0.5, 0.5, 0x20c040, 4);
    Path video =
        Clips.make(dir.resolve("a.mkv"), "-f lavfi -i color=s=7680x4320:d=0.04 -c:v mpeg2video");
    assertThat(
            Media.probe(Input.of(Media.convert(video).asBytes("mp4")))
                .video()
                .orElseThrow()
                .size()
                .width())
        .isGreaterThan(4000);
  }

  @Test
  void aTinyFileThatDeclaresAHugePictureIsRefusedUnderAMemoryCap() {
    try (WorkerPool capped = WorkerPool.builder().size(1).memoryLimit(200 << 20).start()) {
      List<Long> before = capped.pids();
      assertRefused(
          () ->
              capped
                  .thumbnail(
                      Input.of(Crafted.pngDeclaring(15000, 15000)).limits(Limits.forUploads()))
                  .asImage(),
          "withPixels");
      assertRefused(
          () -> capped.thumbnail(Input.of(Crafted.pngDeclaring(60000, 60000))).asImage(),
          "withPixels");
      assertThat(capped.pids()).as("the cap was never reached").isEqualTo(before);
    }
  }
}
