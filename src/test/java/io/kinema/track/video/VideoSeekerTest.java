package io.kinema.track.video;

import static io.kinema.testing.FakeVideo.numberOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.media.NativeFrame;
import io.kinema.testing.FakeVideo;
import io.kinema.testing.FakeVideo.Container;
import io.kinema.track.source.ShownSize;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeks in a fake demuxer, whose frames are a tenth of a second apart. */
class VideoSeekerTest {
  private static VideoTrack open(FakeVideo video) {
    return VideoTrack.of(video.open(), null, ShownSize.NONE);
  }

  private static Duration tick(long count) {
    return Duration.ofMillis(100 * count);
  }

  @Property(tries = 150, seed = "22")
  void anyOrderOfCallsGivesTheRightFrames(
      @ForAll Container container,
      @ForAll boolean overshoots,
      @ForAll @IntRange(min = 1, max = 60) int gop,
      @ForAll long seed) {
    FakeVideo video = new FakeVideo(container, 200, gop);
    Random random = new Random(seed);
    boolean forwards = container == Container.PIPE;
    int at = 0;
    // An MP4 lists its key frames, so its seeks are taken at their word.
    try (VideoTrack track =
        open(overshoots && container != Container.MP4 ? video.overshooting() : video)) {
      for (int call = 0; call < 8; call++) {
        int wanted = forwards ? at + random.nextInt(20) : random.nextInt(220);
        int shown = Math.min(wanted, 199);
        switch (random.nextInt(forwards ? 1 : 3)) {
          case 0 -> {
            at = shown;
            assertThat(numberOf(track.frameAt(tick(wanted)))).isEqualTo(at);
          }
          case 1 -> {
            at = shown / gop * gop;
            assertThat(numberOf(track.keyFrameAt(tick(wanted)))).isEqualTo(at);
          }
          default -> {
            at = shown;
            assertThat(track.frame(shown).map(FakeVideo::numberOf)).contains(at);
          }
        }
        if (random.nextBoolean()) {
          assertThat(track.next().map(FakeVideo::numberOf))
              .isEqualTo(at == 199 ? Optional.empty() : Optional.of(++at));
        }
      }
    }
  }

  @Test
  void onlyAnotherGopOrAnEarlierFrameTakesASeek() {
    FakeVideo video = new FakeVideo(Container.MP4, 300, 25);
    try (VideoTrack track = open(video)) {
      for (String step :
          List.of("10:", "10:", "20:", "130:time 130", "140:", "135:time 135", "0:start")) {
        String[] parts = step.split(":", -1);
        int wanted = Integer.parseInt(parts[0]);
        assertThat(numberOf(track.frameAt(tick(wanted)))).isEqualTo(wanted);
        assertThat(video.moves()).as(step).isEqualTo(parts[1]);
      }
    }
  }

  @Test
  void aTimeBeforeTheFirstFrameGivesThatFrame() {
    try (VideoTrack track = open(new FakeVideo(Container.MATROSKA, 50, 10).timed(n -> n + 30))) {
      assertThat(numberOf(track.frameAt(tick(5)))).isZero();
      assertThat(numberOf(track.frameAt(tick(55)))).isEqualTo(25);
      assertThat(numberOf(track.frameAt(tick(29)))).isZero();
      assertThat(numberOf(track.keyFrameAt(tick(29)))).isZero();
    }
  }

