package io.kinema.thumbnail;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.codec.VideoInfo;
import io.kinema.core.ImageFormat;
import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.format.Demuxer;
import io.kinema.format.Muxer;
import io.kinema.frame.Packet;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Crafted;
import io.kinema.testing.Reference;
import io.kinema.track.MediaWriter;
import io.kinema.transcode.Encoding;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A thumbnail is what a player shows. */
class PictureTest {
  @TempDir Path dir;

  private Path write(String name, BufferedImage image) {
    try (MediaWriter writer =
        Media.writer(Output.of(dir.resolve(name)).overwrite()).video(25).quality(95).open()) {
      writer.write(image);
      writer.finish();
    }
    return dir.resolve(name);
  }

  /** Stores the picture so that the orientation's mirror and turn bring it upright. */
  private static BufferedImage stored(Orientation orientation) {
    BufferedImage image = Compare.quadrants(96, 64);
    for (int turned = 0; turned < orientation.degrees(); turned += 90) {
      image = moved(image, true);
    }
    return orientation.mirrored() ? moved(image, false) : image;
  }

  private static BufferedImage moved(BufferedImage from, boolean turnBack) {
    BufferedImage to =
        new BufferedImage(
            turnBack ? from.getHeight() : from.getWidth(),
            turnBack ? from.getWidth() : from.getHeight(),
            BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < from.getHeight(); y++) {
      for (int x = 0; x < from.getWidth(); x++) {
        to.setRGB(
            turnBack ? y : from.getWidth() - 1 - x,
            turnBack ? from.getWidth() - 1 - x : y,
            from.getRGB(x, y));
      }
    }
    return to;
  }

  @ParameterizedTest
  @EnumSource(Orientation.class)
  void everyDisplayMatrixComesOutUpright(Orientation orientation) {
    Path file = dir.resolve("turned.mp4");
    try (Demuxer plain = Demuxer.open(Input.of(write("plain.mp4", stored(orientation))));
        Muxer muxer =
            Muxer.to(Output.of(file)).stream(
                    plain.info().streams().get(0).parameters().withOrientation(orientation))
                .open()) {
      for (Packet packet : plain) {
        muxer.write(0, packet);
      }
      muxer.finish();
    }
    Compare.assertQuadrants(Media.thumbnail(file).asImage());
    Compare.assertQuadrants(Compare.read(Reference.run("-i {} -f image2pipe -c:v png -", file)));
    Media.convert(file).to(dir.resolve("out.webm"));
    Compare.assertQuadrants(Media.thumbnail(dir.resolve("out.webm")).asImage());
    assertThat(Media.probe(dir.resolve("out.webm")).video().orElseThrow().size())
        .isEqualTo(Size.of(96, 64));
  }

  @ParameterizedTest
  @EnumSource(Orientation.class)
  void everyExifOrientationComesOutUpright(Orientation orientation) throws IOException {
    Input photo =
        Input.of(
            Crafted.withExifOrientation(
                Files.readAllBytes(write("a.jpg", stored(orientation))),
                List.of(Orientation.values()).indexOf(orientation) + 1));
    Compare.assertQuadrants(Compare.read(Media.thumbnail(photo).asBytes(ImageFormat.JPEG)));
    assertThat(Media.probe(photo).video().orElseThrow().displaySize()).isEqualTo(Size.of(96, 64));
  }

