package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.core.Orientation;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.core.TimeRange;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.io.Staging;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import io.kinema.track.VideoReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** CI runs this on both builds. What is read comes from the ffmpeg program. */
class SmartCutTest {
  private static final int FRAMES = 120;

  @TempDir Path dir;

  /** Each kind is an encoder with its flags, the source's extension, and those of the outputs. */
  private static List<List<String>> kinds() {
    List<List<String>> kinds =
        new ArrayList<>(
            List.of(
                List.of("h264 -g 12", "mp4 mkv ts", "mp4 mkv ts"),
                List.of("libvpx-vp9 -g 15 -cpu-used 8 -auto-alt-ref 1", "webm mp4", "webm mp4"),
                List.of("libaom-av1 -g 15 -cpu-used 8 -usage realtime", "mkv mp4", "webm mp4")));
    if (Codec.findEncoder("libx265").isPresent()) {
      kinds.add(
          List.of("libx264 -g 14 -bf 3 -b_strategy 0 -sc_threshold 0", "mp4 mkv ts", "mp4 mkv ts"));
      kinds.add(
          List.of(
              "libx264 -g 14 -bf 3 -b_strategy 0 -x264-params open-gop=1 -force_key_frames 2 -forced-idr 1",
              "mp4 mkv",
              "mp4 ts"));
      kinds.add(
          List.of(
              "libx265 -x265-params keyint=14:open-gop=1:b-adapt=0:bframes=3:scenecut=0",
              "mp4 mkv ts",
              "mp4 mkv ts"));
      kinds.add(
          List.of(
              "libx265 -pix_fmt yuv420p10le -x265-params keyint=14:open-gop=0", "mp4", "mp4 mkv"));
    }
    return kinds;
  }

  private static String pick(Random random, String words) {
    String[] all = words.split(" ", -1);
    return all[random.nextInt(all.length)];
  }

  private static float[] floats(byte[] bytes) {
    float[] values = new float[bytes.length / 4];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(values);
    return values;
  }

  private record Shown(int number, double time, long checksum) {}

  private static List<Shown> shown(Path file) {
    Fork decoding =
        Fork.run(
                Reference.command(
                    "-i {} -map 0:v -fps_mode passthrough -pix_fmt gray -f rawvideo -", file),
                Map.of())
            .succeeded();
    // FFmpeg 8's parser says this at the end of any Opus track.
    assertThat(decoding.err().lines().filter(line -> !line.contains("parsing Opus packet header")))
        .as("complaints about %s", file.getFileName())
        .isEmpty();
    byte[] pixels = decoding.out();
    List<Double> times =
        Reference.probe(file, "-select_streams v -show_entries packet=pts_time").entrySet().stream()
            .filter(field -> field.getKey().endsWith("pts_time"))
            .map(field -> Double.valueOf(field.getValue()))
            .sorted()
            .toList();
    assertThat(pixels.length / (192 * 64))
        .as("frames that are shown, of those in %s", file.getFileName())
        .isEqualTo(times.size());
    return IntStream.range(0, times.size())
        .mapToObj(
            i -> {
              CRC32 sum = new CRC32();
              sum.update(pixels, i * 192 * 64, 192 * 64);
              return new Shown(
                  IntStream.range(0, 12)
                      .map(
                          bit ->
                              (pixels[i * 192 * 64 + 16 * 192 + 16 * bit + 8] & 0xff) > 128
                                  ? 1 << bit
                                  : 0)
                      .sum(),
                  times.get(i) - times.get(0),
                  sum.getValue());
            })
        .toList();
  }

