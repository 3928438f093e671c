package io.kinema.thumbnail;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Size;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Nginx;
import io.kinema.testing.Reference;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Encoding;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Image files with profiles, orientations, transparency and frames, through every way of reading
 * them.
 */
class ImageKindsTest {
  @TempDir Path dir;

  private Path write(String name, BufferedImage image) throws IOException {
    Path file = dir.resolve(name);
    if (name.endsWith("webp")) {
      Media.thumbnail(write(name + ".png", image)).quality(100).to(file);
    } else {
      assertThat(ImageIO.write(image, name.replaceFirst(".*\\.", ""), file.toFile())).isTrue();
    }
    return file;
  }

  private static List<BufferedImage> everyWay(Path file, int side) throws IOException {
    List<BufferedImage> images = new ArrayList<>();
    images.add(Media.thumbnail(file).fit(side, side).asImage());
    Path converted = file.resolveSibling("converted.png");
    Media.convert(file).fit(side, side).overwrite().to(converted);
    images.add(ImageIO.read(converted.toFile()));
    try (VideoReader video = Media.video(file);
        VideoFrame frame = video.frame(0)) {
      images.add(frame.toImage());
    }
    return images;
  }

  @ParameterizedTest
  @ValueSource(strings = {"jpg", "png", "webp", "tif"})
  void aProfileIsConvertedToSrgb(String kind) throws IOException {
    // In this profile the first channel is green and the second red.
    ICC_Profile swapped =
        ICC_Profile.getInstance(ICC_Profile.getInstance(ColorSpace.CS_sRGB).getData());
    byte[] red = swapped.getData(ICC_Profile.icSigRedColorantTag);
    swapped.setData(
        ICC_Profile.icSigRedColorantTag, swapped.getData(ICC_Profile.icSigGreenColorantTag));
    swapped.setData(ICC_Profile.icSigGreenColorantTag, red);
    Path file = write("a." + kind, Compare.quadrants(128, 96));
    Reference.exiftool(
        "-overwrite_original -ICC_Profile<={} {}",
        Files.write(dir.resolve("a.icc"), swapped.getData()),
        file);
    List<BufferedImage> images = everyWay(file, 64);
    images.add(Media.sheet(file).grid(1, 1).withoutTimes().asImage());
    Media.join(file, file).to(dir.resolve("joined.mp4"));
    images.add(Media.thumbnail(dir.resolve("joined.mp4")).asImage());
    for (BufferedImage image : images) {
      Compare.assertColor(image, 0.25, 0.25, 0x00ff00, 24);
      Compare.assertColor(image, 0.75, 0.25, 0xff0000, 24);
    }
  }

  @Test
  void aGreyProfileIsConvertedToSrgb() throws IOException {
    Path file =
        Clips.make(dir.resolve("a.png"), "-f lavfi -i color=s=32x32:d=0.04,format=gray,lut=100");
    Reference.exiftool(
        "-overwrite_original -ICC_Profile<={} {}",
        Files.write(
            dir.resolve("linear.icc"), ICC_Profile.getInstance(ColorSpace.CS_GRAY).getData()),
        file);
    everyWay(file, 16)
        .forEach(
            image -> assertThat(image.getRaster().getSample(8, 8, 0)).isCloseTo(168, within(3)));
  }

  @Test
  void aWideGamutIsConvertedToSrgb() throws IOException {
    // Display P3's 80c060 is 6cc252 in sRGB.
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i color=0x80c060:s=64x64:d=0.04,format=gbrp,setparams=color_primaries=smpte432:color_trc=iec61966-2-1 -c:v ffv1");
    everyWay(file, 32).forEach(image -> Compare.assertColor(image, 0.5, 0.5, 0x6cc252, 5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"jpg", "png", "webp", "tif"})
  void exifTurnsEveryFormat(String kind) throws IOException {
    Path file = write("a." + kind, Compare.quadrants(128, 96));
    Reference.exiftool("-overwrite_original -n -EXIF:Orientation=6 {}", file);
    assertThat(Media.probe(file).video().orElseThrow().displaySize()).isEqualTo(Size.of(96, 128));
    for (BufferedImage image : everyWay(file, 128)) {
      assertThat(Compare.sizeOf(image)).isEqualTo(Size.of(96, 128));
      Compare.assertColor(image, 0.75, 0.25, 0xff0000, 24);
    }
  }

  @Test
  void aShrunkLogoHasNoDarkRing() throws IOException {
    BufferedImage logo = new BufferedImage(600, 360, BufferedImage.TYPE_INT_ARGB);
    Graphics2D pen = logo.createGraphics();
    pen.setColor(Color.WHITE);
    pen.fillOval(130, 10, 340, 340);
    for (BufferedImage image : everyWay(write("a.png", logo), 100)) {
      int[] pixels =
          image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth());
      assertThat(
              IntStream.of(pixels)
                  .map(argb -> (argb >>> 24) * (255 - (argb & 0xff)) / 255)
                  .max()
                  .orElseThrow())
          .as("darkening over white")
          .isLessThan(15);
      assertThat(pixels[0] >>> 24).isZero();
    }
  }

