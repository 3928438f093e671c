package io.kinema.track;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.frame.VideoFrame;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a frame is asked for, it is the one that sequential reading gives, bit for bit. */
class RandomAccessTest {
  @TempDir Path dir;

  static void assertRandomAccess(Path file, long seed, int probes) {
    List<String> prints = new ArrayList<>();
    List<Duration> times = new ArrayList<>();
    List<Boolean> keys = new ArrayList<>();
    try (VideoReader video = Media.video(file)) {
      for (VideoFrame frame : video) {
        prints.add(Compare.fingerprint(frame));
        times.add(frame.time());
        keys.add(frame.isKeyFrame());
      }
    }
    Random random = new Random(seed);
    // Small steps make a lazy index grow again after each seek.
    try (VideoReader video = Media.video(file)) {
      for (int index = 0;
          index < prints.size();
          index += 1 + random.nextInt(prints.size() / 6 + 1)) {
        Duration time = times.get(index);
        if (isInOrder(times, index)) {
          video.keyFrameAt(time).close();
          try (VideoFrame frame = video.frameAt(time)) {
            assertThat(Compare.fingerprint(frame))
                .as("frame %d of %s, going forwards", index, file)
                .isEqualTo(prints.get(index));
          }
        }
      }
    }
    try (VideoReader video = Media.video(file)) {
      for (int probe = 0; probe < probes; probe++) {
        int index = probe == 3 ? prints.size() - 1 : probe == 5 ? 0 : random.nextInt(prints.size());
        Duration gap =
            index + 1 < times.size() ? times.get(index + 1).minus(times.get(index)) : ofSeconds(5);
        boolean distinct =
            isInOrder(times, index) && (index + 1 == times.size() || isInOrder(times, index + 1));
        Duration time =
            times.get(index).plus(random.nextBoolean() ? Duration.ZERO : gap.minusNanos(1));
        int way = distinct ? (probe + 1) % 4 : 0;
        try (VideoFrame frame =
            way == 0
                ? video.frame(index)
                : way == 3 ? video.keyFrameAt(time) : video.frameAt(time)) {
          int found = prints.indexOf(Compare.fingerprint(frame));
          if (way == 3) {
            assertThat(found)
                .as("the key frame by %s of %s: %s", time, file, frame)
                .isBetween(0, index)
                .matches(
                    at -> at == 0 || keys.get(at) || prints.get(at).equals(prints.get(index)),
                    "a key frame");
          } else {
            assertThat(Compare.fingerprint(frame))
                .as("frame %d of %s, by %s", index, file, way == 0 ? "index" : time)
                .isEqualTo(prints.get(index));
            assertThat(
                    video
                        .read()
                        .map(
                            next -> {
                              try (next) {
                                return Compare.fingerprint(next);
                              }
                            }))
                .as("the frame after %d of %s", index, file)
                .isEqualTo(prints.stream().skip(index + 1).findFirst());
          }
        }
      }
      assertThat(video.frameCount()).as("the frames of %s", file).isEqualTo(prints.size());
    }
  }

  /** A file may stamp frames out of order; then no time names them, and only their numbers do. */
  private static boolean isInOrder(List<Duration> times, int index) {
    Duration time = times.get(index);
    return !time.isNegative()
        && IntStream.range(0, times.size())
            .allMatch(
                other ->
                    Integer.signum(times.get(other).compareTo(time))
                        == Integer.compare(other, index));
  }

  @Test
  void aProgramStreamMayStampAKeyFrameTooEarly() {
    Path file =
        Clips.numbered(dir.resolve("a.vob"), 130, "25", "-g 15 -c:v mpeg2video -q:v 5 -bf 2");
    try (VideoReader video = Media.video(file)) {
      for (int index = 129; index >= 0; index--) {
        assertThat(Clips.numberOf(video.frameAt(ofMillis(40L * index)))).isEqualTo(index);
      }
    }
  }

