package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Size, layout or rate change in mid-stream. */
class ChangingStreamTest {
  @TempDir Path dir;

  private Path spliced(String kind, String first, String second) throws IOException {
    Clips.make(dir.resolve("1." + kind), first);
    Clips.make(dir.resolve("2." + kind), second);
    return Clips.make(
        dir.resolve("both." + kind),
        "-f concat -i {} -c copy",
        Files.writeString(dir.resolve("list.txt"), "file 1.%s\nfile 2.%1$s\n".formatted(kind)));
  }

  private Path turning(String kind, String codec) throws IOException {
    String square =
        "-f lavfi -i color=gray:s=%s:d=1,drawbox=(iw-40)/2:(ih-40)/2:40:40:white:fill -c:v "
            + codec;
    return spliced(kind, square.formatted("96x160"), square.formatted("160x96"));
  }

  @ParameterizedTest
  @CsvSource({
    "ts,h264,mp4",
    "ts,mpeg2video,mkv",
    "webm,vp9,webm",
    "webm,vp8,mkv",
    "webm,libaom-av1 -cpu-used 8,webm"
  })
  void aPictureIsEncodedWithBarsRatherThanCopiedUnderAWrongHeader(
      String kind, String codec, String target) throws IOException {
    Path out = dir.resolve("out." + target);
    Result result = Media.convert(turning(kind, codec)).to(out);
    assertThat(result.plan().steps().get(0).reason()).contains("changes midway");
    assertThat(Reference.probe(out, "-show_entries frame=width").values())
        .hasSizeBetween(49, 50)
        .containsOnly("96");
    BufferedImage late = Media.thumbnail(out).at(ofMillis(1500)).asImage();
    long wide = IntStream.range(0, 96).filter(x -> (late.getRGB(x, 80) & 0xff) > 200).count();
    long high = IntStream.range(0, 160).filter(y -> (late.getRGB(48, y) & 0xff) > 200).count();
    assertThat(wide).isCloseTo(high, within(2L)).isGreaterThan(20);
  }

  @Test
  void aChangeOfPixelAspectCountsToo() throws IOException {
    Clips.make(dir.resolve("a.ts"), "-f lavfi -i testsrc2=s=96x96:d=1 -c:v mpeg2video -aspect 4:3");
    Path wide =
        Clips.make(
            dir.resolve("b.ts"), "-f lavfi -i testsrc2=s=96x96:d=1 -c:v mpeg2video -aspect 16:9");
    Path both =
        Files.write(dir.resolve("a.ts"), Files.readAllBytes(wide), StandardOpenOption.APPEND);
    assertThat(Media.convert(both).plan(dir.resolve("a.mkv")).steps().get(0).action())
        .isEqualTo(Plan.Action.COPY);
    assertThat(Media.convert(both).to(dir.resolve("a.mkv")).plan().steps().get(0).reason())
        .contains("changes midway");
  }

  @ParameterizedTest
  @CsvSource({"aac,-c:a aac", "ogg,-c:a vorbis -strict experimental"})
  void filesEndToEndKeepTheirLength(String kind, String flags) throws IOException {
    Path first =
        Clips.make(dir.resolve("a." + kind), "-f lavfi -i sine=r=44100:d=2 -ac 2 " + flags);
    Path second =
        Clips.make(dir.resolve("b." + kind), "-f lavfi -i sine=r=22050:d=3 -ac 2 " + flags);
    Path both = Files.write(first, Files.readAllBytes(second), StandardOpenOption.APPEND);
    Media.convert(both).to(dir.resolve("c.mka"));
    assertThat(Clips.samples(dir.resolve("c.mka")).length / 2.0 / 44100).isCloseTo(5, within(0.2));
    assertThat(Clips.seconds(dir.resolve("c.mka"))).isCloseTo(5, within(0.2));
  }

  @Test
  void aCopyThatWasAskedForOrCannotStartOverIsReported() throws IOException {
    Path file = turning("ts", "h264");
    assertThat(Media.convert(file).video(Encoding.copy()).to(dir.resolve("a.mp4")).losses())
        .extracting(Loss::reason)
        .containsExactly(Loss.Reason.FORMAT_CHANGE);
    assertThat(
            Media.convert(Input.of(Files.newInputStream(file))).to(dir.resolve("b.mp4")).losses())
        .extracting(Loss::reason)
        .containsExactly(Loss.Reason.FORMAT_CHANGE);
    assertThat(Media.convert(file).to(dir.resolve("c.ts")).losses()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "aac,-ac 6,CHANNELS",
    "ac3,-ac 6,CHANNELS",
    "eac3,-ac 6,CHANNELS",
    "mp3,-ar 48000,SAMPLE_RATE"
  })
  void soundThatGrowsIsEncodedAndReported(String codec, String change, Loss.Reason reason)
      throws IOException {
    String tone = "-f lavfi -i sine=r=44100:d=8 -ac 2 -c:a " + codec;
    Path file = spliced("ts", tone, tone + " " + change);
    Result result = Media.convert(file).to(dir.resolve("a.mka"));
    assertThat(result.losses()).extracting(Loss::reason).contains(reason);
    assertThat(Reference.probe(dir.resolve("a.mka"), "-show_entries frame=channels").values())
        .containsOnly("2");
    assertThat(Clips.seconds(dir.resolve("a.mka"))).isCloseTo(16, within(0.3));
  }

  @Test
  void channelsThatGrowBehindAFilterAreReportedToo() throws IOException {
    Path file =
        spliced("ts", "-f lavfi -i sine=d=8 -ac 2 -c:a ac3", "-f lavfi -i sine=d=1 -ac 6 -c:a ac3");
    assertThat(
            Media.convert(file)
                .audio(audio -> audio.filter("volume=0.5"))
                .to(dir.resolve("b.mka"))
                .losses())
        .extracting(Loss::reason)
        .contains(Loss.Reason.CHANNELS);
  }
}