  @Test
  void aOneBitPngKeepsItsTransparentValue() throws IOException {
    BufferedImage halves = new BufferedImage(32, 32, BufferedImage.TYPE_BYTE_BINARY);
    halves.createGraphics().fillRect(0, 0, 16, 32);
    byte[] png = Files.readAllBytes(write("a.png", halves));
    int afterHeader = 33;
    byte[] blackIsClear = HexFormat.of().parseHex("0000000274524e5300007693cd38");
    Path file =
        Files.write(
            dir.resolve("b.png"),
            ByteBuffer.allocate(png.length + blackIsClear.length)
                .put(png, 0, afterHeader)
                .put(blackIsClear)
                .put(png, afterHeader, png.length - afterHeader)
                .array());
    for (BufferedImage image : everyWay(file, 32)) {
      assertThat(List.of(image.getRGB(4, 4), image.getRGB(28, 4) >>> 24))
          .containsExactly(0xffffffff, 0);
    }
  }

  @Test
  void aTransparentPictureIsOnWhiteInEveryJpeg() throws IOException {
    Path file = write("a.png", new BufferedImage(64, 64, BufferedImage.TYPE_INT_ARGB));
    Media.convert(file).to(dir.resolve("a.jpg"));
    Compare.assertColor(ImageIO.read(dir.resolve("a.jpg").toFile()), 0.5, 0.5, 0xffffff, 3);
  }

  @Test
  void aTiffWithJpegInsideGivesItsPage() throws IOException {
    ImageWriter writer = ImageIO.getImageWritersByFormatName("tiff").next();
    ImageWriteParam jpeg = writer.getDefaultWriteParam();
    jpeg.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
    jpeg.setCompressionType("JPEG");
    try (ImageOutputStream out = ImageIO.createImageOutputStream(dir.resolve("a.tif").toFile())) {
      writer.setOutput(out);
      writer.write(null, new IIOImage(Compare.quadrants(128, 96), null, null), jpeg);
    }
    everyWay(dir.resolve("a.tif"), 64).forEach(Compare::assertQuadrants);
  }

