package io.kinema.track.video;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.Closing;
import io.kinema.testing.FakeVideo;
import io.kinema.testing.FakeVideo.Container;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.ShownSize;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeekStrategyTest {
  private FakeVideo video;
  private VideoPackets packets;
  private VideoDecoding decoding;
  private VideoCursor cursor;
  private SeekTraits traits;

  private SeekStrategy open(FakeVideo fake) {
    video = fake;
    MediaSource input = fake.open();
    packets = new VideoPackets(input, 0);
    decoding = new VideoDecoding(input, input.info().streams().get(0), ShownSize.NONE);
    cursor = new VideoCursor(packets, decoding);
    traits = SeekTraits.of(input, packets, 0, FakeVideo.TICK);
    return packets.seeksByTime()
        ? new SeekStrategy.ByTime(packets, cursor, traits)
        : new SeekStrategy.ByIndex(packets, cursor, traits);
  }

  @AfterEach
  void close() {
    Closing.all(cursor, decoding, packets);
  }

  @ParameterizedTest
  @CsvSource({
    "MP4,true,true,false",
    "MATROSKA,false,true,false",
    "TRANSPORT_STREAM,false,true,false",
    "PROGRAM_STREAM,false,false,true",
    "AVI,false,false,false"
  })
  void theContainerSetsTheTraits(
      Container container, boolean lists, boolean stores, boolean doubts) {
    open(new FakeVideo(container, 10, 5));
    assertThat(traits).isEqualTo(new SeekTraits(0, 10, lists, stores, doubts));
    assertThat(traits.latestKey(7)).isEqualTo(doubts ? Long.MIN_VALUE : 7);
  }

  /** A listed key frame decides; without one, ten seconds are the most that is read through. */
  @ParameterizedTest
  @CsvSource({
    "MP4,25,25,49,true",
    "MP4,25,24,49,false",
    "MP4,25,30,50,false",
    "MP4,200,0,199,true",
    "MATROSKA,25,20,119,true",
    "MATROSKA,25,20,120,false",
    "TRANSPORT_STREAM,25,20,119,true",
    "TRANSPORT_STREAM,25,20,120,false"
  })
  void itReadsOnWhereThatIsCheaper(
      Container container, int gop, long reached, long target, boolean readsOn) {
    assertThat(open(new FakeVideo(container, 300, gop)).readsOn(reached, target))
        .isEqualTo(readsOn);
  }

  @ParameterizedTest
  @CsvSource({"15,15,true", "16,15,true", "16,16,false", "25,290,false"})
  void withinTheIndexItReadsOnToAKeyFrameThatIsNear(int gop, long target, boolean readsOn) {
    SeekStrategy strategy = open(new FakeVideo(Container.TRANSPORT_STREAM, 300, gop));
    strategy.moveBefore(299);
    strategy.moveBefore(0);
    assertThat(strategy.readsOn(0, target)).isEqualTo(readsOn);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "MP4|130|125|time 130",
        "MP4|125|125|time 125",
        "MP4|124|100|time 124",
        "TRANSPORT_STREAM|130|125|packet 125",
        "TRANSPORT_STREAM|124|100|packet 100",
        "PROGRAM_STREAM|130|100|packet 100",
        "AVI|130|125|time 125"
      })
  void itMovesToTheKeyFrameBefore(Container container, long time, long key, String moves) {
    open(new FakeVideo(container, 300, 25)).moveBefore(time);
    assertThat(cursor.startKey()).isEqualTo(key);
    assertThat(cursor.isFromStart()).isFalse();
    assertThat(video.moves()).isEqualTo(moves);
  }

  @ParameterizedTest
  @CsvSource({"130,132", "0,2", "500,300"})
  void theIndexGrowsOnlyUpToTheTime(long time, int count) {
    open(new FakeVideo(Container.TRANSPORT_STREAM, 300, 25)).moveBefore(time);
    assertThat(packets.index.count()).isEqualTo(count);
  }

  @Test
  void aTimeInTheFirstGopStartsOver() {
    open(new FakeVideo(Container.TRANSPORT_STREAM, 300, 25)).moveBefore(24);
    assertThat(cursor.isFromStart()).isTrue();
    assertThat(video.moves()).isEqualTo("start");
  }

  @Test
  void aLateLandingIsTriedAgainFurtherBack() {
    SeekStrategy strategy = open(new FakeVideo(Container.MATROSKA, 300, 25).overshooting());
    strategy.moveBefore(140);
    assertThat(video.moves()).isEqualTo("time 140, time 130, time 90");
    assertThat(cursor.startKey()).isEqualTo(100);
    strategy.moveBefore(10);
    assertThat(video.moves()).isEqualTo("time 10, start");
    assertThat(cursor.isFromStart()).isTrue();
  }

  @Test
  void aSeekByIndexThatLandsLateTriesAnEarlierKeyFrame() {
    open(new FakeVideo(Container.AVI, 300, 25).overshooting()).moveBefore(130);
    assertThat(video.moves()).startsWith("time 125, time ");
    assertThat(cursor.startKey()).isEqualTo(125);
  }
}
