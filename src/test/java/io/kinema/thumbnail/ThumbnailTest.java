package io.kinema.thumbnail;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Size;
import io.kinema.frame.Cue;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Crafted;
import io.kinema.track.SubtitleReader;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThumbnailTest {
  @TempDir Path dir;

  @Test
  void takesTheFrameAsked() {
    Thumbnail job = Media.thumbnail(Clips.withSound(dir.resolve("a.mp4"), 4));
    assertThat(Clips.numberOf(job.at(ofMillis(1559)).asImage())).isEqualTo(38);
    assertThat(Clips.numberOf(job.at(ofMillis(1559)).fast().asImage())).isEqualTo(30);
    assertThat(Clips.numberOf(job.atFraction(0.5).asImage())).isEqualTo(50);
    assertThat(Clips.numberOf(job.at(Duration.ofHours(1)).asImage())).isEqualTo(99);
  }

  @Test
  void makesTheSizeAsked() {
    Thumbnail job =
        Media.thumbnail(
            Input.generated("color=red:s=200x100:d=1,drawbox=w=40:h=100:c=blue:t=fill"));
    assertThat(
            Stream.of(
                    job.fit(100, 100),
                    job.fit(999, 999),
                    job.width(50),
                    job.height(10),
                    job.fill(60, 60),
                    job.pad(100, 100))
                .map(each -> Compare.sizeOf(each.asImage()).toString()))
        .containsExactly("100x50", "200x100", "50x25", "20x10", "60x60", "100x100");
    Compare.assertColor(job.fill(60, 60).asImage(), 0.05, 0.5, 0xff0000, 6);
    Compare.assertColor(job.pad(100, 100).background(0x00ff00).asImage(), 0.5, 0.1, 0x00ff00, 0);
    assertThat(job.asByteArrays(ImageFormat.PNG, List.of(Size.of(80, 80), Size.of(20, 20))))
        .extracting(png -> Compare.read(png).getWidth())
        .containsExactly(80, 20);
    Thumbnail busy = Media.thumbnail(Input.generated("testsrc2=d=1"));
    assertThat(busy.quality(20).asBytes(ImageFormat.JPEG).length)
        .isLessThan(busy.quality(95).asBytes(ImageFormat.JPEG).length / 2);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 9999})
  void skipsABlackStart(int gop) {
    Path file =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i {} -c:v mpeg4 -sc_threshold 1000000000 -g {}",
            "testsrc2=s=64x64:d=6,drawbox=c=black:t=fill:enable='lt(t,2.5)'",
            gop);
    BufferedImage image = Media.thumbnail(file).asImage();
    assertThat(Compare.distance(image.getRGB(32, 60), 0)).isGreaterThan(100);
  }

  @Test
  void audioGivesItsCoverOrSaysThatItHasNoPicture() {
    Path cover =
        Clips.make(dir.resolve("c.png"), "-f lavfi -i color=0x20c040:s=32x32:d=0.04,format=rgb24");
    Compare.assertColor(
        Media.thumbnail(
                Clips.make(
                    dir.resolve("a.mp3"),
                    "-f lavfi -i sine=d=1 -i {} -map 0 -map 1 -c:v copy",
                    cover))
            .at(ofSeconds(5))
            .asImage(),
        0.5,
        0.5,
        0x20c040,
        2);
    assertThatThrownBy(
            () ->
                Media.thumbnail(Clips.make(dir.resolve("b.mp3"), "-f lavfi -i sine=d=1")).asImage())
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("no picture");
  }

  @Test
  void noTagOfTheSourceReachesIt() {
    Path file =
        Clips.withSound(
            dir.resolve("a.mov"),
            1,
            "-metadata location=+48.8577+002.2950/ -metadata title=Secret");
    Input photo =
        Input.of(Crafted.withExifOrientation(Media.thumbnail(file).asBytes(ImageFormat.JPEG), 6));
    for (ImageFormat format : ImageFormat.values()) {
      assertThat(new String(Media.thumbnail(file).asBytes(format), ISO_8859_1))
          .doesNotContain("48.85", "Secret");
      assertThat(new String(Media.thumbnail(photo).asBytes(format), ISO_8859_1))
          .doesNotContainIgnoringCase("exif");
    }
  }

  @Test
  void neverReplacesAFileUnaskedNorItsInput() {
    Path picture = dir.resolve("a.png");
    Thumbnail job = Media.thumbnail(Input.generated("testsrc2=d=1"));
    job.to(picture);
    assertThatThrownBy(() -> job.fit(8, 8).to(picture)).hasMessageContaining("exists");
    assertThatThrownBy(() -> Media.thumbnail(picture).fit(8, 8).overwrite().to(picture))
        .hasMessageContaining("also an input");
    assertThat(Media.probe(picture).video().orElseThrow().size()).isEqualTo(Size.of(320, 240));
    job.fit(8, 8).overwrite().to(picture);
    assertThat(Media.probe(picture).video().orElseThrow().size()).isEqualTo(Size.of(8, 6));
  }

  @Test
  void aSheetShowsEvenlySpacedFrames() {
    ContactSheet job =
        Media.sheet(Clips.withSound(dir.resolve("a.mp4"), 4)).grid(2, 2).tileWidth(192);
    BufferedImage sheet = job.asImage();
    assertThat(
            IntStream.range(0, 4)
                .map(
                    tile ->
                        Clips.numberOf(
                            sheet.getSubimage(4 + tile % 2 * 196, 4 + tile / 2 * 68, 192, 64))))
        .containsExactly(12, 37, 62, 87);
    assertThat(sheet.getRGB(195, 67))
        .isEqualTo(0xff000000)
        .isNotEqualTo(job.withoutTimes().asImage().getRGB(195, 67));
  }

  @Test
  void aStoryboardsCuesPointAtTheirFrames() throws IOException {
    List<Path> sprites =
        Media.storyboard(Clips.withSound(dir.resolve("a.mp4"), 5))
            .every(ofSeconds(1))
            .grid(2, 2)
            .tileWidth(192)
            .to(dir.resolve("a #1.vtt"));
    assertThat(sprites).hasSize(2);
    try (SubtitleReader cues = Media.subtitles(dir.resolve("a #1.vtt"))) {
      List<Cue> all = cues.readAll();
      assertThat(all).hasSize(5);
      for (Cue cue : all) {
        URI link = dir.toUri().resolve(cue.text());
        int[] box =
            Arrays.stream(link.getFragment().substring(5).split(",", -1))
                .mapToInt(Integer::parseInt)
                .toArray();
        assertThat(
                Clips.numberOf(
                    ImageIO.read(new File(link.getPath()))
                        .getSubimage(box[0], box[1], box[2], box[3])))
            .isEqualTo(25 * cue.start().toSeconds());
      }
    }
  }

  @Test
  void aPreviewIsAShortAnimationAndItsWebpGivesItsFirstFrame() {
    Preview job =
        Media.preview(Clips.withSound(dir.resolve("a.mp4"), 4))
            .from(ofSeconds(1))
            .duration(ofSeconds(1))
            .frameRate(5);
    assertThat(Clips.numbers(Input.of(job.asBytes("gif")))).containsExactly(25, 30, 35, 40, 45);
    byte[] webp = job.asBytes("webp");
    assertThat(new String(webp, ISO_8859_1).split("ANMF", -1)).hasSize(6);
    assertThat(Clips.numberOf(Media.thumbnail(Input.of(webp)).asImage())).isEqualTo(25);
  }

  @Test
  void aWaveformFollowsTheLevel() {
    Waveform job =
        Media.waveform(
            Clips.make(dir.resolve("a.wav"), "-f lavfi -i aevalsrc=t/4*sin(3000*t):d=4"));
    assertThat(job.asPeaks(4)).containsExactly(new float[] {0.25f, 0.5f, 0.75f, 1}, within(0.02f));
    BufferedImage image = job.size(100, 100).color(0xff0000).background(0xffffff).asImage();
    Compare.assertColor(image, 0.9, 0.1, 0xff0000, 0);
    Compare.assertColor(image, 0.3, 0.1, 0xffffff, 0);
  }
}
