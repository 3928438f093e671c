package io.kinema.internal.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.testing.Hex;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnimatedWebpTest {
  private static final String START =
      "52494646 6a000000 57454250 56503858 0a000000 02000000 ff0001 090000";

  /** At 2,4 and 16 by 8 pixels, for 11 ms, replacing what is under it, and with alpha. */
  private static final String FIRST =
      "414e4d46 12000000 010000 020000 0f0000 070000 0b0000 02 414c";

  /** For 10 ms, and cleared afterwards. Its length is odd, so a byte of padding follows. */
  private static final String SECOND =
      "414e4d46 11000000 000000 000000 000000 000000 0a0000 01 56 00";

  private static final String PROFILE = "49434350 02000000 aabb";
  private static final String EMPTY_FRAME = "414e4d46 10000000" + "00".repeat(16);
  private static final String EXIF =
      "45584946 16000000 4d4d002a 00000008 0001 0112 0003 00000001 00060000";

  private static byte[] file() {
    return Hex.bytes(START + FIRST + SECOND + PROFILE + EMPTY_FRAME + EXIF);
  }

  @Test
  void recognisesTheAnimationFlag() {
    assertThat(AnimatedWebp.recognise(Hex.bytes(START))).isTrue();
    assertThat(AnimatedWebp.recognise(Arrays.copyOf(file(), 29))).isFalse();
    assertThat(AnimatedWebp.recognise(Hex.bytes(START.replace("02000000", "10000000")))).isFalse();
    assertThat(AnimatedWebp.recognise(Hex.bytes(START.replace("56503858", "5650384c")))).isFalse();
  }

  @Test
  void readsCanvasAndFrames() {
    AnimatedWebp webp = AnimatedWebp.read(file(), "f");

    assertThat(webp.canvas()).isEqualTo(Size.of(65792, 10));
    assertThat(webp.orientation()).isEqualTo(Orientation.TURN_90);
    assertThat(webp.profile().map(Hex::of)).hasValue("aabb");
    assertThat(webp.frames())
        .map(
            frame ->
                List.of(frame.x(), frame.y(), frame.millis(), frame.blends(), frame.isDisposed())
                    .toString())
        .containsExactly("[2, 4, 11, false, false]", "[0, 0, 100, true, true]");
  }

  @Test
  void makesAStillOfAFrame() {
    List<AnimatedWebp.Frame> frames = AnimatedWebp.read(file(), "f").frames();

    assertThat(frames.get(0).still())
        .isEqualTo(
            Hex.bytes("52494646 18000000 57454250 56503858 0a000000 10000000 0f0000 070000 414c"));
    assertThat(frames.get(1).still()[20]).isZero();
  }

  @ParameterizedTest
  @CsvSource({"66062, 66051", "5, 100", "99999999, 16777215"})
  void stretchesTheLastFrame(long total, int last) {
    assertThat(AnimatedWebp.read(AnimatedWebp.lasting(file(), total), "f").frames())
        .map(AnimatedWebp.Frame::millis)
        .containsExactly(11, last);
  }

  @Test
  void noticesACut() {
    assertThat(AnimatedWebp.isCutShort(Arrays.copyOf(file(), 0x6a + 8))).isFalse();
    assertThat(AnimatedWebp.isCutShort(Arrays.copyOf(file(), 0x6a + 7))).isTrue();
    assertThat(AnimatedWebp.read(Arrays.copyOf(file(), 56), "f").frames()).hasSize(1);
    assertThatThrownBy(() -> AnimatedWebp.read(Arrays.copyOf(file(), 55), "f"))
        .hasMessage("Cannot open f: the animated WebP has no whole frame");
  }
}
