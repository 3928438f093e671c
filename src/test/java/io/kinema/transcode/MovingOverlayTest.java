package io.kinema.transcode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.TimeRange;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.track.VideoReader;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MovingOverlayTest {
  private static final int BACKGROUND = 0x208040;

  @TempDir Path dir;

  private Path plain(double seconds, String rate) {
    return Clips.make(
        dir.resolve("plain.mkv"),
        "-f lavfi -i {} -c:v ffv1",
        "color=0x208040:s=384x192:r=%s:d=%s".formatted(rate, seconds));
  }

  /** Returns the number of the overlay's frame in the top left corner of each picture, or -1. */
  private List<Integer> overlaid(Path clip, Edit... edits) {
    Path out = dir.resolve("out.mkv");
    assertThat(
            Media.convert(clip).edit(edits).video(Encoding.of("ffv1")).overwrite().to(out).losses())
        .isEmpty();
    try (VideoReader video = Media.video(out)) {
      return video.stream()
          .map(VideoFrame::toImage)
          .map(
              image ->
                  Compare.distance(image.getRGB(3, 3), BACKGROUND) < 6
                      ? -1
                      : Clips.numberOf(image.getSubimage(0, 0, 192, 64)))
          .toList();
    }
  }

  private Overlay numbered(String name, int frames, String rate, String flags) {
    return Edit.overlayVideo(Input.of(Clips.numbered(dir.resolve(name), frames, rate, flags)))
        .at(0, 0);
  }

  @ParameterizedTest
  @CsvSource({
    "25,25,0 1 2 3 -1 -1",
    "30,30,0 1 2 3 -1 -1 -1 -1",
    "25,50,0 2 -1 -1 -1 -1",
    "25,25/2,0 0 1 1 2 2"
  })
  void eachPictureGetsTheFrameOfItsTimeUntilTheOverlayEnds(
      String rate, String overlayRate, String expected) {
    assertThat(overlaid(plain(0.24, rate), numbered("o.mp4", 4, overlayRate, "-c:v h264")))
        .map(String::valueOf)
        .containsExactly(expected.split(" ", -1));
  }

  @Test
  void itStartsAndStopsWhenToldAndFollowsLaterCuts() {
    Overlay overlay =
        numbered("o.mp4", 25, "25", "-c:v h264").during(TimeRange.ofSeconds(0.08, 0.24));
    Path clip = plain(0.32, "25");
    assertThat(overlaid(clip, overlay)).containsExactly(-1, -1, 0, 1, 2, 3, -1, -1);
    assertThat(overlaid(clip, overlay, Edit.remove(TimeRange.ofSeconds(0, 0.16))))
        .containsExactly(2, 3, -1, -1);
    assertThat(overlaid(clip, Edit.remove(TimeRange.ofSeconds(0, 0.16)), overlay))
        .containsExactly(-1, -1, 0, 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gif", "apng"})
  void anAnimationRepeats(String extension) {
    assertThat(overlaid(plain(0.32, "25"), numbered("o." + extension, 3, "25", "")))
        .containsExactly(0, 1, 2, 0, 1, 2, 0, 1);
  }

  /** The clip's frames lie just before ticks of the overlay's clock, to which they would round. */
  @Test
  void anOverlayWithACoarseClockDoesNotFlicker() {
    Path clip = plain(0.2, "30");
    assertThat(overlaid(clip, numbered("o.gif", 5, "25", ""))).containsExactly(0, 0, 1, 2, 3, 4);
    Overlay photo = Edit.overlay(Clips.numbered(dir.resolve("o.png"), 1, "25", "")).at(0, 0);
    assertThat(overlaid(clip, photo.during(TimeRange.ofSeconds(0.06, 1))))
        .containsExactly(-1, -1, 0, 0, 0, 0);
  }

  @Test
  void aPhotoStays() {
    assertThat(overlaid(plain(0.16, "25"), numbered("o.png", 1, "25", "")))
        .containsExactly(0, 0, 0, 0);
  }

  @Test
  void itMovesOverAFrameThatStaysForLong() {
    assertThat(overlaid(plain(1, "1"), numbered("o.mp4", 3, "5", "-c:v h264")))
        .containsExactly(0, 1, 2, -1);
    assertThat(Clips.times(dir.resolve("out.mkv"))).containsExactly(0.0, 0.2, 0.4, 0.6);
  }

  @Test
  void aLargeOneIsAThirdHighAtTheBottomRightAndKeepsItsTransparency() {
    Path glass =
        Clips.make(
            dir.resolve("o.mkv"),
            "-f lavfi -i {} -c:v ffv1",
            "color=red:s=400x400:d=0.2,format=rgba,geq=r=255:g=0:b=0:a='255*lt(X,200)'");
    Path out = dir.resolve("out.mp4");
    Media.convert(plain(0.2, "25")).edit(Edit.overlayVideo(Input.of(glass))).to(out);
    BufferedImage image = Clips.shown(out, 0.1);
    // It is 64 pixels on each side, and 6 from the edges.
    Compare.assertColor(image, 330 / 384.0, 130 / 192.0, 0xff0000, 12);
    Compare.assertColor(image, 330 / 384.0, 114 / 192.0, BACKGROUND, 12);
    Compare.assertColor(image, 362 / 384.0, 150 / 192.0, BACKGROUND, 12);
  }

  @Test
  void aFileWithoutVideoIsRefused() {
    Path sound = Clips.make(dir.resolve("o.wav"), "-f lavfi -i sine=d=1");
    assertThatThrownBy(() -> overlaid(plain(0.2, "25"), Edit.overlayVideo(Input.of(sound))))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("it has no picture");
  }
}
