package io.kinema.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EditCommandTest {
  @TempDir Path dir;

  @Test
  void editsApplyInTheOrderOfTheirFlagsAndAllRangesShareOneClock() {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 4);
    Path out = dir.resolve("b.mp4");
    Fork.kinema(
            "convert",
            clip,
            "--keep",
            "3-",
            "--flip",
            "h",
            "--remove",
            "3.2-0:03.92",
            "--keep",
            "1-1.08",
            "--flip",
            "h",
            "--crop",
            "192x48+0+0",
            "--loudness",
            "-20",
            "--tag",
            "title=a=b",
            "--max-size",
            "1M",
            "-o",
            out)
        .succeeded();
    assertThat(Clips.numbers(out)).containsExactly(25, 26, 75, 76, 77, 78, 79, 98, 99);
    assertThat(Reference.probe(out))
        .containsEntry("format.tags.title", "a=b")
        .containsEntry("streams.stream.0.height", "48");

    Fork wrong =
        Fork.kinema(
            "convert", clip, "--rotate", "90", "--crop", "192x48+0+0", "-o", dir.resolve("c.mp4"));
    assertThat(wrong.exit()).isEqualTo(2);
    assertThat(wrong.err()).contains("64x192").hasLineCount(1);
  }

  @Test
  void volumePaddingAndAMovingOverlay() {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 1);
    Path out = dir.resolve("b.mkv");
    Fork.kinema(
            Clips.words(
                    "convert {} --volume 0 --pad-to 1:1 --pad-color red --overlay-video {} --position 0,0 --height 0.3334 -o {}",
                    clip,
                    clip,
                    out)
                .toArray())
        .succeeded();
    BufferedImage image = Clips.shown(out, 0.4);
    assertThat(Clips.numberOf(image.getSubimage(0, 0, 192, 64))).isEqualTo(10);
    Compare.assertColor(image, 0.5, 0.9, 0xff0000, 8);
    assertThat(Clips.samples(out)).containsOnly(new float[] {0}, within(1e-4f));
  }

  @Test
  void tagLadderAndAnalyze() {
    Path clip = Clips.flashAndBeep(dir.resolve("a.mp4"), 2, "");
    Fork.kinema("tag", clip, "title=New", "--chapter", "0=One", "--chapter", "1=Two").succeeded();
    assertThat(Reference.probe(clip))
        .containsEntry("format.tags.title", "New")
        .containsEntry("chapters.chapter.1.tags.title", "Two");
    Fork.kinema("ladder", clip, "--rendition", "32:50k", "-o", dir.resolve("web/master.m3u8"))
        .succeeded();
    assertThat(Reference.probe(dir.resolve("web/master.m3u8"))).containsValues("32", "aac");
    assertThat(
            Fork.kinema(
                    "analyze",
                    clip,
                    "--silences",
                    "--loudness",
                    "--silence-length",
                    "0.6",
                    "--json")
                .succeeded()
                .text()
                .replaceAll("\\s", ""))
        .matches(
            "\\{\"silences\":\\[\\{\"start\":0\\.7\\d*,\"end\":1\\.4\\d*}],\"loudness\":\\{\"integrated\":-\\d[\\d.]*,\"truePeak\":-?[\\d.]+,\"range\":[\\d.]+}}");
  }
}
