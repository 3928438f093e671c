package io.kinema.transcode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.cli.Main;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.core.TimeRange;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import io.kinema.testing.Required;
import java.awt.Font;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Text, images and subtitles in the picture, as the ffmpeg program shows it. */
class DrawingTest {

  @TempDir Path dir;
  private Path grey;

  @BeforeEach
  void makeClip() {
    Required.that(Files.isDirectory(Path.of("/usr/share/fonts")), "a font");
    grey =
        Clips.make(
            dir.resolve("grey.mp4"), "-f lavfi -i color=0x606060:s=640x360:r=10:d=3 -c:v h264");
  }

  private Result draw(Path source, Edit... edits) {
    return Media.convert(source).edit(edits).quality(95).overwrite().to(dir.resolve("out.mp4"));
  }

  private BufferedImage at(double seconds) {
    return Clips.shown(dir.resolve("out.mp4"), seconds);
  }

  /** Returns the box around the pixels of a colour; an empty one if there are none. */
  private static Rectangle ink(BufferedImage image, int rgb) {
    Rectangle box = new Rectangle(0, 0, -1, -1);
    for (int y = 0; y < image.getHeight(); y++) {
      for (int x = 0; x < image.getWidth(); x++) {
        if (Compare.distance(image.getRGB(x, y), rgb) < 70) {
          box.add(new Rectangle(x, y, 1, 1));
        }
      }
    }
    return box;
  }