  @Provide
  Arbitrary<String> encodings() {
    List<String> all =
        new ArrayList<>(
            List.of(
                "mp4 h264",
                "mkv h264",
                "ts h264",
                "flv h264",
                "avi h264",
                "h264 h264",
                "webm vp9 -cpu-used 8",
                "webm vp8 -cpu-used 8",
                "mov mjpeg",
                "nut ffv1",
                "asf msmpeg4"));
    for (String frames : List.of("-bf 2", "-bf 2 -flags +cgop -sc_threshold 1000000000")) {
      Stream.of(
              "mp4 mpeg4",
              "mkv mpeg4",
              "avi mpeg4",
              "ts mpeg2video",
              "mpg mpeg2video",
              "mov mpeg2video",
              "nut mpeg2video",
              "m2v mpeg2video")
          .forEach(kind -> all.add(kind + " -q:v 5 " + frames));
    }
    if (Codec.findEncoder("libx264").isPresent()) {
      all.clear();
      for (String container : List.of("mp4", "mkv", "ts", "avi")) {
        Stream.of("libx264 -bf 3", "libx264 -bf 3 -x264-params open-gop=1:b-adapt=0")
            .forEach(codec -> all.add(container + " " + codec));
        if (!container.equals("avi")) {
          all.add(container + " libx265 -preset ultrafast");
        }
      }
    }
    return Arbitraries.of(all);
  }

  @Property(seed = "20261218", tries = 70, shrinking = ShrinkingMode.OFF)
  void overContainersGopsAndRates(
      @ForAll("encodings") String encoding,
      @ForAll @IntRange(min = 1, max = 45) int gop,
      @ForAll @IntRange(max = 3) int rate,
      @ForAll long seed)
      throws IOException {
    String[] parts = encoding.split(" ", 2);
    boolean variable = rate == 3 && parts[0].matches("mp4|mkv|webm|flv|ts|nut");
    Path file = Files.createTempFile("numbered", "." + parts[0]);
    try {
      Clips.numbered(
          file,
          130,
          List.of("30", "30000/1001", "25", "25").get(rate),
          "-g "
              + gop
              + " -c:v "
              + parts[1]
              // After a gap among the last frames, FFmpeg ends an MP4's edit list too early.
              + (variable
                  ? " -vf setpts=PTS+floor(min(N\\,110)/7)*3+floor(N/45)*30 -fps_mode vfr"
                  : ""));
      assertThat(Clips.numbers(file)).isEqualTo(Clips.upTo(130));
      assertRandomAccess(file, seed, 20);
    } finally {
      Files.delete(file);
    }
  }

  /** Runs on real files when the property {@code kinema.media} names a folder of them. */
  @TestFactory
  Stream<DynamicTest> onRealFiles() {
    String folder = System.getProperty("kinema.media", "");
    assumeTrue(!folder.isEmpty(), "needs -Dkinema.media=FOLDER");
    return Clips.filesIn(Path.of(folder)).stream()
        .filter(name -> !name.matches(".*\\.(json|tsv|md)"))
        .map(name -> Path.of(folder, name))
        .filter(file -> Media.probe(file).video().isPresent())
        .map(
            file ->
                DynamicTest.dynamicTest(
                    file.getFileName().toString(), () -> assertRandomAccess(file, 1, 16)));
  }

  @Test
  void anEditListHidesWhatComesBeforeIt() {
    Path cut =
        Clips.make(
            dir.resolve("cut.mp4"),
            "-ss 1.5 -i {} -c copy",
            Clips.numbered(dir.resolve("a.mp4"), 100, "20", "-c:v mpeg4 -q:v 4 -bf 2 -g 24"));
    assertThat(Clips.numbers(cut)).isEqualTo(Clips.range(30, 100));
    assertThat(Clips.times(cut).get(0)).isZero();
    assertRandomAccess(cut, 1, 40);
  }

  @ParameterizedTest
  @ValueSource(ints = {600, 95440})
  void aTransportStreamCountsFromZeroAlsoAcrossTheWrap(int start) {
    Path file = Clips.numbered(dir.resolve("a.ts"), 150, "25", "-g 12 -output_ts_offset " + start);
    assertThat(Clips.times(file))
        .isEqualTo(IntStream.range(0, 150).mapToObj(i -> i * 40_000_000L / 1e9).toList());
    assertRandomAccess(file, 2, 40);
  }

  @Test
  void twoTransportStreamsEndToEndKeepRising() throws IOException {
    byte[] one = Files.readAllBytes(Clips.withSound(dir.resolve("a.ts"), 3));
    Path both = Files.write(Files.write(dir.resolve("b.ts"), one), one, StandardOpenOption.APPEND);
    assertThat(Clips.times(both))
        .hasSize(150)
        .isSorted()
        .doesNotHaveDuplicates()
        .last()
        .satisfies(last -> assertThat(last).isCloseTo(5.98, within(0.05)));
    assertRandomAccess(both, 3, 40);
  }
}
