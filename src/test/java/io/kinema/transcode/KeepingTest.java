package io.kinema.transcode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Reference;
import io.kinema.track.SubtitleReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a source has is in its conversion, as other programs read it. */
class KeepingTest {
  private static final String CHAPTER =
      ";FFMETADATA1\ntitle=%s\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=1\ntitle=%1$s\n";

  @TempDir Path dir;

  private Path cues(String name, String text) throws IOException {
    return Files.writeString(dir.resolve(name), "1\n00:00:00,500 --> 00:00:01,500\n" + text + "\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "mov"})
  void aPhonesKeysAndTheUsersOwnTags(String kind) {
    Path phone =
        Clips.withSound(
            dir.resolve("a.mov"),
            1,
            "-movflags use_metadata_tags -metadata com.apple.quicktime.make=Maker"
                + " -metadata com.apple.quicktime.location.ISO6709=+10.5000+020.2500/ -metadata creation_time=2021-03-04T05:06:07Z");
    Path out = dir.resolve("b." + kind);
    assertThat(Media.convert(phone).reencode().tag("project", "x42").to(out).losses()).isEmpty();
    assertThat(Reference.exiftool("-n -s3 -Make -GPSLatitude -CreateDate {}", out).lines())
        .containsExactly("Maker", "10.5", "2021:03:04 05:06:07");
    assertThat(Reference.probe(out)).containsEntry("format.tags.project", "x42");
  }

  @ParameterizedTest
  @CsvSource({
    "mp4,de,deu",
    "mov,de,ger",
    "mov,fre,fra",
    "mkv,en,eng",
    "mkv,pt-BR,pt-BR",
    "mp4,pt-BR,por",
    "ts,ja,jpn"
  })
  void aLanguageInTheCodeThatItsContainerTakes(String kind, String given, String written) {
    Path out = dir.resolve("b." + kind);
    Result result =
        Media.convert(Clips.withSound(dir.resolve("a.mp4"), 1))
            .audio(audio -> audio.tag("language", given))
            .to(out);
    assertThat(Reference.probe(out)).containsEntry("streams.stream.1.tags.language", written);
    assertThat(result.losses()).isEmpty();
  }

  @Test
  void subtitlesThatWereOffStayOff() throws IOException {
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-i {} -i {} -map 0 -map 1 -map 1 -c copy -disposition:s:0 0 -disposition:s:1 forced",
            Clips.withSound(dir.resolve("a.mp4"), 2),
            cues("a.srt", "Hello"));
    Media.convert(file).to(dir.resolve("b.mkv"));
    assertThat(Reference.probe(dir.resolve("b.mkv")))
        .containsEntry("streams.stream.2.disposition.default", "0")
        .containsEntry("streams.stream.3.disposition.forced", "1");
  }

  @ParameterizedTest
  @CsvSource({"mp4,false", "mp4,true", "mkv,false", "webm,true"})
  void aProjection(String kind, boolean encoded) {
    Path file = Clips.withSound(dir.resolve("a.mp4"), 1);
    Reference.exiftool(
        "-overwrite_original -XMP-GSpherical:Spherical=true -XMP-GSpherical:Stitched=true -XMP-GSpherical:StitchingSoftware=x -XMP-GSpherical:ProjectionType=equirectangular {}",
        file);
    Path out = dir.resolve("b." + kind);
    assertThat(
            (encoded ? Media.convert(file).fit(96, 96).quality(50) : Media.convert(file))
                .to(out)
                .losses())
        .noneMatch(loss -> loss.reason() == Loss.Reason.SIDE_DATA);
    assertThat(Reference.probe(out)).containsValue("equirectangular");
    assertThat(Media.convert(file).plan(dir.resolve("b.ts")).losses())
        .anyMatch(loss -> loss.names().equals(List.of("projection")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"opus", "ogg", "mp3", "aiff"})
  void aCover(String kind) throws IOException {
    Path cover =
        Clips.make(
            dir.resolve("cover.jpg"), "-f lavfi -i testsrc2=s=640x640:d=0.04,noise=alls=30 -q:v 1");
    Path song =
        Clips.make(
            dir.resolve("a.flac"),
            "-f lavfi -i sine=d=1 -i {} -map 0 -map 1 -c:v copy -disposition:v attached_pic",
            cover);
    Path out = dir.resolve("b." + kind);
    assertThat(Media.convert(song).to(out).losses()).isEmpty();
    assertThat(Reference.run("-i {} -map 0:v -c copy -f data -", out))
        .isEqualTo(Files.readAllBytes(cover));
    try (OutputStream stream = Files.newOutputStream(out)) {
      Conversion job = Media.convert(song);
      if (kind.equals("aiff")) {
        assertThatThrownBy(() -> job.to(Output.of(stream, kind))).hasMessageContaining("can seek");
      } else {
        assertThat(job.to(Output.of(stream, kind)).losses()).isEmpty();
        assertThat(Reference.probe(out)).containsValue("mjpeg");
      }
    }
  }

  @Test
  void theTagsAndChaptersOfThePictureRatherThanOfASong() throws IOException {
    Path film =
        Clips.make(
            dir.resolve("film.mkv"),
            "-i {} -i {} -map_metadata 1 -c copy",
            Clips.withSound(dir.resolve("a.mp4"), 2),
            Files.writeString(dir.resolve("a.txt"), CHAPTER.formatted("Film")));
    Path song =
        Clips.make(
            dir.resolve("song.mka"),
            "-f lavfi -i sine=d=2 -i {} -map_metadata 1",
            Files.writeString(dir.resolve("b.txt"), CHAPTER.formatted("Song")));
    Path out = dir.resolve("b.mkv");
    Transcode.from(Input.of(song), Input.of(film))
        .to(Target.of(Output.of(out)).map("1:v").map("0:a"))
        .run();
    assertThat(Reference.probe(out))
        .containsEntry("format.tags.title", "Film")
        .containsEntry("chapters.chapter.0.tags.title", "Film");
  }

  @Test
  void theMovingTrackOfAMotionPhoto() {
    Path file =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i testsrc2=s=640x360:r=1:d=2 -f lavfi -i {} -map 0 -map 1 -disposition:v:0 default -disposition:v:1 default",
            Clips.numberedSource(50, "25"));
    Media.convert(file).to(dir.resolve("b.mp4"));
    assertThat(Reference.probe(dir.resolve("b.mp4")))
        .containsEntry("streams.stream.0.nb_frames", "50");
  }

  @Test
  void everyTrackThatJoinedClipsShare() throws IOException {
    String tracks =
        "-i {} -f lavfi -i sine=440:d=2 -f lavfi -i anullsrc=r=32000:d=2 -i {} -map 0:v -metadata:s:s language=fra ";
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 2);
    Path first =
        Clips.make(
            dir.resolve("1.mkv"),
            tracks
                + "-map 1 -map 2 -map 3 -metadata:s:a:0 language=eng -metadata:s:a:1 language=ger -c:a flac -disposition:s forced",
            clip,
            cues("1.srt", "One"));
    Path second =
        Clips.make(
            dir.resolve("2.mp4"),
            tracks
                + "-map 2 -map 1 -map 1 -map 3 -metadata:s:a:0 language=deu -metadata:s:a:1 language=eng -metadata:s:a:2 language=jpn -c:s mov_text",
            clip,
            cues("2.srt", "Two"));
    Path out = dir.resolve("b.mkv");
    Result result = Media.join(first, second, first).to(out);
    assertThat(Media.probe(out).streams())
        .extracting(stream -> stream.language().orElse(""))
        .containsExactly("", "eng", "ger", "fra");
    assertThat(Reference.probe(out)).containsEntry("streams.stream.3.disposition.forced", "1");
    assertThat(Reference.run("-i {} -map 0:a:1 -f s8 -", out))
        .hasSizeBetween(2 * 32000 * 59 / 10, 2 * 32000 * 61 / 10)
        .containsOnly(0);
    try (SubtitleReader reader = Media.subtitles(out)) {
      assertThat(reader.readAll())
          .extracting(cue -> Math.round(cue.start().toMillis() / 100.0) + cue.text())
          .containsExactly("5One", "25Two", "45One");
    }
    assertThat(
            Reference.probe(out, "-show_packets -select_streams s -show_data_hash crc32")
                .entrySet()
                .stream()
                .filter(field -> field.getKey().endsWith("data_hash"))
                .map(Map.Entry::getValue))
        .as("the events' numbers differ")
        .doesNotHaveDuplicates();
    assertThat(result.losses())
        .singleElement()
        .satisfies(loss -> assertThat(loss.message()).contains("audio stream 3", "2.mp4"));
  }

