package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Size;
import io.kinema.core.TimeRange;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Reference;
import io.kinema.track.AudioReader;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EditTest {
  @TempDir Path dir;

  private Path convert(Path source, String name, Edit... edits) {
    Media.convert(source).edit(edits).overwrite().to(dir.resolve(name));
    return dir.resolve(name);
  }

  private Path quadrants(String name, String flags) throws IOException {
    ImageIO.write(Compare.quadrants(128, 96), "png", dir.resolve("quadrants.png").toFile());
    return Clips.make(
        dir.resolve(name), "-loop 1 -t 1 -i {} " + flags, dir.resolve("quadrants.png"));
  }

  @Test
  void cropsAndTurnsGoByWhatAViewerSeesAndInOrder() throws IOException {
    Path stored =
        quadrants(
            "stored.mp4", "-vf transpose=cclock,scale=48:128,setsar=2,format=yuv420p -c:v h264");
    Path turned =
        Clips.make(dir.resolve("turned.mp4"), "-display_rotation -90 -i {} -c copy", stored);
    Compare.assertQuadrants(Clips.shown(turned, 0));

    BufferedImage top = Clips.shown(convert(turned, "a.mp4", Edit.crop(32, 0, 96, 48)), 0);
    assertThat(Compare.sizeOf(top)).isEqualTo(Size.of(96, 48));
    Compare.assertColor(top, 0.28, 0.8, 0xff0000, 24);
    Compare.assertColor(top, 0.38, 0.8, 0x00ff00, 24);
    Compare.assertColor(
        Clips.shown(convert(turned, "a.mp4", Edit.rotate(90), Edit.crop(0, 0, 40, 40)), 0),
        0.5,
        0.5,
        0x0000ff,
        24);
    Compare.assertColor(
        Clips.shown(
            convert(
                turned,
                "a.mp4",
                Edit.flipVertically(),
                Edit.flipHorizontally(),
                Edit.crop(1, 1, 40, 40)),
            0),
        0.5,
        0.5,
        0xffffff,
        24);
  }

  @ParameterizedTest
  @ValueSource(strings = {"h264", "mpeg4"})
  void aLoneRotationOfAnMp4IsCopied(String codec) throws IOException {
    Path source = quadrants("a.mp4", "-pix_fmt yuv420p -c:v " + codec);
    Path once = convert(source, "once.mp4", Edit.rotate(90));
    assertThat(Clips.packets(once, "v")).isEqualTo(Clips.packets(source, "v"));
    Compare.assertColor(Clips.shown(once, 0), 0.75, 0.25, 0xff0000, 24);
    assertThat(Media.convert(once).edit(Edit.rotate(-90)).to(dir.resolve("back.mp4")).losses())
        .isEmpty();
    Compare.assertQuadrants(Clips.shown(dir.resolve("back.mp4"), 0));
    Compare.assertColor(
        Clips.shown(convert(source, "a.webm", Edit.rotate(90)), 0), 0.75, 0.25, 0xff0000, 24);
  }

  @Test
  void aFasterClipKeepsItsPitchAndItsFrameRate() {
    Path fast = convert(Clips.withSound(dir.resolve("a.mp4"), 4), "fast.mp4", Edit.speed(2));
    assertThat(Clips.numbers(fast)).isEqualTo(IntStream.range(0, 50).mapToObj(i -> 2 * i).toList());
    float[] samples = Clips.samples(fast);
    assertThat(samples.length).isCloseTo(96000, within(1024));
    assertThat(
            IntStream.range(24000, 72000)
                .filter(i -> samples[i] < 0 && samples[i + 1] >= 0)
                .count())
        .isCloseTo(440, within(2L));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.mp4", "a.mkv", "a.ts", "a.avi"})
  void rangesKeepExactlyTheirFrames(String name) {
    Path source =
        Clips.withSound(
            dir.resolve(name),
            8,
            "-c:v mpeg4 -q:v 2 -bf 2 -c:a " + (name.endsWith("mp4") ? "aac" : "mp2"));
    List<Double> times = Clips.times(source);
    Path kept =
        convert(
            source,
            "kept.mp4",
            Edit.keep(
                TimeRange.ofSeconds(times.get(158), times.get(170)),
                TimeRange.ofSeconds(times.get(27), times.get(32)),
                TimeRange.ofSeconds(times.get(91), times.get(92))));
    assertThat(Clips.numbers(kept))
        .isEqualTo(
            Stream.of(Clips.range(27, 32), List.of(91), Clips.range(158, 170))
                .flatMap(List::stream)
                .toList());
  }

  @Test
  void fiveHundredRangesDoNotDriftOrClick() {
    Path source =
        Clips.make(
            dir.resolve("a.flac"),
            "-f lavfi -i aevalsrc=0.9*sin(900*t):s=44100:d=20 -sample_fmt s32");
    Path cut =
        convert(
            source,
            "cut.flac",
            Edit.keep(
                IntStream.range(0, 500)
                    .mapToObj(i -> TimeRange.ofSeconds(0.04 * i, 0.04 * i + 0.01237))
                    .toList()));
    float[] samples = Clips.samples(cut);
    assertThat(samples.length).isCloseTo((int) (500 * 0.01237 * 44100), within(1));
    assertThat(
            IntStream.range(1, samples.length)
                .mapToDouble(i -> Math.abs(samples[i] - samples[i - 1]))
                .max()
                .orElseThrow())
        .isLessThan(0.04);
    assertThat(Reference.probe(cut)).containsEntry("streams.stream.0.bits_per_raw_sample", "24");
  }

  @ParameterizedTest
  @ValueSource(strings = {"r=25:d=4", "r=1/2:d=4", "r=25:d=2"})
  void fadesReachBlackAndSilenceEvenOverLongFramesOrAfterThePictureEnds(String timing) {
    Path source =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i color=white:s=64x64:{} -f lavfi -i aevalsrc=0.8*sin(3000*t):s=48000:d=4 -vf scale=out_range=pc -c:v vp9 -c:a flac",
            timing);
    Path faded =
        convert(source, "faded.mp4", Edit.fadeIn(ofSeconds(1)), Edit.fadeOut(ofSeconds(2)));
    Map.of(0.0, 0, 0.48, 0x7a7a7a, 1.0, 0xffffff, 3.0, 0x808080, 3.95, 0x050505)
        .forEach(
            (time, colour) ->
                Compare.assertColor(
                    Media.thumbnail(faded).at(ofMillis((long) (1000 * time) + 15)).asImage(),
                    0.5,
                    0.5,
                    colour,
                    9));
    float[] samples = Clips.samples(faded);
    Map.of(0.5, 0.4, 1.5, 0.8, 3.0, 0.4, 3.97, 0.0)
        .forEach(
            (time, level) ->
                assertThat(
                        IntStream.range(0, 480)
                            .mapToDouble(i -> samples[(int) (48000 * time) + i])
                            .max()
                            .orElseThrow())
                    .isCloseTo(level, within(0.04)));
  }

  @Test
  void aFadeOutFindsTheEndOfAStreamThatStatesNone() {
    byte[] recording =
        Reference.run("-f lavfi -i color=white:s=64x64:d=2 -c:v vp8 -live 1 -f webm -");
    Media.convert(Input.of(new ByteArrayInputStream(recording)))
        .duration(ofSeconds(60))
        .edit(Edit.fadeOut(ofSeconds(1)))
        .to(dir.resolve("a.mp4"));
    Compare.assertColor(Clips.shown(dir.resolve("a.mp4"), 1.52), 0.5, 0.5, 0x7a7a7a, 9);
  }

  @Test
  @Timeout(60)
  void rangesEndAnEndlessLoop() throws IOException {
    Path cues =
        Files.writeString(dir.resolve("a.srt"), "1\n00:00:00,100 --> 00:00:00,300\nHello\n");
    Path clip =
        Clips.make(
            dir.resolve("a.mkv"),
            "-i {} -i {} -c copy",
            Clips.numbered(dir.resolve("a.mp4"), 25, "25", ""),
            cues);
    Conversion.of(Source.of(clip).loopForever())
        .edit(Edit.keep(TimeRange.ofSeconds(0.8, 1.2), TimeRange.ofSeconds(7, 7.2)))
        .to(dir.resolve("b.mkv"));
    assertThat(Clips.numbers(dir.resolve("b.mkv")))
        .containsExactly(20, 21, 22, 23, 24, 0, 1, 2, 3, 4, 0, 1, 2, 3, 4);
  }

  @Test
  void trimmedClipsAreJoinedWithTheirCues() throws IOException {
    Path cues =
        Files.writeString(
            dir.resolve("a.srt"),
            "1\n00:00:00,100 --> 00:00:00,300\ngone\n\n2\n00:00:01,500 --> 00:00:02,700\nkept\n");
    Path clip =
        Clips.make(
            dir.resolve("a.mkv"),
            "-i {} -i {} -c copy -c:a flac",
            Clips.withSound(dir.resolve("a.mp4"), 3),
            cues);
    Media.join(
            Source.of(clip).from(ofSeconds(2)),
            Source.of(clip).from(ofSeconds(1)).duration(ofSeconds(1)))
        .to(dir.resolve("b.mkv"));
    assertThat(Clips.numbers(dir.resolve("b.mkv")))
        .isEqualTo(
            Stream.concat(Clips.range(50, 75).stream(), Clips.range(25, 50).stream()).toList());
    assertThat(new String(Reference.run("-i {} -f srt -", dir.resolve("b.mkv")), UTF_8))
        .doesNotContain("gone")
        .containsPattern("(?s)00,0\\d\\d --> 00:00:00,7.*01,5\\d\\d --> 00:00:02,0");

    Path beeps = Clips.flashAndBeep(dir.resolve("beeps.mp4"), 3, "");
    Media.join(
            Source.of(beeps).from(ofMillis(1250)).duration(ofMillis(610)),
            Source.of(beeps).from(ofMillis(2100)))
        .to(dir.resolve("c.mp4"));
    for (List<Double> found :
        List.of(Clips.flashes(dir.resolve("c.mp4")), Clips.beeps(dir.resolve("c.mp4")))) {
      assertThat(found)
          .satisfiesExactly(
              time -> assertThat(time).isCloseTo(0.25, within(0.005)),
              time -> assertThat(time).isCloseTo(1.01, within(0.005)));
    }
    assertThatThrownBy(
            () -> Media.join(Source.of(clip).from(ofSeconds(9))).to(dir.resolve("d.mp4")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("ends at 00:00:03");
  }

  @Test
  void aSlideshowShowsPhotosOfAnyShapeForTheirTimes() {
    Path wide =
        Clips.make(dir.resolve("wide.jpg"), "-f lavfi -i color=0x20c040:s=4000x2000:d=0.04");
    Path small = Clips.make(dir.resolve("small.png"), "-f lavfi -i color=blue:s=201x101:d=0.04");
    Path tall = Clips.make(dir.resolve("tall.webp"), "-f lavfi -i color=red:s=100x300:d=0.04");
    Path show = dir.resolve("show.mp4");
    Media.join(
            Source.of(tall).duration(ofMillis(500)),
            Source.of(wide).duration(ofSeconds(1)),
            Source.of(small).duration(ofMillis(200)))
        .fit(480, 480)
        .to(show);
    assertThat(Clips.seconds(show)).isCloseTo(1.7, within(0.002));
    assertThat(Compare.sizeOf(Clips.shown(show, 0))).isEqualTo(Size.of(480, 240));
    Compare.assertColor(Clips.shown(show, 0.4), 0.5, 0.5, 0xff0000, 12);
    Compare.assertColor(Clips.shown(show, 0.4), 0.3, 0.5, 0, 12);
    Compare.assertColor(Clips.shown(show, 1.4), 0.02, 0.5, 0x20c040, 12);
    Compare.assertColor(Clips.shown(show, 1.6), 0.02, 0.5, 0x0000ff, 12);
    Media.slideshow(ofSeconds(1), List.of(small, tall)).overwrite().to(show);
    assertThat(Clips.seconds(show)).isCloseTo(2, within(0.002));
  }

  @Test
  void newSoundIsCutToTheClipAndMovedOnlyByLaterEdits() {
    Path source = Clips.withSound(dir.resolve("a.mp4"), 4, "-c:v h264");
    Path beeps = Clips.flashAndBeep(dir.resolve("beeps.mkv"), 9, "-c:a flac");
    Path replaced = convert(source, "b.mp4", Edit.replaceAudio(beeps));
    assertThat(Clips.packets(replaced, "v")).isEqualTo(Clips.packets(source, "v"));
    assertThat(Clips.codecs(replaced)).containsExactly("h264", "aac");
    assertThat(Clips.seconds(replaced)).isCloseTo(4, within(0.03));
    assertThat(rounded(Clips.beeps(replaced))).containsExactly(5L, 15L, 25L, 35L);
    assertThat(
            rounded(Clips.beeps(convert(source, "c.mp4", Edit.speed(2), Edit.replaceAudio(beeps)))))
        .containsExactly(5L, 15L);
    assertThat(
            rounded(
                Clips.beeps(
                    convert(
                        source,
                        "c.mp4",
                        Edit.replaceAudio(beeps),
                        Edit.remove(TimeRange.ofSeconds(0.2, 2.3))))))
        .containsExactly(4L, 14L);
    Path photo = Clips.make(dir.resolve("a.png"), "-f lavfi -i color=red:s=64x64:d=0.04");
    assertThat(Clips.times(convert(photo, "song.mp4", Edit.replaceAudio(beeps)))).hasSize(225);
  }

  private static List<Long> rounded(List<Double> seconds) {
    return seconds.stream().map(time -> Math.round(10 * time)).toList();
  }

  @Test
  void aMixAddsToEveryTrackAndDoesNotClip() {
    Path source =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i color=s=64x64:d=3 -f lavfi -i aevalsrc=0.1*sin(900*t):d=1 -f lavfi -i aevalsrc=0.9*sin(700*t):d=3 -map 0 -map 1 -map 2 -c:a flac");
    Path beeps = Clips.flashAndBeep(dir.resolve("beeps.mp4"), 9, "");
    Path mixed = convert(source, "b.mkv", Edit.mixAudio(beeps, 0.75));
    assertThat(rounded(Clips.beeps(mixed, "a:0"))).containsExactly(5L, 15L, 25L);
    Media.convert(source)
        .edit(Edit.mixAudio(beeps, 2))
        .audio(Encoding.of("pcm_f32le"))
        .overwrite()
        .to(mixed);
    try (AudioReader second =
        AudioReader.open(
            Input.of(mixed), "a:1", new AudioSpec(44100, ChannelLayout.MONO, SampleFormat.FLOAT))) {
      float[] samples = second.readAll();
      assertThat(samples.length).isCloseTo(3 * 44100, within(50));
      assertThat(
              IntStream.range(0, samples.length)
                  .mapToDouble(i -> Math.abs(samples[i]))
                  .max()
                  .orElseThrow())
          .isBetween(0.91, 1.0);
    }
    Path silent = Clips.make(dir.resolve("silent.mp4"), "-f lavfi -i color=s=64x64:d=2");
    assertThat(rounded(Clips.beeps(convert(silent, "c.mp4", Edit.mixAudio(beeps, 0.5)))))
        .containsExactly(5L, 15L);
  }

  @Test
  void addedSubtitlesAreTimedByTheInputAndEndWithTheClip() throws IOException {
    Path cues =
        Files.writeString(
            dir.resolve("a.srt"),
            "1\n00:00:00,100 --> 00:00:00,300\nearly\n\n2\n00:00:02,000 --> 00:00:09,000\n<i>kept</i>\n\n3\n00:00:20,000 --> 00:00:21,000\nlate\n");
    Media.convert(Clips.withSound(dir.resolve("a.mp4"), 5))
        .from(ofSeconds(1))
        .edit(Edit.speed(2), Edit.addSubtitles(Input.of(cues), "fr"))
        .to(dir.resolve("b.mkv"));
    assertThat(Reference.probe(dir.resolve("b.mkv")))
        .containsEntry("streams.stream.2.codec_name", "subrip")
        .containsEntry("streams.stream.2.tags.language", "fra");
    assertThat(new String(Reference.run("-i {} -f srt -", dir.resolve("b.mkv")), UTF_8).strip())
        .matches("1\n00:00:00,5[0-2]\\d --> 00:00:02,0[0-2]\\d\n<i>kept</i>");
  }

  @Test
  void whatDoesNotFitIsRefusedWithItsBoundsBeforeAnythingIsWritten() {
    Path source = Clips.withSound(dir.resolve("a.mp4"), 2);
    Map.of(
            List.of(Edit.crop(100, 0, 100, 10)),
            "192x64",
            List.of(Edit.rotate(90), Edit.crop(0, 0, 100, 10)),
            "64x192",
            List.of(Edit.keep(TimeRange.ofSeconds(3, 4))),
            "0.000-2.000 s",
            List.of(Edit.speed(2), Edit.remove(TimeRange.ofSeconds(1.5, 2))),
            "0.000-1.000 s",
            List.of(Edit.remove(TimeRange.ofSeconds(0, 2))),
            "nothing would be left",
            List.of(Edit.fadeOut(ofSeconds(3))),
            "0.000-2.000 s",
            List.<Edit>of(Edit.text("a").at(192, 0)),
            "192x64")
        .forEach(
            (edits, bounds) ->
                assertThatThrownBy(() -> convert(source, "b.mp4", edits.toArray(Edit[]::new)))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining(bounds));
    assertThatThrownBy(
            () ->
                Media.convert(source)
                    .video(Encoding.copy())
                    .edit(Edit.speed(2))
                    .to(dir.resolve("b.mp4")))
        .hasMessageContaining("copied");
    assertThatThrownBy(() -> Edit.speed(0)).hasMessageContaining("from 0.01 to 100");
    assertThatThrownBy(() -> Edit.rotate(45)).hasMessageContaining("90, 180 or 270");
    assertThatThrownBy(() -> TimeRange.ofSeconds(2, 1))
        .hasMessageContaining("ends after its start");
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4");
  }
}
