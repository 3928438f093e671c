package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.FrameRateMode;
import io.kinema.core.Rational;
import io.kinema.core.Result;
import io.kinema.core.TimeRange;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Conversions and edits keep each frame at its time, and the clip its length. */
class TimingTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({"25,2,mp4", "25,10,mp4", "30,20,mkv", "30,30,mkv", "5,25,mp4"})
  void eachTickOfARateShowsTheFrameOfItsTime(int from, int to, String container) {
    Path in = Clips.numbered(dir.resolve("in." + container), 3 * from, "" + from, "");
    for (FrameRateMode mode : List.of(FrameRateMode.CONSTANT, FrameRateMode.VARIABLE)) {
      Path out = dir.resolve(mode + ".mp4");
      Media.convert(in)
          .video(video -> video.frameRate(Rational.of(to)).frameRateMode(mode))
          .to(out);
      List<Integer> shown = Clips.numbers(out);
      List<Double> times = Clips.times(out);
      assertThat(shown).hasSize(3 * (mode == FrameRateMode.CONSTANT ? to : Math.min(from, to)));
      for (int i = 0; i < shown.size(); i++) {
        // The frame on screen, or the next if that is nearer.
        double position = times.get(i) * from;
        assertThat((double) shown.get(i)).isBetween(Math.floor(position + 1e-3), position + 0.46);
      }
      assertThat(Clips.seconds(out)).isCloseTo(3, within(0.002));
    }
  }

  @Test
  void aSlightlyHigherRateRepeatsOneFrameAndDropsNone() {
    Path in = Clips.numbered(dir.resolve("in.mkv"), 200, "299/10", "");
    Path out = dir.resolve("out.mp4");
    Media.convert(in).video(video -> video.frameRate(Rational.of(30))).to(out);
    assertThat(Clips.numbers(out)).hasSize(201).isSorted().containsAll(Clips.upTo(200));
  }

  @Test
  void aClipShorterThanATickKeepsItsFirstFrame() {
    Path out = dir.resolve("out.mp4");
    Media.convert(Clips.numbered(dir.resolve("in.mp4"), 5, "25", ""))
        .video(video -> video.frameRate(Rational.of(1)))
        .to(out);
    assertThat(Clips.numbers(out)).containsExactly(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "mkv"})
  void aCutOfVariableRateVideoKeepsEachFrameAtItsTime(String container) {
    Path in =
        Clips.numbered(
            dir.resolve("in." + container),
            120,
            "30",
            "-vf settb=1/600,setpts='(if(lt(N,30),N/10,2+N/30)+0.008*sin(N*7)*gt(N,0))/TB' -fps_mode passthrough -enc_time_base 1/600");
    Path out = dir.resolve("out.mp4");
    Media.convert(in).edit(Edit.keep(TimeRange.ofSeconds(3.51, 5.51))).to(out);
    List<Double> before = Clips.times(in);
    List<Integer> shown = Clips.numbers(out);
    assertThat(shown)
        .isEqualTo(
            Clips.range(
                (int) before.stream().filter(time -> time <= 3.51).count() - 1,
                (int) before.stream().filter(time -> time < 5.51).count()));
    List<Double> after = Clips.times(out);
    for (int i = 1; i < shown.size(); i++) {
      assertThat(after.get(i)).isCloseTo(before.get(shown.get(i)) - 3.51, within(0.001));
    }
  }

  @Test
  void aCutOfJoinedRatesKeepsTheFasterClipsFrames() {
    Path slow = Clips.numbered(dir.resolve("slow.mp4"), 25, "25", "");
    Path fast = Clips.numbered(dir.resolve("fast.mp4"), 60, "60", "");
    Path out = dir.resolve("out.mp4");
    Media.join(Source.of(slow), Source.of(fast))
        .edit(Edit.keep(TimeRange.ofSeconds(0.4, 2)))
        .to(out);
    assertThat(Clips.numbers(out)).hasSize(75).endsWith(Clips.upTo(60).toArray(Integer[]::new));
  }

  private void assertFadesOutAt(double seconds, Conversion job, String name) {
    Path out = dir.resolve(name);
    job.edit(Edit.fadeOut(ofMillis(500))).to(out);
    assertThat(Clips.seconds(out)).isCloseTo(seconds, within(0.05));
    assertThat(Clips.shown(out, seconds - 0.6).getRGB(8, 8) & 0xff).isGreaterThan(240);
    assertThat(Clips.shown(out, seconds - 0.1).getRGB(8, 8) & 0xff).isLessThan(60);
  }

  @ParameterizedTest
  @CsvSource({"mp4,4", "mkv,12", "mp4,2.2"})
  void aFadeEndsWithTheStreamsThatAreWritten(String container, double longer) {
    String white = "-f lavfi -i color=white:s=64x36:r=25:d=2 -f lavfi -i ";
    Path two =
        Clips.make(
            dir.resolve("two." + container),
            white + "color=s=32x18:r=5:d={} -map 0 -map 1",
            longer);
    assertFadesOutAt(2, Media.convert(two), "a.mp4");
    assertFadesOutAt(4, Media.join(Source.of(two), Source.of(two)), "b.mp4");
    Path sound = Clips.make(dir.resolve("sound." + container), white + "sine=d={}", longer);
    assertFadesOutAt(2, Media.convert(sound).audio(Encoding.drop()), "c.mp4");
    assertFadesOutAt(2, Media.convert(sound), "d.gif");
  }

  @Test
  void soundAloneFadesAtItsOwnEnd() {
    Path in =
        Clips.make(
            dir.resolve("in.mkv"),
            "-f lavfi -i color=s=64x36:d=9 -f lavfi -i aevalsrc=0.5:s=8000:d=2 -c:a pcm_s16le");
    Path out = dir.resolve("out.wav");
    Media.convert(in).edit(Edit.fadeOut(ofSeconds(1))).to(out);
    float[] samples = Clips.samples(out);
    assertThat(samples).hasSize(16000);
    assertThat(samples[7900]).isCloseTo(0.5f, within(0.01f));
    assertThat(samples[15990]).isCloseTo(0, within(0.01f));
  }

  @Test
  void aLastPacketWithoutALengthLastsAsLongAsTheOneBefore() {
    Path in =
        Clips.numbered(
            dir.resolve("in.flv"), 4, "2", "-c:v flv -flvflags no_metadata+no_duration_filesize");
    Path looped = dir.resolve("looped.mkv");
    Conversion.of(Source.of(in).loop(2)).to(looped);
    assertThat(Clips.times(looped)).containsExactly(0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5);
    Result copy = Media.convert(in).video(Encoding.copy()).to(dir.resolve("copy.flv"));
    assertThat(copy.duration()).isEqualTo(ofSeconds(2));
    Path faded = dir.resolve("faded.mp4");
    Media.convert(in).edit(Edit.fadeOut(ofSeconds(2))).to(faded);
    assertThat(Clips.seconds(faded)).isCloseTo(2, within(0.01));
  }

  @Test
  void aRecordingWithoutLengthsIsMeasuredToTheEndOfItsLastFrame() {
    Path in =
        Clips.numbered(
            dir.resolve("in.mkv"),
            4,
            "2",
            "-c:v ffv1 -vf setpts=PTS -fps_mode passthrough -enc_time_base 1/1000 -bsf:v setts=duration=0 -live 1");
    assertThat(Clips.seconds(in)).isEqualTo(2);
    assertThat(Media.probe(in).video().orElseThrow().frameRate()).contains(Rational.of(2));
  }

  @ParameterizedTest
  @CsvSource({"sine=d=2,6,4", "'sine=d=1.7,apad=whole_dur=2',4.4,3.7", "sine=d=2,4.2,"})
  void pictureAfterTheSoundsEndIsSilence(String sound, double length, @Nullable Double quietFrom)
      throws IOException {
    Path in =
        Clips.make(
            dir.resolve("in.mkv"),
            "-f lavfi -i color=s=64x36:d={} -itsoffset 2 -f lavfi -i {} -c:a flac",
            length,
            sound);
    Input stream = Input.of(new ByteArrayInputStream(Files.readAllBytes(in)));
    for (List<TimeRange> found :
        List.of(Media.analyze(in).run().silences(), Media.analyze(stream).asSilences())) {
      assertThat(found).hasSize(quietFrom == null ? 1 : 2);
      if (quietFrom != null) {
        assertThat(found.get(1).start())
            .isCloseTo(ofMillis(Math.round(1000 * quietFrom)), ofMillis(10));
        assertThat(found.get(1).end()).isCloseTo(ofMillis(Math.round(1000 * length)), ofMillis(10));
      }
    }
  }

  private Source photo(int number) {
    return Source.of(Clips.numbered(dir.resolve(number + ".png"), number + 1, "25", "-update 1"));
  }

  @Test
  void aPhotoWithoutATimeIsShownForThreeSeconds() {
    Path out = dir.resolve("out.mp4");
    Source[] photos = {photo(1), photo(2).duration(ofSeconds(1)), photo(3)};
    Media.join(photos).video(video -> video.frameRate(Rational.of(1))).to(out);
    assertThat(Clips.numbers(out)).containsExactly(1, 1, 1, 2, 3, 3, 3);

    Conversion alone = Conversion.of(photos[0]).overwrite();
    alone.to(out);
    assertThat(Clips.numbers(out)).hasSize(75).containsOnly(1);
    alone.duration(ofSeconds(1)).to(out);
    assertThat(Clips.seconds(out)).isEqualTo(1);
    alone.to(dir.resolve("still.gif"));
    assertThat(Clips.numbers(dir.resolve("still.gif"))).containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gif", "webp", "apng"})
  void anAnimationHasEachPhotoOnceForItsTime(String format) {
    Path out = dir.resolve("out." + format);
    Conversion show =
        Media.join(
            photo(1).duration(ofSeconds(1)),
            photo(2).duration(ofSeconds(2)),
            photo(3).duration(ofSeconds(4)));
    assertThat(show.to(out).duration()).isEqualTo(ofSeconds(7));
    assertThat(Clips.numbers(out)).containsExactly(1, 2, 3);
    assertThat(Clips.times(out)).containsExactly(0.0, 1.0, 3.0);
    assertThat(Clips.seconds(out)).isEqualTo(7);

    show.edit(Edit.fadeOut(ofMillis(400))).overwrite().to(out);
    assertThat(Clips.times(out)).hasSizeBetween(10, 14);
    assertThat(Clips.seconds(out)).isEqualTo(7);
  }
}
