package io.kinema.track.source;

import static io.kinema.testing.FakeVideo.numberOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.Times;
import io.kinema.testing.FakeVideo;
import io.kinema.testing.FakeVideo.Container;
import io.kinema.track.video.VideoTrack;
import java.time.Duration;
import java.util.List;
import java.util.function.LongUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BisectionTest {
  private static final int FRAMES = 6000;

  private static FakeVideo stream(int gop) {
    return new FakeVideo(Container.TRANSPORT_STREAM, FRAMES, gop);
  }

  private static Bisection of(FakeVideo video) {
    return new Bisection(video, FRAMES * FakeVideo.PACKET_BYTES, 10);
  }

  /** The clock moves by some ticks, of ten to a second, at one packet. */
  @ParameterizedTest
  @CsvSource({
    "3000,0,true",
    "3000,50,true",
    "3000,100,true",
    "3000,102,false",
    "1234,5000,false",
    "3000,-3000,false",
    "4321,-50,false",
    "40,-40,false"
  })
  void aJumpIsFoundButAPauseIsAllowed(int at, long shift, boolean continuous) {
    FakeVideo video = stream(25).timed(n -> n >= at ? n + shift : n);
    assertThat(of(video).isContinuous()).isEqualTo(continuous);
    assertThat(video.reads()).isLessThan(40);
    if (continuous) {
      assertThat(video.position()).isZero();
    }
  }

  @Test
  void aSteadyClockTakesFifteenSamples() {
    FakeVideo video = stream(25);
    assertThat(of(video).isContinuous()).isTrue();
    assertThat(video.reads()).isEqualTo(15);
  }

  @Test
  void aChangeOfBitRateIsNoJump() {
    assertThat(of(stream(25).timed(n -> n < 4000 ? n : 4000 + 3 * (n - 4000))).isContinuous())
        .isTrue();
  }

  @Test
  void aStreamWithoutTimesIsNotContinuous() {
    assertThat(of(stream(25).timed(n -> Times.NONE)).isContinuous()).isFalse();
    assertThat(of(stream(25).timed(n -> n == 0 ? 0 : Times.NONE)).isContinuous()).isFalse();
    assertThat(of(new FakeVideo(Container.TRANSPORT_STREAM, 0, 1)).isContinuous()).isFalse();
  }

  @Test
  void secondFieldsNeedNoTime() {
    assertThat(of(stream(24).timed(n -> n % 2 == 0 ? n : Times.NONE)).isContinuous()).isTrue();
  }

  @Property(tries = 100, seed = "22")
  void aSeekFindsTheLastKeyFrameAndReadsLittle(
      @ForAll @IntRange(min = 1, max = 300) int gop,
      @ForAll @IntRange(max = FRAMES - 1) int wanted,
      @ForAll boolean uneven) {
    LongUnaryOperator clock = n -> !uneven || n < 4000 ? n : 4000 + 3 * (n - 4000);
    FakeVideo video = stream(gop).timed(clock);
    Bisection bisection = of(video);
    assertThat(bisection.isContinuous()).isTrue();
    video.reads();
    assertThat(bisection.seek(clock.applyAsLong(wanted))).isTrue();
    assertThat(video.position()).isEqualTo(wanted / gop * gop);
    assertThat(video.reads()).isLessThan(wanted % gop * 5 / 4 + 100);
  }

  @Test
  void thereIsNoKeyFrameBeforeTheFirst() {
    Bisection bisection = of(stream(25).timed(n -> n + 100));
    assertThat(bisection.isContinuous()).isTrue();
    assertThat(bisection.seek(99)).isFalse();
    assertThat(bisection.seek(100)).isTrue();
  }

  private static MediaSource skimmed(FakeVideo video) {
    MediaSource input = video.open();
    return Skimming.of(input, input.info().streams().get(0));
  }

  @Test
  void onlyALargeFileThatCanBeTrustedIsSkimmed() {
    for (FakeVideo plain :
        List.of(
            new FakeVideo(Container.TRANSPORT_STREAM, 1784, 25),
            new FakeVideo(Container.MP4, FRAMES, 25),
            new FakeVideo(Container.PROGRAM_STREAM, FRAMES, 25),
            new FakeVideo(Container.AVI, FRAMES, 25),
            new FakeVideo(Container.AVI, FRAMES, 25).withIndex().stating(FRAMES + 276),
            stream(25).stating(0),
            stream(25).timed(n -> n % 3000))) {
      assertThat(skimmed(plain).packets()).isSameAs(plain);
      assertThat(plain.position()).isZero();
    }
    for (FakeVideo large :
        List.of(
            new FakeVideo(Container.TRANSPORT_STREAM, 1785, 25),
            new FakeVideo(Container.AVI, FRAMES, 25).withIndex().stating(FRAMES + 275))) {
      try (VideoTrack track = VideoTrack.of(skimmed(large), null, ShownSize.NONE)) {
        assertThat(numberOf(track.keyFrameAt(Duration.ofSeconds(171)))).isEqualTo(1700);
        assertThat(numberOf(track.frameAt(Duration.ofSeconds(91)))).isEqualTo(910);
        assertThat(numberOf(track.frameAt(Duration.ZERO))).isZero();
        assertThat(large.reads()).isLessThan(250);
      }
    }
  }
}