  @Test
  void anUntaggedStillIsBt601AtAnySize() throws IOException {
    Path file =
        Clips.make(
            dir.resolve("a.avif"),
            "-f lavfi -i color=0x20c040:s=1280x720:d=0.04,setparams=colorspace=unknown -c:v libaom-av1 -cpu-used 8");
    everyWay(file, 64).forEach(image -> Compare.assertColor(image, 0.5, 0.5, 0x20c040, 5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"avi", "mov"})
  void aPaletteSurvivesSeeksAndCuts(String kind) {
    Path file =
        Clips.make(
            dir.resolve("a." + kind),
            "-f lavfi -i color=red:s=64x64:d=8 -vf split[a][b];[a]palettegen[p];[b][p]paletteuse -c:v rawvideo");
    Media.convert(file).from(ofSeconds(7)).to(dir.resolve("b.mp4"));
    Media.convert(file).from(ofSeconds(7)).video(Encoding.copy()).to(dir.resolve("c." + kind));
    Stream.of(
            Media.thumbnail(file).at(ofSeconds(7)),
            Media.thumbnail(dir.resolve("b.mp4")),
            Media.thumbnail(dir.resolve("c." + kind)))
        .forEach(job -> Compare.assertColor(job.asImage(), 0.5, 0.5, 0xff0000, 8));
  }

  @Test
  void anAnimatedWebpHasAllItsFramesAndTimes() {
    Path file = Clips.numbered(dir.resolve("a.webp"), 6, "4", "-c:v libwebp_anim -lossless 1");
    assertThat(Clips.numbers(file)).isEqualTo(Clips.upTo(6));
    assertThat(Clips.times(file)).containsExactly(0.0, 0.25, 0.5, 0.75, 1.0, 1.25);
    assertThat(Clips.numberOf(Media.thumbnail(file).at(ofMillis(800)).asImage())).isEqualTo(3);
    Media.convert(file).to(dir.resolve("a.mp4"));
    assertThat(Clips.numbers(dir.resolve("a.mp4"))).isEqualTo(Clips.upTo(6));
    assertThat(Clips.seconds(dir.resolve("a.mp4"))).isCloseTo(1.5, within(0.01));
  }

  /** Returns an AVIF with half alpha whose header follows 300 kB of data. */
  private byte[] headerLast(boolean emptyItem) throws IOException {
    byte[] file =
        Files.readAllBytes(
            Clips.make(
                dir.resolve("first.avif"),
                "-f lavfi -i color=red:s=64x64:d=0.04 -f lavfi -i color=gray:s=64x64:d=0.04,format=gray -map 0 -map 1 -c:v libaom-av1 -cpu-used 8"));
    String text = new String(file, ISO_8859_1);
    int meta = text.indexOf("meta") - 4;
    int data = text.indexOf("mdat") - 4;
    ByteBuffer boxes = ByteBuffer.wrap(file);
    for (int item = 0, at = text.indexOf("iloc") + 18; item < 2; item++, at += 14) {
      boxes
          .putInt(at, boxes.getInt(at) - (data - meta))
          .putInt(at + 4, emptyItem && item == 0 ? 0 : boxes.getInt(at + 4));
    }
    boxes.putInt(data, file.length - data + 300_000);
    return ByteBuffer.allocate(file.length + 300_000)
        .put(file, 0, meta)
        .put(file, data, file.length - data)
        .put(new byte[300_000])
        .put(file, meta, data - meta)
        .array();
  }

  @Test
  void aHeifHeaderIsFoundWhereverItLies() throws IOException {
    for (boolean emptyItem : List.of(false, true)) {
      byte[] bytes = headerLast(emptyItem);
      Path file = Files.write(dir.resolve("a.avif"), bytes);
      try (Nginx server = new Nginx(Files.createDirectory(dir.resolve("server" + emptyItem)))) {
        Files.copy(file, server.root.resolve("a.avif"));
        for (Input input :
            List.of(
                Input.of(file),
                Input.of(bytes),
                Input.of(new ByteArrayInputStream(bytes)),
                Input.of(server.url("/a.avif")),
                Input.ofFfmpegUrl("file:" + file))) {
          if (emptyItem) {
            assertThatThrownBy(() -> Media.thumbnail(input).asImage())
                .isInstanceOf(InvalidMediaException.class);
          } else {
            assertThat(Media.thumbnail(input).asImage().getRGB(9, 9) >>> 24)
                .as(input.toString())
                .isCloseTo(128, within(8));
          }
        }
      }
    }
    assertThatThrownBy(() -> Clips.ffmpeg("-i {} -f null -", dir.resolve("a.avif")))
        .isInstanceOf(InvalidMediaException.class);
  }

  @Test
  void sheetsAndStoryboardsSpanThePicturesThatExist() throws IOException {
    byte[] whole =
        Files.readAllBytes(
            Clips.numbered(dir.resolve("whole.mkv"), 200, "25", "-g 10 -write_crc32 0"));
    Path file = Files.write(dir.resolve("a.mkv"), Arrays.copyOf(whole, whole.length / 2));
    int frames = Clips.numbers(file).size();
    BufferedImage sheet = Media.sheet(file).grid(1, 4).tileWidth(192).withoutTimes().asImage();
    int gap = (sheet.getWidth() - 192) / 2;
    for (int tile = 0; tile < 4; tile++) {
      assertThat(Clips.numberOf(sheet.getSubimage(gap, gap + tile * (64 + gap), 192, 64)))
          .isCloseTo((2 * tile + 1) * frames / 8, within(2));
    }
    Media.storyboard(file).every(ofSeconds(1)).to(dir.resolve("a.vtt"));
    assertThat(Files.readAllLines(dir.resolve("a.vtt")))
        .filteredOn(line -> line.contains("-->"))
        .hasSize((frames + 24) / 25);
  }
}