  @ParameterizedTest
  @CsvSource({"smpte170m,0.299,0.114", "bt709,0.2126,0.0722", "bt2020nc,0.2627,0.0593"})
  void theMatrixAndRangeAreObeyed(String matrix, double red, double blue) {
    double luma = red * 0x20 + (1 - red - blue) * 0xc0 + blue * 0x40;
    for (boolean full : new boolean[] {false, true}) {
      double chromaScale = full ? 0.5 : 112 / 255.0;
      String planes =
          "lum="
              + Math.round(full ? luma : 16 + luma * 219 / 255)
              + ":cb="
              + Math.round(128 + chromaScale * (0x40 - luma) / (1 - blue))
              + ":cr="
              + Math.round(128 + chromaScale * (0x20 - luma) / (1 - red));
      Path file =
          Clips.make(
              dir.resolve("a.mkv"),
              "-f lavfi -i {} -c:v ffv1",
              "color=s=128x96:d=0.1,format=yuv420p,geq="
                  + planes
                  + ",setparams=colorspace="
                  + matrix
                  + ":range="
                  + (full ? "pc" : "tv"));
      Media.convert(file).overwrite().to(dir.resolve("b.mp4"));
      for (Thumbnail job :
          List.of(
              Media.thumbnail(file),
              Media.thumbnail(file).fit(50, 50),
              Media.thumbnail(dir.resolve("b.mp4")).fit(50, 50))) {
        Compare.assertColor(job.asImage(), 0.5, 0.5, 0x20c040, 3);
        Compare.assertColor(Compare.read(job.asBytes(ImageFormat.JPEG)), 0.5, 0.5, 0x20c040, 3);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1280x720,bt709", "640x480,bt601"})
  void untaggedVideoGetsTheMatrixOfItsSize(String size, String matrix) {
    Path file =
        Clips.make(
            dir.resolve("a.y4m"),
            "-f lavfi -i {}",
            "color=0x20c040:s="
                + size
                + ":d=0.04,format=rgb24,scale=out_color_matrix="
                + matrix
                + ",format=yuv420p");
    Compare.assertColor(Media.thumbnail(file).fit(64, 64).asImage(), 0.5, 0.5, 0x20c040, 3);
    Compare.assertColor(
        Media.thumbnail(Input.of(Media.convert(file).fit(64, 64).asBytes("mp4"))).asImage(),
        0.5,
        0.5,
        0x20c040,
        4);
  }

  @Test
  void wideFramesWithNarrowPixelsStayWide() {
    Path file =
        Clips.make(
            dir.resolve("a.mpg"),
            "-f lavfi -i testsrc2=s=720x576:d=0.2,setsar=64/45 -c:v mpeg2video");
    assertThat(Compare.sizeOf(Media.thumbnail(file).fit(320, 320).asImage()))
        .isEqualTo(Size.of(320, 180));
    assertThat(
            Media.probe(Input.of(Media.convert(file).asBytes("mp4")))
                .video()
                .orElseThrow()
                .displaySize())
        .isEqualTo(Size.of(1024, 576));
  }

  @Test
  void alphaIsKeptOrLaidOverAStatedBackground() {
    Path file =
        Clips.make(
            dir.resolve("a.webm"),
            "-f lavfi -i {} -c:v vp9 -pix_fmt yuva420p",
            "color=red:s=64x64:d=0.2,format=rgba,geq=r=255:g=0:b=0:a='255*lt(X,32)'");
    for (ImageFormat format : List.of(ImageFormat.PNG, ImageFormat.WEBP)) {
      BufferedImage image =
          Media.thumbnail(Input.of(Media.thumbnail(file).asBytes(format))).asImage();
      assertThat(image.getRGB(8, 8) >>> 24).isGreaterThan(250);
      assertThat(image.getRGB(56, 8) >>> 24).isLessThan(5);
    }
    Compare.assertColor(
        Compare.read(Media.thumbnail(file).asBytes(ImageFormat.JPEG)), 0.9, 0.5, 0xffffff, 5);
    Compare.assertColor(
        Compare.read(Media.thumbnail(file).background(0x0000ff).asBytes(ImageFormat.JPEG)),
        0.9,
        0.5,
        0x0000ff,
        5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"smpte2084", "arib-std-b67"})
  void hdrIsToneMappedOrKeptWithItsTags(String curve) {
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i {} -c:v ffv1",
            "color=0x804020:s=64x64:d=0.2,format=gbrp,zscale=tin=bt709:pin=bt709:min=gbr:rin=pc:t="
                + curve
                + ":p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv420p10le");
    Compare.assertColor(Media.thumbnail(file).asImage(), 0.5, 0.5, 0x804020, 8);
    Input sdr = Input.of(Media.convert(file).asBytes("mp4"));
    assertThat(Media.probe(sdr).video().orElseThrow().hdr()).isEmpty();
    Compare.assertColor(Media.thumbnail(sdr).asImage(), 0.5, 0.5, 0x804020, 10);
    VideoInfo kept =
        Media.probe(Input.of(Media.convert(file).video(Encoding::keepHdr).asBytes("webm")))
            .video()
            .orElseThrow();
    assertThat(kept.color()).hasToString("tv/bt2020nc/bt2020/" + curve);
    assertThat(kept.pixelFormat().orElseThrow().bitDepth()).isEqualTo(10);
  }

  @Test
  void fieldsLeaveNoCombs() {
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i {} -c:v ffv1",
            "color=s=64x64:d=0.2,format=yuv422p,geq=lum='16+219*mod(Y,2)':cb=128:cr=128,setfield=tff");
    BufferedImage image = Media.thumbnail(file).asImage();
    assertThat(Compare.distance(image.getRGB(32, 30), image.getRGB(32, 31))).isLessThan(8);
  }

  @Test
  void tilesAreAssembledCutAndTurned() throws IOException {
    List<byte[]> tiles = new ArrayList<>();
    for (String colour : List.of("lime", "white", "red", "blue")) {
      try (Demuxer one =
          Demuxer.open(
              Input.of(
                  Clips.make(
                      dir.resolve("tile.ivf"),
                      "-f lavfi -i color={}:s=64x64:d=0.04 -c:v libaom-av1 -cpu-used 8",
                      colour)))) {
        tiles.add(one.read().orElseThrow().data());
      }
    }
    Path file =
        Files.write(
            dir.resolve("a.avif"),
            Crafted.tiledAvif(
                List.of(tiles.get(2), tiles.get(0), tiles.get(3), tiles.get(1)),
                Size.of(120, 110),
                0));
    Compare.assertQuadrants(Media.thumbnail(file).asImage());
    Files.write(
        file,
        Crafted.tiledAvif(
            List.of(tiles.get(3), tiles.get(2), tiles.get(1), tiles.get(0)), Size.of(120, 110), 1));
    BufferedImage turned = Media.thumbnail(file).asImage();
    Compare.assertQuadrants(turned);
    assertThat(Compare.sizeOf(turned))
        .isEqualTo(Size.of(110, 120))
        .isEqualTo(Media.probe(file).video().orElseThrow().displaySize());
    Compare.assertQuadrants(Compare.read(Media.convert(file).asBytes("png")));
  }

  @Test
  void anAvifsAlphaPlaneIsMerged() {
    Path file =
        Clips.make(
            dir.resolve("a.avif"),
            "-f lavfi -i color=red:s=64x64:d=0.04 -f lavfi -i {} -map 0 -map 1 -c:v libaom-av1 -cpu-used 8",
            "color=s=64x64:d=0.04,format=gray,geq=lum='255*lt(X,32)'");
    BufferedImage image = Media.thumbnail(file).asImage();
    assertThat(image.getRGB(8, 8) >>> 24).isGreaterThan(250);
    assertThat(image.getRGB(56, 8) >>> 24).isLessThan(5);
    Compare.assertColor(image, 0.1, 0.1, 0xff0000, 8);
  }
}
