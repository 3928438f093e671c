package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Rational;
import io.kinema.core.Result;
import io.kinema.format.StreamInfo;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.NativeBytes;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.track.VideoReader;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TranscodeTest {
  private static final Input BUSY = Input.generated("testsrc2=s=320x240:d=4,noise=alls=20:allf=t");

  @TempDir Path dir;

  private Target target(String name) {
    return Target.of(Output.of(dir.resolve(name)).overwrite());
  }

  private Path write(Input input, String name, Encoding video) {
    Transcode.from(input).to(target(name).video(video)).run();
    return dir.resolve(name);
  }

  private static List<Integer> keyFrames(Path file) {
    try (VideoReader video = Media.video(file)) {
      return video.stream().filter(VideoFrame::isKeyFrame).map(Clips::numberOf).toList();
    }
  }

  @Test
  void oneReadingFeedsAGraphAndManyOutputs() throws IOException {
    Input once =
        Input.of(
            new ByteArrayInputStream(Files.readAllBytes(Clips.withSound(dir.resolve("a.mkv"), 2))));
    Transcode.from(once, Input.generated("color=red:s=32x16:d=0.04"))
        .filter("[0:v][1:v]overlay=0:48[marked]")
        .to(
            target("marked.mp4")
                .map("[marked]")
                .map("0:a", Encoding.of("mp3").tag("language", "deu")))
        .to(target("small.webm").map("0:v", Encoding.auto().fit(96, 96)))
        .to(
            target("raw.h264")
                .map("0:v", Encoding.copy().bitstreamFilter("h264_mp4toannexb"))
                .map("0:s?"))
        .run();
    for (String name : List.of("marked.mp4", "small.webm", "raw.h264")) {
      assertThat(Clips.numbers(dir.resolve(name))).isEqualTo(Clips.upTo(50));
    }
    Compare.assertColor(
        Media.thumbnail(dir.resolve("marked.mp4")).at(ofSeconds(1)).asImage(),
        0.08,
        0.9,
        0xff0000,
        12);
    assertThat(Media.probe(dir.resolve("marked.mp4")).select("a:m:language:deu"))
        .extracting(StreamInfo::codec)
        .containsExactly("mp3");
  }

  @Test
  void loopsOffsetsAndLimitsHold() throws IOException {
    Input clip = Input.of(Clips.withSound(dir.resolve("a.mp4"), 1));
    for (Encoding encoding : List.of(Encoding.auto(), Encoding.reencode())) {
      Media.transcode(Source.of(clip).loop(3))
          .to(target("b.mp4").video(encoding).audio(encoding))
          .run();
      assertThat(Clips.times(dir.resolve("b.mp4")))
          .isEqualTo(IntStream.range(0, 75).mapToObj(i -> i * 40_000_000L / 1e9).toList());
    }
    Transcode.from(Source.of(clip).loopForever(), Source.of(Input.generated("sine=d=2.4")))
        .to(target("c.mkv").map("0:v", Encoding.reencode()).map("1:a").shortest())
        .run();
    assertThat(Clips.numbers(dir.resolve("c.mkv"))).hasSize(60);
    Transcode.from(Source.of(clip), Source.of(clip).offset(ofMillis(500)))
        .to(target("d.mkv").map("0:a").map("1:v"))
        .run();
    assertThat(Clips.times(dir.resolve("d.mkv")).get(0)).isCloseTo(0.5, within(0.03));
    assertThat(Clips.numbers(write(clip, "e.mp4", Encoding.auto().frames(7))))
        .isEqualTo(Clips.upTo(7));
    Transcode.from(Source.of(clip).loopForever())
        .to(target("f.mkv").sizeLimit(300_000))
        .to(target("g.mp4").from(ofMillis(400)).duration(ofSeconds(2)))
        .run();
    assertThat(Files.size(dir.resolve("f.mkv"))).isBetween(300_000L, 330_000L);
    assertThat(Clips.numbers(dir.resolve("g.mp4"))).hasSize(50).startsWith(10, 11);
  }

  @ParameterizedTest
  @ValueSource(strings = {"h264", "vp9", "mpeg4"})
  void oneQualityScaleServesEveryCodec(String codec) throws IOException {
    Input clip = Input.generated("testsrc2=s=320x240:d=0.4");
    List<Double> psnr = new ArrayList<>();
    for (int quality : new int[] {30, 70, 95}) {
      try (VideoReader wanted = Media.video(clip);
          VideoReader found =
              Media.video(write(clip, "a.mkv", Encoding.of(codec).quality(quality)))) {
        psnr.add(Compare.psnr(wanted.frame(5).plane(0), found.frame(5).plane(0)));
      }
    }
    assertThat(psnr).isSorted().doesNotHaveDuplicates();
    assertThat(psnr.get(1)).isGreaterThan(37);
  }

  @Test
  void twoPassesMeetABitRate() throws IOException {
    assertThat(Files.size(write(BUSY, "a.mkv", Encoding.of("mpeg4").bitRate(1_500_000).twoPass())))
        .isCloseTo(750_000L, within(90_000L));
    assertThat(
            Files.size(
                write(
                    BUSY,
                    "a.m2v",
                    Encoding.of("mpeg2video")
                        .bitRate(2_000_000)
                        .minRate(2_000_000)
                        .maxRate(2_000_000, 500_000))))
        .isCloseTo(1_000_000L, within(60_000L));
  }

  @Test
  void keyFramesComeWhereAsked() throws IOException {
    Input clip = Input.generated(Clips.numberedSource(75, "25"));
    Encoding steady = Encoding.of("mpeg4").option("sc_threshold", "1000000000").gop(500);
    assertThat(
            keyFrames(
                write(clip, "a.mkv", steady.keyFramesAt(List.of(ofMillis(400), ofSeconds(2))))))
        .containsExactly(0, 10, 50);
    assertThat(keyFrames(write(clip, "a.mkv", steady.keyFrameEvery(ofSeconds(1)))))
        .containsExactly(0, 25, 50);
    assertThat(
            keyFrames(
                write(
                    clip,
                    "a.mkv",
                    steady.preset(
                        Files.writeString(
                            dir.resolve("p.ffpreset"), "\ufeff# short\r\ng = 30\r\n")))))
        .containsExactly(0, 30, 60);
    assertThat(Media.probe(write(clip, "a.mkv", steady.bFrames(2))).toJson())
        .contains("\"has_b_frames\": 1");
  }

  @ParameterizedTest
  @CsvSource({
    "PAL_VCD,a.mpg,mpeg1video mp2,352x288",
    "NTSC_SVCD,a.mpg,mpeg2video mp2,480x480",
    "PAL_DVD,a.vob,mpeg2video ac3,720x576",
    "NTSC_DV,a.dv,dvvideo pcm_s16le,720x480"
  })
  void discsGetTheirStandard(Disc disc, String name, String codecs, String size) {
    Media.transcode(Input.generated("color=red:s=100x100:d=1[out0];sine=d=1[out1]"))
        .to(target(name).disc(disc))
        .run();
    assertThat(Clips.codecs(dir.resolve(name))).contains(codecs.split(" ", -1));
    assertThat(Media.probe(dir.resolve(name)).video().orElseThrow().size()).hasToString(size);
    BufferedImage picture = Media.thumbnail(dir.resolve(name)).asImage();
    Compare.assertColor(picture, 0.5, 0.5, 0xff0000, 8);
    Compare.assertColor(picture, 0.05, 0.5, 0, 8);
  }

  @Test
  void sequencesSegmentsPlaylistsAndRawDataGoBothWays() throws IOException {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 2);
    Path folder = Files.createDirectory(dir.resolve("100%d"));
    Media.convert(clip).to(Output.sequence(folder.resolve("%03d.png")));
    assertThat(Clips.numbers(Input.sequence(folder.resolve("%03d.png"), Rational.of(25))))
        .isEqualTo(Clips.upTo(50));
    Media.convert(clip).to(Output.segments(folder.resolve("part%d.mp4"), ofMillis(1200)));
    assertThat(Clips.numbers(folder.resolve("part1.mp4"))).isEqualTo(Clips.range(30, 50));
    Media.convert(clip).to(folder.resolve("list.m3u8"));
    Media.convert(clip).to(dir.resolve("list.mpd"));
    for (Path list : List.of(folder.resolve("list.m3u8"), dir.resolve("list.mpd"))) {
      assertThat(Clips.numbers(Input.of(list).followReferences())).isEqualTo(Clips.upTo(50));
    }
    assertThat(
            Clips.numbers(
                Input.of(Media.convert(clip).asBytes("rawvideo"))
                    .format("rawvideo")
                    .option("video_size", "192x64")))
        .isEqualTo(Clips.upTo(50));
    assertThat(
            Media.convert(clip)
                .duration(ofSeconds(1))
                .audio(audio -> audio.sampleRate(8000))
                .asBytes("s16le"))
        .hasSize(16000);
    assertThat(Clips.filesIn(folder)).noneMatch(name -> name.startsWith("."));
  }

  @Test
  void memoryDoesNotGrowWithSparseOrUnevenStreams() throws IOException {
    Path cues =
        Files.writeString(
            dir.resolve("s.srt"),
            "1\n00:00:00,100 --> 00:00:00,200\nFirst\n\n2\n00:00:58,000 --> 00:00:59,000\nLast\n");
    Path lateSound =
        Clips.make(
            dir.resolve("a.nut"),
            "-f lavfi -i color=s=640x360:d=60 -itsoffset 55 -f lavfi -i sine=d=2 -c:v mpeg4 -c:a flac");
    AtomicLong most = new AtomicLong();
    long before = NativeBytes.held();
    Encoding watched =
        Encoding.of("rawvideo")
            .eachFrame(
                frame -> {
                  most.accumulateAndGet(NativeBytes.held() - before, Math::max);
                  return frame;
                });
    Result result =
        Transcode.from(Input.of(lateSound), Input.of(lateSound), Input.of(cues))
            .filter("[0:v][1:v]concat[both]")
            .to(
                Target.of(Output.nowhere())
                    .map("[both]", watched)
                    .map("0:a")
                    .map("2:s", Encoding.of("ass")))
            .run();
    assertThat(result.streams()).extracting(Result.Written::packets).contains(3000L, 2L);
    // The frames come to a gigabyte.
    assertThat(most.get()).isLessThan(150L << 20);
  }
}