  @Test
  void theSpeakersOfJoinedSounds() {
    Path quad = Clips.make(dir.resolve("a.wav"), "-f lavfi -i sine=d=1 -af pan=quad|BL=c0");
    Media.join(quad, quad).to(dir.resolve("b.wav"));
    assertThat(Reference.probe(dir.resolve("b.wav")))
        .containsEntry("streams.stream.0.channel_layout", "quad");
  }

  @Test
  void theCoverOfJoinedSongs() {
    Path cover = Clips.make(dir.resolve("cover.png"), "-f lavfi -i color=red:s=32x32:d=0.04");
    Path song =
        Clips.make(
            dir.resolve("a.flac"),
            "-f lavfi -i sine=d=1 -i {} -map 0 -map 1 -c:v copy -disposition:v attached_pic",
            cover);
    assertThat(Media.join(song, song).to(dir.resolve("b.mp3")).losses()).isEmpty();
    Compare.assertColor(Media.thumbnail(dir.resolve("b.mp3")).asImage(), 0.5, 0.5, 0xff0000, 4);
    assertThat(Clips.samples(dir.resolve("b.mp3"))).hasSize(88200);
  }

  @Test
  void theSampleRateUnderAFilter() {
    Path file = Clips.make(dir.resolve("a.wav"), "-f lavfi -i sine=r=44100:d=4");
    assertThat(
            Media.convert(file)
                .audio(audio -> audio.filter("loudnorm"))
                .to(dir.resolve("b.wav"))
                .losses())
        .isEmpty();
    Media.convert(file).audio(audio -> audio.filter("aresample=8000")).to(dir.resolve("c.wav"));
    assertThat(Reference.probe(dir.resolve("b.wav")))
        .containsEntry("streams.stream.0.sample_rate", "44100");
    assertThat(Reference.probe(dir.resolve("c.wav")))
        .containsEntry("streams.stream.0.sample_rate", "8000");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "webm", "avi"})
  void aSmallerVideoTakesFewerBytes(String kind) throws IOException {
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i mandelbrot=s=480x270 -t 4 -c:v vp9 -cpu-used 8 -deadline realtime -b:v 250k -pix_fmt yuv420p");
    assertThat(Media.convert(file).fit(400, 400).to(dir.resolve("b." + kind)).losses()).isEmpty();
    assertThat(Files.size(dir.resolve("b." + kind))).isLessThan(Files.size(file));
    assertThat(Clips.times(dir.resolve("b." + kind))).hasSize(100);
  }
}