  @Property(tries = 30, seed = "15", shrinking = ShrinkingMode.OFF)
  void framesTimesAndSoundRunOnAcrossTheSeams(@ForAll long seed) throws IOException {
    Random random = new Random(7919 * seed + 1);
    Path folder = Files.createTempDirectory("smart");
    try {
      List<String> kind = kinds().get(random.nextInt(kinds().size()));
      String container = pick(random, kind.get(1));
      String gaps = random.nextInt(3) == 0 ? ",setpts=PTS+floor(N/7)" : "";
      // The sound is a ramp, so each sample tells its own time.
      Path source =
          Clips.make(
              folder.resolve("a." + container),
              "-f lavfi -i {} -f lavfi -i aevalsrc=t/8:s=48000:d=6 -fps_mode passthrough -strict -2 -ac 2 -c:a {} -c:v "
                  + kind.get(0),
              Clips.numberedSource(FRAMES, pick(random, "25 30000/1001")) + gaps,
              container.equals("ts") ? "s302m" : container.equals("webm") ? "libopus" : "flac");
      List<Shown> before = shown(source);
      List<Double> times = Clips.times(source);
      List<Integer> cuts =
          random
              .ints(1, FRAMES - 1)
              .distinct()
              .limit(2L * (1 + random.nextInt(3)))
              .sorted()
              .boxed()
              .toList();
      List<TimeRange> ranges = new ArrayList<>();
      List<Integer> wanted = new ArrayList<>();
      for (int i = 0; i < cuts.size(); i += 2) {
        ranges.add(
            TimeRange.ofSeconds(
                times.get(cuts.get(i)) + 0.01 * random.nextInt(2),
                times.get(cuts.get(i + 1)) - 0.01 * random.nextInt(2)));
        wanted.addAll(Clips.range(cuts.get(i), cuts.get(i + 1)));
      }
      Path out = folder.resolve("b." + pick(random, kind.get(2)));
      Conversion job =
          ranges.size() == 1
              ? Media.convert(source).from(ranges.get(0).start()).until(ranges.get(0).end())
              : Media.convert(source).edit(Edit.keep(ranges));
      boolean exactSound = !out.toString().matches(".*(ts|webm)") && !container.equals("webm");
      Result result =
          (exactSound ? job.audio(Encoding.of("flac").option("strict", "-2")) : job)
              .smartCut()
              .to(out);

      String story =
          kind.get(0)
              + " "
              + gaps
              + " "
              + container
              + " to "
              + out.getFileName()
              + ", "
              + cuts
              + ": "
              + result.plan();
      List<Shown> after = shown(out);
      assertThat(after).as(story).extracting(Shown::number).isEqualTo(wanted);
      double time = 0;
      for (Shown frame : after) {
        assertThat(frame.time).as(story).isCloseTo(time, within(0.0011));
        time += times.get(frame.number + 1) - times.get(frame.number);
      }
      Matcher encoded =
          Pattern.compile("^smart cut: (\\d+)").matcher(result.plan().steps().get(0).reason());
      if (encoded.find()) {
        assertThat(
                after.stream().filter(frame -> frame.checksum != before.get(frame.number).checksum))
            .as(story)
            .hasSizeLessThanOrEqualTo(Integer.parseInt(encoded.group(1)));
      }
      long alone =
          IntStream.range(0, ranges.size())
              .map(i -> Math.min(cuts.get(2 * i + 1) - cuts.get(2 * i), 30))
              .sum();
      if (!kind.get(0).contains("forced-idr")) {
        assertThat(encoded.find(0) ? Long.parseLong(encoded.group(1)) : wanted.size())
            .as(story)
            .isLessThanOrEqualTo(alone);
      }
      if (exactSound) {
        float[] sound = floats(Reference.run("-i {} -af pan=mono|c0=c0 -f f32le -", out));
        float[] ramp = floats(Reference.run("-i {} -af pan=mono|c0=c0 -f f32le -", source));
        assertThat(sound.length / 48000.0).as(story).isCloseTo(time, within(0.002));
        after.forEach(
            frame ->
                assertThat(sound[(int) (48000 * (frame.time + 0.01))])
                    .as(story)
                    .isCloseTo(
                        ramp[(int) (48000 * (times.get(frame.number) + 0.01))],
                        within(0.002f / 8)));
      }
    } finally {
      Staging.deleteTree(folder);
    }
  }

  @Test
  void theMiddleIsCopiedBitForBitAndSeeksAnywhere() {
    Path source =
        Clips.make(
            dir.resolve("turned.mp4"),
            "-display_rotation 180 -i {} -c copy",
            Clips.withSound(dir.resolve("a.mp4"), 4, "-c:v h264 -bf 0 -sc_threshold 0"));
    Conversion job = Media.convert(source).from(ofMillis(520)).until(ofMillis(3000)).smartCut();
    assertThat(job.plan(dir.resolve("b.mp4")).steps().get(0))
        .extracting(Plan.Step::action, Plan.Step::reason)
        .containsExactly(Plan.Action.COPY, "smart cut: 7 of 62 frames are encoded");
    assertThat(job.to(dir.resolve("b.mp4")).losses()).isEmpty();
    Function<Path, List<String>> packets =
        file ->
            List.copyOf(
                Reference.probe(
                        file,
                        "-select_streams v -show_data_hash md5 -show_entries packet=data_hash")
                    .values());
    assertThat(packets.apply(dir.resolve("b.mp4")).subList(7, 62))
        .isEqualTo(packets.apply(source).subList(20, 75));
    try (VideoReader cut = Media.video(dir.resolve("b.mp4"));
        VideoReader whole = Media.video(source)) {
      for (int index : List.of(40, 3, 61, 0, 7)) {
        try (VideoFrame found = cut.frame(index);
            VideoFrame wanted = whole.frame(13 + index)) {
          assertThat(Compare.psnr(found.plane(0), wanted.plane(0)))
              .isGreaterThan(index < 7 ? 38 : 99);
          assertThat(found.orientation()).isEqualTo(Orientation.TURN_180);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-c:v mpeg4, a.mp4, mpeg4 cannot be spliced",
    "-c:v h264 -g 10, a.avi, no times of their own",
    "-c:v h264 -g 999 -sc_threshold 0, a.mp4, key frame",
    "-c:v vp9 -g 10 -pix_fmt yuva420p, a.mkv, alpha"
  })
  void whatCannotBeSplicedIsEncodedAndThePlanSaysWhy(String flags, String name, String why) {
    Path source = Clips.numbered(dir.resolve(name), 50, "25", flags + " -bf 0");
    Result result = Media.convert(source).from(ofMillis(200)).smartCut().to(dir.resolve("b.mkv"));
    assertThat(result.plan().steps().get(0).reason()).startsWith("no smart cut").contains(why);
    assertThat(Clips.numbers(dir.resolve("b.mkv"))).isEqualTo(Clips.range(5, 50));
  }
}