  private Rectangle inkOf(Edit edit) {
    draw(grey, edit);
    return ink(at(1), 0xffffff);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-pix_fmt yuv420p",
        "-vf scale=out_range=pc:out_color_matrix=bt709",
        "-pix_fmt gbrp",
        "-pix_fmt yuv422p10le",
        "-vf format=yuv420p10le,setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc"
      })
  void anImageKeepsItsColourAndTransparencyOnAnyVideo(String flags) {
    Path source = Clips.make(dir.resolve("a.mkv"), "-i {} -c:v ffv1 " + flags, grey);
    Path logo =
        Clips.make(
            dir.resolve("logo.png"),
            "-f lavfi -i color=0x20c040:s=40x40:d=0.04,format=rgba,pad=80:40:color=black@0");
    draw(source, Edit.overlay(logo).at(100, 60).during(TimeRange.ofSeconds(1, 2)));
    assertThat(ink(at(1), 0x20c040)).isEqualTo(new Rectangle(100, 60, 40, 40));
    Compare.assertColor(at(1.9), 120 / 640.0, 80 / 360.0, 0x20c040, 8);
    Compare.assertColor(at(1), 160 / 640.0, 80 / 360.0, at(0).getRGB(5, 5), 4);
    assertThat(List.of(ink(at(0.9), 0x20c040), ink(at(2), 0x20c040))).allMatch(Rectangle::isEmpty);
  }

  @Test
  void whiteOverHdrThatIsKeptIsItsReferenceWhite() {
    Path source =
        Clips.make(
            dir.resolve("a.mkv"),
            "-i {} -t 0.2 -c:v ffv1 -vf format=yuv420p10le,setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc",
            grey);
    Media.convert(source)
        .edit(
            Edit.overlay(Clips.make(dir.resolve("w.png"), "-f lavfi -i color=white:s=40x40:d=0.04"))
                .at(0, 0))
        .video(Encoding.of("ffv1"))
        .to(dir.resolve("b.mkv"));
    assertThat(Reference.probe(dir.resolve("b.mkv")))
        .containsEntry("streams.stream.0.color_transfer", "smpte2084");
    // 203 nits are 58% of PQ.
    Compare.assertColor(Clips.shown(dir.resolve("b.mkv"), 0), 0.02, 0.02, 0x949494, 4);
  }

  @Test
  void anOverlayComesAndGoesWithinOneLongFrame() {
    draw(
        Clips.make(dir.resolve("a.mp4"), "-f lavfi -i color=0x606060:s=320x180:r=1/4:d=8"),
        Edit.text("Now").during(TimeRange.ofSeconds(1, 2.5)));
    assertThat(Clips.times(dir.resolve("out.mp4"))).containsExactly(0.0, 1.0, 2.5, 4.0);
    assertThat(ink(at(1), 0xffffff).isEmpty()).isFalse();
    assertThat(ink(at(2.5), 0xffffff).isEmpty()).isTrue();
  }

  @Test
  void aPhotoLastsAsLongAsItsSoundForEveryEdit() {
    Path photo = Clips.make(dir.resolve("a.png"), "-i {} -frames:v 1", grey);
    draw(
        photo,
        Edit.text("Now").during(TimeRange.ofSeconds(2, 3)),
        Edit.replaceAudio(Clips.make(dir.resolve("a.wav"), "-f lavfi -i sine=d=4")),
        Edit.remove(TimeRange.ofSeconds(0, 1)));
    assertThat(Clips.times(dir.resolve("out.mp4"))).hasSize(75);
    assertThat(Stream.of(0.9, 1.0, 2.0).map(time -> ink(at(time), 0xffffff).isEmpty()))
        .containsExactly(true, false, true);
  }

  @Test
  void textIsPlacedWrappedAndNeverMarkup() {
    Rectangle plain = inkOf(Edit.text("Hello"));
    assertThat(plain.getCenterX()).isCloseTo(320, within(4.0));
    assertThat(plain.getMaxY()).isBetween(330.0, 355.0);
    assertThat(inkOf(Edit.text("Hello").at(Overlay.Position.TOP_RIGHT)).getMaxX())
        .isBetween(615.0, 635.0);
    assertThat(inkOf(Edit.text("Hello").height(1 / 7.0)).width)
        .isCloseTo(2 * plain.width, within(5));
    Rectangle odd = inkOf(Edit.text("a\\Nb {\\an8} %{pts} ':,;[x] <i>"));
    assertThat(odd.height).isLessThan(2 * plain.height);
    assertThat(odd.width).isGreaterThan(5 * plain.width);
    Rectangle essay = inkOf(Edit.text("word ".repeat(400)));
    assertThat(new Rectangle(4, 4, 632, 352).contains(essay)).isTrue();
    assertThat(essay.height).isGreaterThan(200);
  }

  @Test
  void rightToLeftTextStartsAtTheRightAndOtherScriptsFindTheirFont() {
    // A lamed is the one Hebrew letter that reaches above the others.
    draw(grey, Edit.text("\u05dc\u05d5\u05d5\u05d5\u05d5\u05d5").height(0.3));
    BufferedImage hebrew = at(0);
    Rectangle all = ink(hebrew, 0xffffff);
    assertThat(ink(hebrew.getSubimage(all.x, all.y, all.width, 4), 0xffffff).x)
        .isGreaterThan(all.width / 2);
    Required.that(new Font(Font.SANS_SERIF, Font.PLAIN, 12).canDisplay(0x4e00), "a CJK font");
    assertThat(draw(grey, Edit.text("\u4e00").height(0.3)).losses()).isEmpty();
    // The character for "one" is a flat stroke, where a missing one would be a tall box.
    assertThat(ink(at(0), 0xffffff)).matches(stroke -> stroke.width > 4 * stroke.height);
    assertThat(draw(grey, Edit.text("\u0378")).warnings())
        .singleElement()
        .asString()
        .contains("U+0378", "fonts-noto");
  }

  @Test
  void withoutAnyFontTheErrorNamesThePackage() throws IOException {
    Path empty = Files.writeString(dir.resolve("fonts.conf"), "<fontconfig></fontconfig>");
    Fork run =
        Fork.run(
            Fork.java(
                Main.class,
                List.of(
                    "-Duser.home=" + dir,
                    "-Dorg.bytedeco.javacpp.cachedir=" + Loader.getCacheDir()),
                "convert",
                grey,
                "--text",
                "a",
                "-o",
                dir.resolve("b.mp4")),
            Map.of("FONTCONFIG_FILE", empty.toString()));
    assertThat(run.exit()).isEqualTo(1);
    assertThat(run.err()).contains("fonts-dejavu-core").hasLineCount(1);
  }

  private Path cues(String name, String text) throws IOException {
    return Files.writeString(dir.resolve(name), text);
  }

  private Rectangle inkOfCue(String text) throws IOException {
    return inkOf(
        Edit.burnSubtitles(cues("a.srt", "1\n00:00:00,500 --> 00:00:01,500\n" + text + "\n")));
  }

  @Test
  void subtitlesKeepTheirStyleAndPlace() throws IOException {
    Rectangle plain = inkOfCue("IIIIIIIIII");
    assertThat(List.of(ink(at(0.4), 0xffffff), ink(at(1.5), 0xffffff)))
        .allMatch(Rectangle::isEmpty);
    assertThat(plain.y).isGreaterThan(320);
    assertThat(inkOfCue("<b>IIIIIIIIII</b>").width).isGreaterThan(plain.width + 6);
    assertThat(inkOfCue("<font size=\"64\"><i>I</i></font>").width)
        .isGreaterThan(inkOfCue("<font size=\"64\">I</font>").width + 5);
    assertThat(inkOfCue("{\\an7}IIIIIIIIII").getLocation())
        .matches(corner -> corner.x < 30 && corner.y < 30);
    inkOfCue("<font color=\"#ff0000\" size=\"48\">HH</font>");
    assertThat(ink(at(1), 0xff0000).height).isGreaterThan(25);

    draw(
        grey,
        Edit.burnSubtitles(
            cues(
                "a.vtt",
                "WEBVTT\n\n00:00.000 --> 00:02.000 line:50% position:25%\n<c.yellow><b>HHHH</b></c> <c.other>&lt;</c>\n")));
    assertThat(ink(at(1), 0xffff00))
        .matches(box -> box.y >= 180 && box.y < 195 && box.x > 100 && box.x < 160);
  }

  @Test
  void webVttStylingThatIsLeftOutIsNamed() throws IOException {
    String start = "WEBVTT\n\n00:00.000 --> 00:02.000";
    Path standard = cues("a.vtt", start + " align:start\n<c.red>H</c>\n");
    assertThat(draw(grey, Edit.burnSubtitles(standard)).losses()).isEmpty();
    Path special = cues("b.vtt", start + " vertical:rl\n<c.loud>H</c> <c.soft>H</c>\n");
    assertThat(draw(grey, Edit.burnSubtitles(special)).losses())
        .allMatch(loss -> loss.reason() == Loss.Reason.STYLE)
        .flatMap(Loss::names)
        .containsExactly("vertical", "class");
  }

  @Test
  void overlappingCuesStackAndEffectsThatAreLeftOutAreNamed() throws IOException {
    Result result =
        draw(
            grey,
            Edit.burnSubtitles(
                cues(
                    "a.ass",
                    """
        [Script Info]
        PlayResX: 1280
        PlayResY: 720

        [V4+ Styles]
        Format: Name, Fontname, Fontsize, PrimaryColour, Bold, Alignment, MarginV
        Style: Default,Arial,80,&H00FFFFFF,-1,2,20
        Style: Sign,Arial,80,&H0000FF00,-1,5,20

        [Events]
        Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
        Dialogue: 0,0:00:00.00,0:00:02.00,Default,,0,0,0,,{\\fad(100,100)}HH
        Dialogue: 0,0:00:00.00,0:00:02.00,Default,,0,0,0,,{\\c&H0000FF&\\t(0,9,\\frz9)}HH
        Dialogue: 0,0:00:00.00,0:00:02.00,Sign,,0,0,0,,{\\pos(200,100)\\k20}HH{\\p1}m 0 0 l 9 9{\\p0}
        """)));
    assertThat(ink(at(1), 0xff0000).getMaxY())
        .isLessThan(ink(at(1), 0xffffff).y)
        .isGreaterThan(260);
    Rectangle sign = ink(at(1), 0x00ff00);
    assertThat(Math.hypot(sign.getCenterX() - 100, sign.getCenterY() - 50)).isLessThan(5);
    assertThat(result.losses())
        .singleElement()
        .satisfies(loss -> assertThat(loss.names()).containsExactly("\\fad", "\\k", "\\p", "\\t"));
  }

  private Edit script(String setting, String... events) throws IOException {
    return Edit.burnSubtitles(
        cues(
            "a.ass",
            "[Script Info]\nPlayResX: 160\nPlayResY: 90\n"
                + setting
                + "\n[V4+ Styles]\nFormat: Name, Fontsize, PrimaryColour, OutlineColour, Outline\n"
                + "Style: Default,20,&H00FFFFFF,&H00FF0000,3\n"
                + "[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text\n"
                + Stream.of(events)
                    .map(
                        event ->
                            "Dialogue: "
                                + event.replace("|", ",0:00:00.00,0:00:02.00,Default,,0,0,0,,")
                                + "\n")
                    .collect(Collectors.joining())));
  }

  @Test
  void layersLieOnEachOtherWithTheHighestOnTop() throws IOException {
    Rectangle alone = inkOf(script("", "0|HH"));
    Rectangle onTop = inkOf(script("", "1|HH", "0|{\\c&H00FF00&}HH"));
    assertThat(onTop).isEqualTo(alone);
    assertThat(ink(at(1), 0x00ff00)).matches(Rectangle::isEmpty);
  }

  @ParameterizedTest
  @CsvSource({"yes,12", "no,3"})
  void anOutlineIsScaledOnlyIfTheScriptSaysSo(String scaled, int pixels) throws IOException {
    Rectangle letters = inkOf(script("ScaledBorderAndShadow: " + scaled, "0|HH"));
    assertThat((ink(at(1), 0x0000ff).height - letters.height) / 2.0).isCloseTo(pixels, within(1.5));
  }

  @Test
  void subtitlesMakeWayForTextWhileItIsShown() throws IOException {
    Edit subtitles =
        Edit.burnSubtitles(
            cues(
                "a.srt",
                "1\n00:00:00,000 --> 00:00:01,000\n<font color=\"#00ff00\">HHHH</font>\n\n2\n00:00:02,000 --> 00:00:03,000\n<font color=\"#00ff00\">HHHH</font>\n"));
    Edit text = Edit.text("HHHH").during(TimeRange.ofSeconds(0, 1.5));
    for (Edit[] edits : new Edit[][] {{text, subtitles}, {subtitles, text}}) {
      draw(grey, edits);
      assertThat(ink(at(0.5), 0x00ff00).getMaxY())
          .isBetween(270.0, ink(at(0.5), 0xffffff).getMinY());
      assertThat(ink(at(2.5), 0x00ff00).y).isGreaterThan(320);
    }
  }

  @Test
  void aTrackIsBurntInAtItsNewTimeAndLeavesTheOutput() throws IOException {
    Path source =
        Clips.make(
            dir.resolve("a.mkv"),
            "-i {} -i {} -c copy",
            grey,
            cues("a.srt", "1\n00:00:00,500 --> 00:00:02,000\nHello\n"));
    assertThat(
            draw(
                    source,
                    Edit.remove(TimeRange.ofSeconds(0, 1)),
                    Edit.speed(0.5),
                    Edit.burnTrack("s:0"))
                .losses())
        .isEmpty();
    assertThat(Clips.codecs(dir.resolve("out.mp4"))).containsExactly("h264");
    assertThat(Stream.of(0.0, 1.8, 2.0).map(time -> ink(at(time), 0xffffff).isEmpty()))
        .containsExactly(false, false, true);
    assertThatThrownBy(() -> draw(grey, Edit.burnTrack("s:0")))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("no subtitles");
  }
}
