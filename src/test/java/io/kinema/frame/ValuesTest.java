package io.kinema.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import java.awt.image.BufferedImage;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The accessors, checks and descriptions of packets and frames. */
class ValuesTest {
  @Test
  void aPacketChangesOnlyInItsCopies() {
    Packet plain = Packet.of(new byte[] {1, 2, 3});
    try (plain;
        Packet timed = plain.withTiming(30, 20, 5, Rational.of(1, 10));
        Packet delta = timed.withKeyFrame(false)) {
      assertThat(List.of(plain.pts(), plain.dts(), plain.position()))
          .allMatch(OptionalLong::isEmpty);
      assertThat(plain).hasToString("Packet[stream 0, 3 bytes, key]");
      assertThat(delta.data()).containsExactly(1, 2, 3);
      assertThat(List.of(delta.pts().orElseThrow(), delta.dts().orElseThrow(), delta.duration()))
          .containsExactly(30L, 20L, 5L);
      assertThat(List.of(timed.isKeyFrame(), delta.isKeyFrame(), delta.isDamaged()))
          .containsExactly(true, false, false);
      assertThat(delta.sideData()).isEmpty();
      assertThat(delta.toString()).startsWith("Packet[stream 0, 3 bytes at ");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> plain.withTiming(0, 0, -1, Rational.ONE));
    }
    assertThat(plain).hasToString("Packet[closed]");
    assertThatIllegalArgumentException().isThrownBy(() -> Packet.of(new byte[0]));
  }

  @Test
  void aPictureChangesOnlyInItsCopies() {
    VideoFrame plain = VideoFrame.of(Size.of(4, 2), PixelFormat.GRAY, new byte[8]);
    try (plain;
        VideoFrame wide = plain.withPixelAspect(Rational.of(2));
        VideoFrame turned = wide.withOrientation(Orientation.TURN_90);
        VideoFrame later = turned.withTime(Duration.ofSeconds(2))) {
      assertThat(plain.pixelAspect()).isEqualTo(Rational.ONE);
      assertThat(later.displaySize()).isEqualTo(Size.of(2, 8));
      assertThat(later.time()).hasSeconds(2);
      assertThat(later.toString()).startsWith("VideoFrame[4x2 gray at ");
      assertThat(List.of(later.hdr(), later.closedCaptions(), later.iccProfile(), later.userData()))
          .allMatch(Optional::isEmpty);
      assertThat(later.color().isHdr()).isFalse();
      assertThat(later.isInterlaced()).isFalse();
      assertThatIllegalArgumentException()
          .isThrownBy(() -> plain.toImage(new BufferedImage(4, 2, BufferedImage.TYPE_INT_RGB)));
    }
    assertThat(plain).hasToString("VideoFrame[closed]");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> VideoFrame.of(Size.of(2, 2), PixelFormat.YUV420P, new byte[4]))
        .withMessage("yuv420p has 3 planes, not 1");
  }

  @ParameterizedTest
  @EnumSource(SampleFormat.class)
  void silenceComesInEveryFormat(SampleFormat format) {
    AudioSpec spec = new AudioSpec(8000, ChannelLayout.STEREO, format);
    try (AudioFrame silence = AudioFrame.silence(spec, 80)) {
      assertThat(silence.spec()).isEqualTo(spec);
      assertThat(silence.duration()).hasMillis(10);
      assertThat(silence.plane(0))
          .hasSize(80 * format.bytesPerSample() * (format.isPlanar() ? 1 : 2));
      assertThat(silence.metadata()).isEmpty();
      assertThat(silence.toString()).startsWith("AudioFrame[80 samples, " + spec + " at ");
      assertThat(format.planar().packed()).isEqualTo(format.packed());
    }
  }

  @Test
  void nonsenseIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new AudioSpec(0, ChannelLayout.MONO, SampleFormat.S16));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> AudioFrame.of(new short[3], 8000, ChannelLayout.STEREO))
        .withMessage("3 values do not divide among 2 channels");
    assertThatIllegalArgumentException().isThrownBy(() -> ChannelLayout.ofChannels(0));
    assertThatIllegalArgumentException().isThrownBy(() -> ChannelLayout.of("513 channels"));
    assertThatIllegalArgumentException().isThrownBy(() -> Notation.color("whitish"));
  }

  @ParameterizedTest
  @CsvSource({"white,ffffffff", "#20c040,ff20c040", "red@0.5,7fff0000"})
  void coloursAreParsedToArgb(String text, String argb) {
    assertThat(Integer.toHexString(Notation.color(text))).isEqualTo(argb);
  }
}
