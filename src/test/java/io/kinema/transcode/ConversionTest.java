package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.codec.VideoInfo;
import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Rational;
import io.kinema.core.Result;
import io.kinema.format.MediaInfo;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.Cue;
import io.kinema.frame.PixelFormat;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.track.AudioReader;
import io.kinema.track.MediaWriter;
import io.kinema.track.SubtitleReader;
import io.kinema.track.VideoReader;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConversionTest {
  @TempDir Path dir;

  @Test
  void aStringNamesAFileToPlanAndToStart() {
    Conversion job = Media.convert(Clips.withSound(dir.resolve("a.mp4"), 1));
    Path out = dir.resolve("b.mkv");
    assertThat(job.plan(out.toString())).isEqualTo(job.plan(Output.of(out)));
    assertThat(out).doesNotExist();
    try (Running running = job.start(out.toString())) {
      running.await();
    }
    assertThat(Clips.numbers(out)).isEqualTo(Clips.upTo(25));
  }

  @Test
  void anMp4PlaysEverywhere() throws IOException {
    Path out = dir.resolve("b.mp4");
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i {} -f lavfi -i sine=d=2 -s 193x65 -pix_fmt yuv444p10le -c:v ffv1 -c:a flac",
            Clips.numberedSource(50, "25"));
    Media.convert(file).to(out);
    assertThat(Clips.codecs(out)).containsExactly("h264", "aac");
    VideoInfo video = Media.probe(out).video().orElseThrow();
    assertThat(video.pixelFormat()).contains(PixelFormat.YUV420P);
    assertThat(List.of(video.size().width() % 2, video.size().height() % 2)).containsOnly(0);
    assertThat(Clips.numbers(out)).isEqualTo(Clips.upTo(50));
    assertThat(Files.readString(out, ISO_8859_1)).containsSubsequence("moov", "mdat");
  }

  @ParameterizedTest
  @CsvSource({
    "webm,vp9 opus",
    "mp3,mp3",
    "m4a,aac",
    "opus,opus",
    "wav,pcm_s16le",
    "flac,flac",
    "ogg,opus",
    "avi,mpeg4 mp3",
    "gif,gif",
    "mov,h264 aac",
    "flv,h264 aac",
    "ts,h264 aac",
    "mpg,mpeg1video mp2",
    "wmv,msmpeg4v3 wmav2"
  })
  void theNameImpliesTheCodecs(String extension, String codecs) {
    Path out = dir.resolve("b." + extension);
    Media.convert(Clips.withSound(dir.resolve("a.mp4"), 2)).to(out);
    assertThat(String.join(" ", Clips.codecs(out))).isEqualTo(codecs);
    assertThat(Clips.seconds(out)).isCloseTo(2, within(0.15));
    if (Media.probe(out).video().isPresent()) {
      assertThat(Clips.numbers(out)).isEqualTo(Clips.upTo(50));
    }
  }

  @Test
  void whatFitsIsCopiedAndThePlanSaysWhy() {
    Conversion job = Media.convert(Clips.withSound(dir.resolve("a.mkv"), 1, "-c:a flac"));
    Output out = Output.of(dir.resolve("b.mp4"));
    assertThat(job.plan(out).steps())
        .extracting(Plan.Step::action)
        .containsExactly(Plan.Action.COPY, Plan.Action.ENCODE);
    assertThat(job.fit(1280, 720).plan(out).steps().get(0).action()).isEqualTo(Plan.Action.COPY);
    assertThat(job.fit(96, 96).plan(out).steps().get(0).reason()).isEqualTo("to fit 96x96");
    assertThat(job.reencode().plan(out).steps().get(0).action()).isEqualTo(Plan.Action.ENCODE);
    assertThat(Clips.filesIn(dir)).containsExactly("a.mkv");
    assertThat(job.to(dir.resolve("b.mp3")).warnings())
        .singleElement()
        .asString()
        .contains("h264 video", "holds no video");
    job.to(out);
    try (VideoReader before = Media.video(dir.resolve("a.mkv"));
        VideoReader after = Media.video(dir.resolve("b.mp4"))) {
      assertThat(after.frame(13).plane(0)).isEqualTo(before.frame(13).plane(0));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.mp4", "a.ts", "a.mkv"})
  void trimmingIsExact(String name) {
    // A rising tone matches itself at one place only.
    Path file =
        Clips.make(
            dir.resolve(name),
            "-f lavfi -i {} -f lavfi -i {} -g 40",
            Clips.numberedSource(125, "25"),
            "aevalsrc='0.5*sin(2*PI*(200+300*t)*t)':s=48000:d=5");
    Duration start = ofMillis(2530);
    Media.convert(file).from(start).until(ofMillis(3530)).to(dir.resolve("b.mov"));
    Media.convert(file).from(start).duration(ofSeconds(1)).to(dir.resolve("b.wav"));
    try (VideoReader video = Media.video(file);
        AudioReader audio = Media.audio(file)) {
      assertThat(Clips.numbers(dir.resolve("b.mov")))
          .isEqualTo(video.between(start, ofMillis(3530)).map(Clips::numberOf).toList());
      float[] found = Clips.samples(dir.resolve("b.wav"));
      assertThat(found).hasSize(48000);
      // Matroska's clock counts milliseconds, so its cut may be that far off.
      int slack = name.endsWith("mkv") ? 48 : 0;
      float[] around = audio.readAll(start.minusMillis(1), ofMillis(3531));
      assertThat(
              IntStream.rangeClosed(48 - slack, 48 + slack)
                  .mapToDouble(shift -> Compare.snr(found, around, shift, 0, 48000))
                  .max()
                  .orElseThrow())
          .isGreaterThan(30);
    }
    assertThat(Clips.seconds(dir.resolve("b.mov"))).isCloseTo(1, within(0.002));
  }

  @Test
  void aVariableRateStaysInStepWithItsSound() {
    Path file =
        Clips.flashAndBeep(
            dir.resolve("a.mkv"),
            6,
            "-vf select=lt(mod(n\\,5)\\,1+mod(floor(n/50)\\,4)) -fps_mode vfr -c:v ffv1 -c:a flac");
    for (Conversion job :
        List.of(
            Media.convert(file),
            Media.convert(file).video(video -> video.frameRate(Rational.of(50))))) {
      job.overwrite().to(dir.resolve("b.mp4"));
      assertInStep(dir.resolve("b.mp4"), 6, 0.02);
    }
  }

  private static void assertInStep(Path file, int count, double tolerance) {
    List<Double> flashes = Clips.flashes(file);
    List<Double> beeps = Clips.beeps(file);
    assertThat(flashes).hasSize(count).hasSameSizeAs(beeps);
    for (int i = 0; i < count; i++) {
      assertThat(flashes.get(i))
          .isCloseTo(beeps.get(i), within(tolerance))
          .isCloseTo(i + 0.5, within(tolerance));
    }
  }

  @Test
  void aHundredClipsWithShortSoundDoNotDrift() {
    Path clip =
        Clips.flashAndBeep(dir.resolve("a.mkv"), 1, "-af atrim=end=0.98 -c:v ffv1 -c:a flac");
    Media.join(Collections.nCopies(100, clip).toArray(Path[]::new)).to(dir.resolve("b.mp4"));
    assertInStep(dir.resolve("b.mp4"), 100, 0.005);
  }

  @Test
  void unlikeClipsAreJoined() {
    Path out = dir.resolve("out.mp4");
    Media.join(
            Clips.withSound(dir.resolve("a.mp4"), 1),
            Clips.make(dir.resolve("b.webm"), "-f lavfi -i color=red:s=50x50:r=10:d=1"),
            Clips.make(dir.resolve("c.mp3"), "-f lavfi -i sine=d=1,volume=6 -ac 2"),
            Clips.withSound(dir.resolve("d.avi"), 1, "-q:v 2 -s 384x128 -c:a pcm_s16le"))
        .to(out);
    assertThat(Clips.seconds(out)).isCloseTo(4, within(0.05));
    BufferedImage boxed = Media.thumbnail(out).at(ofMillis(1500)).asImage();
    Compare.assertColor(boxed, 0.5, 0.5, 0xff0000, 8);
    Compare.assertColor(boxed, 0.1, 0.5, 0, 8);
    assertThat(Clips.beeps(out))
        .singleElement()
        .satisfies(time -> assertThat(time).isCloseTo(2, within(0.01)));
    assertThat(Clips.numberOf(Media.thumbnail(out).at(ofMillis(3500)).asImage())).isEqualTo(12);
  }

  @Test
  void timeKeepsRisingAcrossWrapsAndJumps() throws IOException {
    byte[] one =
        Files.readAllBytes(
            Clips.flashAndBeep(dir.resolve("a.ts"), 3, "-output_ts_offset 95441 -c:a mp2"));
    Path both = Files.write(Files.write(dir.resolve("b.ts"), one), one, StandardOpenOption.APPEND);
    Media.convert(both).reencode().to(dir.resolve("c.mp4"));
    assertInStep(dir.resolve("c.mp4"), 6, 0.04);
    Media.convert(both).to(dir.resolve("d.mkv"));
    assertThat(Clips.times(dir.resolve("d.mkv"))).hasSize(300).isSorted().doesNotHaveDuplicates();
  }

  @Test
  void tagsChaptersCoversSubtitlesAndAttachmentsAreCarriedOver() throws IOException {
    Path chapters =
        Files.writeString(
            dir.resolve("c.txt"),
            ";FFMETADATA1\ntitle=Whole\n[CHAPTER]\nTIMEBASE=1/1\nSTART=1\nEND=2\ntitle=Second\n");
    Path cues =
        Files.writeString(dir.resolve("s.srt"), "1\n00:00:00,500 --> 00:00:01,500\nHello\n");
    Path cover = Clips.make(dir.resolve("cover.png"), "-f lavfi -i color=red:s=32x32:d=0.04");
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-i {} -i {} -i {} -map 0 -map 1 -map_metadata 2 -c copy -metadata:s:s language=eng -disposition:s forced -attach {} -attach {} "
                + "-metadata:s:t:0 mimetype=text/plain -metadata:s:t:1 mimetype=image/png",
            Clips.withSound(dir.resolve("a.mp4"), 2, "-c:a flac"),
            cues,
            chapters,
            cues,
            cover);
    for (String name : List.of("b.mp4", "b.mkv")) {
      Result result = Media.convert(file).to(dir.resolve(name));
      MediaInfo info = Media.probe(dir.resolve(name));
      assertThat(info.tag("title")).contains("Whole");
      assertThat(info.chapters())
          .extracting(chapter -> chapter.title().orElseThrow())
          .contains("Second");
      assertThat(info.coverArt()).isPresent();
      assertThat(info.select("s").get(0).language()).contains("eng");
      assertThat(
              info.select("t").size()
                  + result.losses().stream()
                      .filter(loss -> loss.reason() == Loss.Reason.TRACK)
                      .count())
          .as("the attachment is kept or reported")
          .isEqualTo(1);
      try (SubtitleReader reader = Media.subtitles(dir.resolve(name))) {
        assertThat(reader.readAll()).extracting(Cue::text).containsExactly("Hello");
      }
    }
    assertThat(Media.probe(dir.resolve("b.mkv")).select("s:disp:forced")).hasSize(1);
    assertThat(Media.probe(Input.of(Media.convert(file).withoutTags().asBytes("mp4"))).tag("title"))
        .isEmpty();
  }

  @Test
  void aJavaFunctionDrawsOnEachFrame() {
    Media.convert(Clips.withSound(dir.resolve("a.mp4"), 2))
        .video(
            video ->
                video.eachImage(
                    (image, time) -> {
                      Graphics2D pen = image.createGraphics();
                      pen.setColor(time.toMillis() < 1000 ? Color.RED : Color.BLUE);
                      pen.fillRect(0, 32, 192, 32);
                    }))
        .to(dir.resolve("b.mp4"));
    assertThat(Clips.numbers(dir.resolve("b.mp4"))).isEqualTo(Clips.upTo(50));
    Compare.assertColor(
        Media.thumbnail(dir.resolve("b.mp4")).at(ofMillis(960)).asImage(), 0.5, 0.8, 0xff0000, 8);
    Compare.assertColor(
        Media.thumbnail(dir.resolve("b.mp4")).at(ofSeconds(1)).asImage(), 0.5, 0.8, 0x0000ff, 8);
  }

  @Test
  void progressRisesToOne() {
    List<Progress> reports = new ArrayList<>();
    Result result =
        Media.convert(Input.of(Clips.withSound(dir.resolve("a.mp4"), 1)).nativeSpeed())
            .onProgress(reports::add)
            .to(dir.resolve("b.mkv"));
    assertThat(reports)
        .extracting(report -> report.fraction().orElseThrow())
        .hasSizeGreaterThan(2)
        .isSorted()
        .endsWith(1.0);
    assertThat(reports.get(1).timeLeft()).isPresent();
    assertThat(result.streams().get(0).packets()).isEqualTo(25);
  }

  @Test
  void theWriterMakesExactLengths() {
    Path out = dir.resolve("a.mp4");
    try (MediaWriter writer = Media.writer(out).video(60).audio(48000, ChannelLayout.MONO).open()) {
      for (int i = 0; i < 264; i++) {
        writer.write(Compare.quadrants(64, 48));
        writer.write(new float[800]);
      }
      writer.finish();
    }
    assertThat(Media.probe(out).duration()).contains(ofMillis(4400));
    assertThat(Clips.times(out)).hasSize(264);
    assertThat(Clips.samples(out)).hasSize(211200);
    Compare.assertQuadrants(Media.thumbnail(out).asImage());
  }

  @Test
  void aWriterThatWasNotFinishedSaysSo() {
    MediaWriter writer = Media.writer(dir.resolve("a.mp4")).video(25).open();
    writer.write(Compare.quadrants(64, 48));
    assertThatThrownBy(writer::close)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("finish()");
    assertThat(Clips.filesIn(dir)).isEmpty();
  }
}
