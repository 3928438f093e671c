package io.kinema.track.video;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.testing.FakeVideo;
import io.kinema.testing.FakeVideo.Container;
import io.kinema.track.source.ShownSize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class FrameTimesTest {
  private static VideoTrack open(FakeVideo video) {
    return VideoTrack.of(video.open(), null, ShownSize.NONE);
  }

  private static int frame(VideoTrack track, int number) {
    return track.frame(number).map(FakeVideo::numberOf).orElse(-1);
  }

  @ParameterizedTest
  @EnumSource(names = "PIPE", mode = EnumSource.Mode.EXCLUDE)
  void framesAreFoundByNumberAtAnUnevenRate(Container container) {
    try (VideoTrack track = open(new FakeVideo(container, 400, 20).timed(n -> n + n / 3))) {
      for (int number : new int[] {250, 0, 399, 17, 16, 18, 251}) {
        assertThat(frame(track, number)).isEqualTo(number);
      }
      assertThat(frame(track, 400)).isEqualTo(-1);
      assertThat(track.frameCount()).isEqualTo(400);
    }
  }

  /**
   * Sixteen frames are decoded without an index. Past them, 128 more packets are indexed than were
   * asked for.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"15|''|16", "16|time 16|178"})
  void onlyAFrameThatIsFarAwayNeedsTheIndex(int number, String lastMove, int mostReads) {
    FakeVideo video = new FakeVideo(Container.MP4, 2000, 10);
    try (VideoTrack track = open(video)) {
      assertThat(frame(track, number)).isEqualTo(number);
      String moves = video.moves();
      assertThat(moves).endsWith(lastMove);
      assertThat(moves.isEmpty()).isEqualTo(lastMove.isEmpty());
      assertThat(video.reads()).isBetween(number + 1, mostReads);
    }
  }

  @Test
  void theLastFrameIsGivenAgainWithoutReading() {
    FakeVideo video = new FakeVideo(Container.MP4, 100, 10);
    try (VideoTrack track = open(video)) {
      assertThat(frame(track, 5)).isEqualTo(5);
      assertThat(frame(track, 5)).isEqualTo(5);
      assertThat(video.reads()).isEqualTo(6);
      assertThat(video.moves()).isEmpty();
    }
  }

  @Test
  void countingReadsEachPacketOnce() {
    FakeVideo video = new FakeVideo(Container.TRANSPORT_STREAM, 500, 10);
    try (VideoTrack track = open(video)) {
      assertThat(track.frameCount()).isEqualTo(500);
      assertThat(track.frameCount()).isEqualTo(500);
      assertThat(video.reads()).isEqualTo(500);
    }
  }

  @Test
  void hiddenFramesHaveNoNumber() {
    try (VideoTrack track =
        open(new FakeVideo(Container.MP4, 100, 10).hiding(n -> n < 5 || n >= 90))) {
      assertThat(track.frameCount()).isEqualTo(85);
      assertThat(frame(track, 40)).isEqualTo(45);
    }
  }

  @Test
  void framesThatShareATimeAreCountedByDecoding() {
    try (VideoTrack track =
        open(new FakeVideo(Container.MATROSKA, 300, 10).timed(n -> n == 51 ? 50 : n))) {
      for (int number : new int[] {40, 45, 51, 280, 50, 52}) {
        assertThat(frame(track, number)).isEqualTo(number);
      }
      assertThat(track.frameCount()).isEqualTo(300);
    }
  }

  @Test
  void damageMakesItCountByDecoding() {
    FakeVideo video = new FakeVideo(Container.MATROSKA, 300, 10);
    video.damage().report("A packet is lost");
    try (VideoTrack track = open(video)) {
      for (int number : new int[] {100, 30, 200}) {
        assertThat(frame(track, number)).isEqualTo(number);
      }
      video.reads();
      assertThat(track.frameCount()).isEqualTo(300);
      assertThat(video.reads()).isBetween(80, 110);
    }
  }

  @Test
  void aPipeCountsForwards() {
    try (VideoTrack track = open(new FakeVideo(Container.PIPE, 100, 10))) {
      assertThat(frame(track, 70)).isEqualTo(70);
      assertThatThrownBy(() -> track.frame(69)).isInstanceOf(UnsupportedMediaException.class);
      assertThat(frame(track, 100)).isEqualTo(-1);
      assertThatThrownBy(() -> track.frame(-1)).isInstanceOf(IndexOutOfBoundsException.class);
    }
  }
}