  @Test
  void aPipeCannotGoBack() {
    try (VideoTrack track = open(new FakeVideo(Container.PIPE, 100, 10))) {
      assertThat(numberOf(track.keyFrameAt(tick(35)))).isEqualTo(30);
      assertThat(numberOf(track.frameAt(tick(50)))).isEqualTo(50);
      for (Runnable back :
          List.<Runnable>of(
              () -> track.frameAt(tick(49)),
              track::beginLoop,
              track::keyFrameTimes,
              track::frameCount)) {
        assertThatThrownBy(back::run)
            .isInstanceOf(UnsupportedMediaException.class)
            .hasMessageContaining("go back in fake");
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Container.class)
  void aVideoWithoutFramesIsInvalid(Container container) {
    try (VideoTrack track = open(new FakeVideo(container, 0, 1))) {
      assertThatThrownBy(() -> track.frameAt(tick(3)))
          .hasMessage("Cannot read fake: no frame of its video can be decoded");
      assertThatThrownBy(() -> track.keyFrameAt(tick(3))).isInstanceOf(InvalidMediaException.class);
    }
  }

  @Test
  void aListedKeyFrameCostsOnePacket() {
    FakeVideo video = new FakeVideo(Container.MP4, 300, 25);
    try (VideoTrack track = open(video)) {
      assertThat(numberOf(track.keyFrameAt(tick(140)))).isEqualTo(125);
      assertThat(video.moves()).isEqualTo("time 140");
      assertThat(video.reads()).isEqualTo(1);
    }
  }

  @Test
  void aSourceThatFindsKeyFramesIsAskedAtOnce() {
    FakeVideo video = new FakeVideo(Container.MP4, 300, 25).findingKeyFrames();
    try (VideoTrack track = open(video)) {
      assertThat(numberOf(track.keyFrameAt(tick(20)))).isZero();
      assertThat(video.moves()).isEqualTo("time 20");
      assertThat(video.reads()).isEqualTo(1);
    }
    try (VideoTrack late =
        open(new FakeVideo(Container.MATROSKA, 50, 25).findingKeyFrames().timed(n -> n + 30))) {
      assertThat(numberOf(late.keyFrameAt(tick(10)))).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({"MP4,0 25 50", "TRANSPORT_STREAM,0 25 50", "AVI,0 25 50"})
  void theKeyFramesAreListed(Container container, String ticks) {
    try (VideoTrack track = open(new FakeVideo(container, 60, 25))) {
      assertThat(track.keyFrameTimes())
          .isEqualTo(
              Stream.of(ticks.split(" ", -1)).map(time -> tick(Long.parseLong(time))).toList());
      assertThat(track.next().map(FakeVideo::numberOf)).contains(0);
    }
  }

  @Test
  void aHiddenKeyFrameIsNotListed() {
    try (VideoTrack track = open(new FakeVideo(Container.MP4, 60, 25).hiding(n -> n == 25))) {
      assertThat(track.keyFrameTimes()).containsExactly(tick(0), tick(50));
    }
  }

  @Test
  void doubtfulKeyFramesAreListedByDecoding() {
    try (VideoTrack track = open(new FakeVideo(Container.PROGRAM_STREAM, 3, 25))) {
      // The decoder of raw video takes every frame for a key frame.
      assertThat(track.keyFrameTimes()).containsExactly(tick(0), tick(1), tick(2));
    }
  }

  /** The video has 300 frames. A stated length counts if it is less than a second off. */
  @ParameterizedTest
  @CsvSource({
    "MP4,300,300,300",
    "MP4,309,309,309",
    "MP4,310,310,300",
    "MATROSKA,900,900,300",
    "AVI,900,900,300",
    "TRANSPORT_STREAM,900,300,300",
    "PIPE,900,900,900"
  })
  void theEndIsChecked(Container container, int stated, int duration, int end) {
    try (VideoTrack track = open(new FakeVideo(container, 300, 25).stating(stated))) {
      assertThat(track.duration()).isEqualTo(tick(duration));
      assertThat(track.picturesEnd()).isEqualTo(tick(end));
      assertThat(track.next().map(FakeVideo::numberOf)).contains(0);
    }
  }

  @Test
  void theEndIsFoundFromTheLastGopWithoutHiddenFrames() {
    FakeVideo video = new FakeVideo(Container.MP4, 300, 25).hiding(n -> n >= 280);
    try (VideoTrack track = open(video)) {
      assertThat(track.picturesEnd()).isEqualTo(tick(280));
      assertThat(video.reads()).isEqualTo(25);
    }
  }

  @ParameterizedTest
  @CsvSource({"3,6,3 4 5", "3,3,''", "8,20,8 9", "9,20,9", "10,20,''"})
  void aSpanHoldsTheFramesThatAreOnScreenInIt(int start, int end, String numbers) {
    try (VideoTrack track = open(new FakeVideo(Container.MP4, 10, 5))) {
      track.seek(tick(start));
      StringJoiner seen = new StringJoiner(" ");
      Optional<NativeFrame> frame = track.nextBetween(tick(start), tick(end), true);
      while (frame.isPresent()) {
        seen.add(Integer.toString(numberOf(frame.orElseThrow())));
        frame = track.nextBetween(tick(start), tick(end), false);
      }
      assertThat(seen).hasToString(numbers);
    }
  }

  @ParameterizedTest
  @EnumSource(names = "PIPE", mode = EnumSource.Mode.EXCLUDE)
  void aGopThatYieldsNothingInTimeIsPassedOver(Container container) {
    try (VideoTrack track =
        open(new FakeVideo(container, 300, 10).breaking(n -> n >= 125 && n < 205))) {
      assertThat(numberOf(track.frameAt(tick(202)))).isEqualTo(124);
      assertThat(numberOf(track.frameAt(tick(205)))).isEqualTo(205);
      assertThat(track.input.damage().reports()).isNotEmpty();
    }
  }

  @Test
  void keyFramesAreTriedOneByOneThenFurtherBack() {
    FakeVideo video = new FakeVideo(Container.MP4, 300, 10).breaking(n -> n >= 175 && n < 205);
    try (VideoTrack track = open(video)) {
      assertThat(numberOf(track.frameAt(tick(202)))).isEqualTo(174);
      assertThat(video.moves()).isEqualTo("time 202, time 199, time 180, time 140");
    }
  }

  @ParameterizedTest
  @EnumSource(names = "PIPE", mode = EnumSource.Mode.EXCLUDE)
  void keyFramesWithoutPresentationTimesAreFoundByDecoding(Container container) {
    try (VideoTrack track = open(new FakeVideo(container, 300, 25).untimed())) {
      assertThat(numberOf(track.keyFrameAt(tick(240)))).isEqualTo(225);
      assertThat(numberOf(track.keyFrameAt(tick(125)))).isEqualTo(125);
      assertThat(numberOf(track.keyFrameAt(tick(24)))).isZero();
    }
  }

  @Test
  void aPipeWithoutPresentationTimesIsDecodedUpToTheTime() {
    try (VideoTrack track = open(new FakeVideo(Container.PIPE, 100, 25).untimed())) {
      // The decoder of raw video takes every frame for a key frame.
      assertThat(numberOf(track.keyFrameAt(tick(30)))).isEqualTo(30);
      assertThat(numberOf(track.keyFrameAt(tick(55)))).isEqualTo(55);
    }
  }

  @Test
  void aKeyFrameThatProvesTooLateGivesWayToTheOneBefore() {
    FakeVideo video =
        new FakeVideo(Container.MP4, 300, 25)
            .findingKeyFrames()
            .untimed()
            .breaking(n -> n >= 125 && n < 135);
    try (VideoTrack track = open(video)) {
      assertThat(numberOf(track.keyFrameAt(tick(135)))).isEqualTo(135);
      assertThat(numberOf(track.keyFrameAt(tick(134)))).isEqualTo(100);
      assertThat(video.moves()).isEqualTo("time 135, time 134, time 124");
    }
    try (VideoTrack empty = open(new FakeVideo(Container.MP4, 0, 1).findingKeyFrames())) {
      assertThatThrownBy(() -> empty.keyFrameAt(tick(3))).isInstanceOf(InvalidMediaException.class);
    }
  }
}
