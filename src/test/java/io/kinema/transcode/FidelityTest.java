package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Result;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.track.MediaWriter;
import io.kinema.track.VideoReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the source has reaches the output, or the job says why not. */
class FidelityTest {
  private static final String PQ =
      "-pix_fmt yuv420p10le -vf setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc -c:v ffv1";

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"vp9", "vp8"})
  void twoPassesWorkWhereTheFirstGivesNoPackets(String codec) {
    Path out = dir.resolve("b.webm");
    Result result =
        Media.convert(Clips.withSound(dir.resolve("a.mp4"), 2))
            .video(Encoding.of(codec).bitRate(200_000).twoPass())
            .to(out);
    assertThat(result.warnings()).isEmpty();
    assertThat(Clips.numbers(out)).isEqualTo(Clips.upTo(50));
  }

  @Test
  void aTransportStreamRefusesCodecsThatItCannotName() {
    Conversion job = Media.convert(Clips.withSound(dir.resolve("a.webm"), 1, "-cpu-used 8"));
    assertThatThrownBy(() -> job.video(Encoding.copy()).to(dir.resolve("b.ts")))
        .hasMessageContaining("no place for vp9");
    assertThatThrownBy(() -> job.audio(Encoding.of("flac")).to(dir.resolve("b.m3u8")))
        .hasMessageContaining("no place for flac");
    assertThatThrownBy(() -> job.video(Encoding.copy()).quality(30).to(dir.resolve("b.mkv")))
        .hasMessageContaining("cannot be given a quality");
    assertThat(Clips.filesIn(dir)).containsExactly("a.webm");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp3", "m4a", "flac", "opus"})
  void oggTagsAreTheFilesTags(String extension) {
    Path out = dir.resolve("b." + extension);
    Media.convert(
            Clips.make(
                dir.resolve("a.opus"),
                "-f lavfi -i sine=d=1 -metadata title=Old -metadata artist=Band"))
        .tag("title", "New")
        .to(out);
    MediaInfo info = Media.probe(out);
    Function<String, Optional<String>> tag =
        extension.equals("opus") ? info.streams().get(0)::tag : info::tag;
    assertThat(tag.apply("title")).contains("New");
    assertThat(tag.apply("artist")).contains("Band");
  }

  @ParameterizedTest
  @ValueSource(strings = {"wav", "aiff", "flac"})
  void twentyFourBitsSurviveCuttingAndJoining(String extension) {
    Path file = Clips.make(dir.resolve("a.wav"), "-f lavfi -i anoisesrc=d=1:r=8000 -c:a pcm_s24le");
    float[] samples = Clips.samples(file);
    Media.convert(file).from(ofMillis(500)).to(dir.resolve("cut." + extension));
    assertThat(Clips.samples(dir.resolve("cut." + extension)))
        .isEqualTo(Arrays.copyOfRange(samples, 4000, 8000));
    Media.join(file, file).to(dir.resolve("joined." + extension));
    assertThat(Clips.samples(dir.resolve("joined." + extension))).hasSize(16000).endsWith(samples);
  }

  @Test
  void joiningKeepsHdrAlphaAndChapters() throws IOException {
    Path hdr = Clips.make(dir.resolve("hdr.mkv"), "-f lavfi -i testsrc2=s=64x64:d=0.2 " + PQ);
    Media.join(hdr, hdr).video(Encoding::keepHdr).reencode().to(dir.resolve("kept.mp4"));
    assertThat(Media.probe(dir.resolve("kept.mp4")).video().orElseThrow().hdr()).isPresent();
    Media.join(hdr, hdr).to(dir.resolve("mapped.mp4"));
    assertThat(Media.probe(dir.resolve("mapped.mp4")).video().orElseThrow().hdr()).isEmpty();

    Path chapters =
        Files.writeString(
            dir.resolve("a.txt"),
            ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=200\nEND=1000\ntitle=One\n");
    Path clear =
        Clips.make(
            dir.resolve("clear.mkv"),
            "-f lavfi -i color=red@0.5:s=64x64:d=1,format=yuva420p -i {} -c:v ffv1",
            chapters);
    Path out = dir.resolve("both.webm");
    Media.join(clear, clear).to(out);
    assertThat(Media.thumbnail(out).atFraction(0.9).asImage().getRGB(9, 9) >>> 24)
        .isCloseTo(127, within(3));
    assertThat(Media.probe(out).chapters())
        .extracting(Chapter::start)
        .containsExactly(ofMillis(200), ofMillis(1200));
  }

  @Test
  void joiningDeinterlaces() {
    Path fields =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i color=s=64x64:d=0.4,geq=lum=16+219*mod(Y+N\\,2):cb=128:cr=128,setfield=tff -c:v ffv1 -flags +ildct");
    Path out = dir.resolve("b.mp4");
    Media.join(fields, fields).to(out);
    try (VideoReader video = Media.video(out);
        VideoFrame frame = video.frame(4)) {
      byte[] rows = frame.plane(0);
      assertThat(rows[30 * 64] & 0xff).isCloseTo(rows[31 * 64] & 0xff, within(30));
    }
    assertThatThrownBy(() -> Media.join(fields, dir.resolve("gone.mp4")).to(dir.resolve("c.mp4")))
        .hasMessageContaining("gone.mp4: no such file");
  }

  @Test
  void aGifIsNeverFasterThanBrowsersPlay() {
    Path out = dir.resolve("b.gif");
    Media.convert(Clips.numbered(dir.resolve("a.mp4"), 60, "60", "")).to(out);
    assertThat(Clips.times(out).subList(0, 50))
        .isEqualTo(IntStream.range(0, 50).mapToObj(i -> i * 20_000_000L / 1e9).toList());
  }

  @Test
  void aRawStreamThatStatesNoRateKeepsOneThroughout() {
    Path file = Clips.numbered(dir.resolve("a.h264"), 130, "25", "");
    Media.convert(file).to(dir.resolve("b.mp4"));
    assertThat(Clips.times(file))
        .isEqualTo(Clips.times(dir.resolve("b.mp4")))
        .hasSize(130)
        .endsWith(5.16);
  }

  @Test
  void mxfWithReorderedFramesIsReadAndConverted() throws IOException {
    Path file =
        Clips.numbered(dir.resolve("a.mxf"), 100, "25", "-c:v mpeg2video -q:v 4 -bf 2 -g 12");
    Media.convert(file).to(dir.resolve("b.mkv"));
    assertThat(Clips.numbers(dir.resolve("b.mkv"))).isEqualTo(Clips.upTo(100));
    assertThat(
            Clips.numberOf(
                Media.thumbnail(Input.of(Files.newInputStream(file)))
                    .at(ofMillis(2200))
                    .fast()
                    .asImage()))
        .isEqualTo(48);
  }

  @Test
  void aWriterKeepsToItsRateAndLayout() {
    Path out = dir.resolve("a.wav");
    try (MediaWriter writer = Media.writer(out).audio(16000, ChannelLayout.MONO).open();
        AudioFrame second = AudioFrame.of(new float[96000], 48000, ChannelLayout.STEREO)) {
      writer.write(second);
      writer.finish();
    }
    assertThat(Clips.samples(out)).hasSize(16000);
    assertThatThrownBy(
            () -> Media.writer(dir.resolve("a.ts")).video(25).videoCodec("vp9", Map.of()).open())
        .hasMessageContaining("no place for vp9");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mkv", "mp4", "flv"})
  void aacOfATransportStreamIsCopiedToAnyKindOfOutput(String format) throws IOException {
    Path file = Clips.withSound(dir.resolve("a.ts"), 1, "-c:v h264 -c:a aac");
    Conversion job = Media.convert(file);
    ByteArrayOutputStream streamed = new ByteArrayOutputStream();
    job.to(Output.of(streamed, format));
    job.to(dir.resolve("file." + format));
    for (Path out :
        List.of(
            dir.resolve("file." + format),
            Files.write(dir.resolve("streamed"), streamed.toByteArray()),
            Files.write(dir.resolve("memory"), job.asBytes(format)))) {
      assertThat(Clips.codecs(out)).containsExactlyInAnyOrder("h264", "aac");
      assertThat(Clips.numbers(Input.of(out).strict())).isEqualTo(Clips.upTo(25));
      assertThat(Clips.samples(out)).isEqualTo(Clips.samples(file));
    }
  }
}
