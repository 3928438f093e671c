package io.kinema.thumbnail;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.RangeServer;
import io.kinema.track.VideoReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Pictures from files that are too large to read through. The readers, which do read through, say
 * what is right.
 */
@Tag("slow")
class SkimmingTest {
  @TempDir Path dir;

  /** Two minutes in 40 MB, most of it sound or padding. */
  private Path large(String name, String flags) {
    return Clips.make(
        dir.resolve(name),
        "-stream_loop 9 -i {} -f lavfi -i anullsrc=r=96000:d=120 -g 50 -q:v 3 " + flags,
        Clips.numbered(dir.resolve("part-" + name + ".nut"), 300, "25", "-c:v rawvideo"));
  }

  private static int number(Thumbnail job) {
    return Clips.numberOf(job.asImage());
  }

  private static void assertAgreesWithTheReader(Input input, Path file, int... millis) {
    try (VideoReader video = Media.video(file)) {
      for (int time : millis) {
        try (VideoFrame exact = video.frameAt(ofMillis(time));
            VideoFrame key = video.keyFrameAt(ofMillis(time))) {
          assertThat(number(Media.thumbnail(input).at(ofMillis(time))))
              .as("at %s", time)
              .isEqualTo(Clips.numberOf(exact));
          assertThat(number(Media.thumbnail(input).at(ofMillis(time)).fast()))
              .as("fast at %s", time)
              .isEqualTo(Clips.numberOf(key));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a.ts, -c:v h264 -an -muxrate 2700k",
    "b.ts, -c:v mpeg2video -bf 2 -an -muxrate 2700k -output_ts_offset 95400",
    "a.avi, -c:v mpeg4 -bf 2 -c:a pcm_s16le",
    "b.avi, -c:v h264 -c:a pcm_s16le",
    "a.mp4, -c:v mpeg4 -bf 2 -c:a pcm_s16le -movflags frag_keyframe",
    "c.mp4, -c:v h264 -c:a pcm_s16le -g 150 -frag_duration 1300000 -movflags empty_moov",
    "d.mp4, -c:v mpeg4 -bf 2 -c:a pcm_s16le -movflags cmaf+frag_keyframe+delay_moov",
    "b.mp4, -c:v mpeg4 -bf 2 -c:a pcm_s16le -movflags frag_keyframe+empty_moov"
  })
  void aLargeFileGivesTheRightFrameFromASmallPartOfIt(String name, String flags)
      throws IOException {
    Path file = large(name, flags);
    assertThat(Files.size(file)).isGreaterThan(InputSpec.WORTH_SKIMMING);
    assertAgreesWithTheReader(
        Input.of(file), file, 0, 100, 2900, 61_990, 62_000, 62_050, 85_130, 119_990, 500_000);
    try (RangeServer server = new RangeServer(dir, 0)) {
      assertThat(number(Media.thumbnail(Input.of(server.fresh(name))).atFraction(0.755)))
          .isBetween(163, 166);
      assertThat(server.bytes.get()).as(server.toString()).isLessThan(Files.size(file) / 3);
      assertThat(server.requests.get())
          .as(server.toString())
          .isLessThanOrEqualTo(name.endsWith("ts") ? 50 : 25);
      assertThat(server.connections.get()).isLessThanOrEqualTo(5);
      Media.sheet(Input.of(server.fresh(name))).grid(2, 1).fast().asImage();
      assertThat(server.bytes.get()).as(server.toString()).isLessThan(Files.size(file) / 2);
    }
  }

  @ParameterizedTest
  @CsvSource({"60, 0", "6, 0", "114, 0", "2, 0", "60, 58", "47, 70"})
  void aClockThatJumpsIsReadThrough(int firstSeconds, int secondStart) throws IOException {
    Path whole = large("a.mkv", "-c:v h264 -an");
    Path joined =
        Clips.make(
            dir.resolve("joined.ts"), "-i {} -t {} -c copy -muxrate 2700k", whole, firstSeconds);
    Files.write(
        joined,
        Files.readAllBytes(
            Clips.make(
                dir.resolve("b.ts"),
                "-i {} -t {} -c copy -muxrate 2700k -output_ts_offset {}",
                whole,
                120 - firstSeconds,
                secondStart)),
        StandardOpenOption.APPEND);
    assertAgreesWithTheReader(Input.of(joined), joined, 3000, 77_000, 117_000);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "global_sidx+dash+skip_trailer -frag_duration 700000",
        "global_sidx+dash -frag_duration 120000",
        "frag_every_frame -an",
        "cmaf+delay_moov -frag_duration 300000",
        "isml -f ismv -frag_duration 1000000",
        "default_base_moof -frag_duration 1000000"
      })
  void fragmentsThatStartAnywhereLoseNoFrameToASeek(String flags) throws IOException {
    Path file =
        Clips.numbered(
            dir.resolve("a.mp4"),
            1000,
            "25",
            "-f lavfi -i sine=d=43 -c:v mpeg4 -bf 2 -q:v 1 -qmin 1 -g 60 -movflags empty_moov+"
                + flags);
    List<Double> times = Clips.times(file);
    try (VideoReader video = Media.video(file);
        RangeServer server = new RangeServer(dir, 0)) {
      for (int number : List.of(525, 999, 130, 540, 61)) {
        Duration time = ofMillis(Math.round(1000 * times.get(number)) + 5);
        try (VideoFrame frame = video.frameAt(time)) {
          assertThat(Clips.numberOf(frame)).isEqualTo(number);
        }
        assertThat(number(Media.thumbnail(Input.of(server.fresh("a.mp4"))).at(time)))
            .isEqualTo(number);
      }
      assertThat(number(Media.thumbnail(Input.of(server.fresh("a.mp4"))).atFraction(0.5)))
          .isBetween(497, 502);
    }
    Media.convert(file)
        .from(ofMillis(Math.round(1000 * times.get(525))))
        .duration(ofMillis(3990))
        .to(dir.resolve("b.mp4"));
    assertThat(Clips.numbers(dir.resolve("b.mp4"))).isEqualTo(Clips.range(525, 625));
  }

  @Test
  void aStoryboardOverHttpIsTheLocalOneFromFewConnections() throws IOException {
    Path file = large("a.mp4", "-c:v h264 -c:a pcm_s16le");
    byte[] local =
        Files.readAllBytes(
            Media.storyboard(file).tiles(40).fast().to(dir.resolve("local.vtt")).get(0));
    try (RangeServer server = new RangeServer(dir, 2)) {
      server.refusal = head -> head.contains("X-Key: 7") ? 0 : 403;
      assertThat(
              Media.storyboard(Input.of(server.fresh("a.mp4")).option("headers", "X-Key: 7\r\n"))
                  .tiles(40)
                  .fast()
                  .to(dir.resolve("far.vtt"))
                  .get(0))
          .hasBinaryContent(local);
      assertThat(server.connections.get()).isLessThanOrEqualTo(5);

      // A server that takes only open ranges is left to FFmpeg.
      server.refusal = head -> head.matches("(?s).*bytes=\\d+-\\d.*") ? 416 : 0;
      assertThat(number(Media.thumbnail(Input.of(server.fresh("a.mp4"))).at(ofMillis(61_010))))
          .isEqualTo(25);

      server.refusal = head -> server.requests.get() > 12 ? 503 : 0;
      assertThatThrownBy(
              () ->
                  Media.storyboard(Input.of(server.fresh("a.mp4")))
                      .fast()
                      .to(dir.resolve("broken.vtt")))
          .isInstanceOf(MediaIOException.class)
          .hasMessageContaining("503");
      assertThat(dir.resolve("broken.vtt")).doesNotExist();

      server.refusal =
          head -> {
            LockSupport.parkNanos(server.requests.get() > 12 ? 3_000_000_000L : 0);
            return 0;
          };
      assertThatThrownBy(
              () ->
                  Media.storyboard(Input.of(server.fresh("a.mp4")).timeout(ofMillis(500)))
                      .fast()
                      .to(dir.resolve("broken.vtt")))
          .isInstanceOf(MediaTimeoutException.class);
    }
  }
}
