package io.kinema.transcode.timing;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.codec.Codec;
import io.kinema.core.FrameRateMode;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VideoSyncTest {
  private final FrameCounts counts = new FrameCounts();

  /**
   * Frames are given as {@code start+length} in milliseconds, and named a, b, c. What comes out is
   * {@code name@tick}.
   */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    steady              | CONSTANT    | 10 | true  | true  | 0+100 100+100 200+100    | a@0 b@1 c@2             | 0 | 0
    doubled             | CONSTANT    | 20 | true  | true  | 0+100 100+100            | a@0 a@1 b@2 b@3         | 2 | 0
    thinned             | CONSTANT    | 10 | true  | true  | 0+25 25+25 50+25 75+25 100+25 125+25 150+25 | a@0 e@1 | 0 | 5
    ffmpeg thins late   | CONSTANT    | 10 | false | true  | 0+25 25+25 50+25 75+25 100+25 125+25 150+25 | a@0 b@1 d@2 | 0 | 4
    gap keeps the last  | CONSTANT    | 10 | true  | true  | 0+100 300+100            | a@0 a@1 a@2 b@3         | 2 | 0
    ffmpeg ends it early| CONSTANT    | 10 | false | true  | 0+100 300+100            | a@0 a@1 b@2 b@3         | 2 | 0
    late start, filled  | CONSTANT    | 10 | true  | true  | 200+100 300+100          | a@0 a@1 a@2 b@3         | 2 | 0
    late start, kept    | CONSTANT    | 10 | false | false | 200+100 300+100          | a@2 b@3                 | 0 | 0
    own times           | VARIABLE    | 0  | true  | true  | 0+30 30+470 500+10       | a@0 b@30 c@500          | 0 | 0
    back in time        | VARIABLE    | 0  | true  | true  | 0+40 80+40 20+40 120+40  | a@0 b@80 d@120          | 0 | 1
    all passed on       | PASSTHROUGH | 0  | true  | true  | 0+40 80+40 20+40         | a@0 b@80 c@20           | 0 | 0
    """)
  void framesGetTheirTicks(
      String name,
      FrameRateMode mode,
      int rate,
      boolean likePlayer,
      boolean fillsStart,
      String frames,
      String expected,
      int duplicated,
      int dropped) {
    FrameTiming timing =
        FrameTiming.DEFAULT
            .withMode(mode)
            .withFrameRate(Rational.of(rate))
            .withFillsStart(fillsStart);

    List<String> found = new ArrayList<>();
    try (VideoSync sync = open("rawvideo", timing, likePlayer, Times.UNKNOWN, found)) {
      int width = 1;
      for (String times : frames.split(" ", -1)) {
        String[] parts = times.split("\\+", -1);
        NativeFrame frame = Pictures.allocate(Size.of(width++, 1), Pixels.GRAY);
        frame.setTiming(Long.parseLong(parts[0]), Long.parseLong(parts[1]), Rational.of(1, 1000));
        sync.accept(frame);
      }
      sync.finish();
    }
    assertThat(String.join(" ", found)).isEqualTo(expected);
    assertThat(counts.duplicated()).hasValue(duplicated);
    assertThat(counts.dropped()).hasValue(dropped);
  }

  @ParameterizedTest
  @CsvSource({
    "rawvideo,17,0,true,17/1",
    "rawvideo,60,30,true,30/1",
    "rawvideo,0,0,true,25/1",
    "mpeg1video,12,0,true,24000/1001",
    "mpeg1video,12,0,false,12/1",
    "mpeg1video,31,0,true,30/1"
  })
  void theRateIsOneThatTheEncoderTakes(
      String encoder, int source, int highest, boolean likePlayer, String expected) {
    FrameTiming timing =
        FrameTiming.DEFAULT.withMode(FrameRateMode.CONSTANT).withHighestRate(Rational.of(highest));
    try (VideoSync sync =
        open(encoder, timing, likePlayer, Rational.of(source), new ArrayList<>())) {
      assertThat(sync.rate()).hasToString(expected);
    }
  }

  private VideoSync open(
      String encoder,
      FrameTiming timing,
      boolean likePlayer,
      Rational sourceRate,
      List<String> found) {
    return new VideoSync(
        counts,
        timing,
        Codec.encoder(encoder),
        0,
        likePlayer,
        sourceRate,
        Rational.of(1, 1000),
        frame -> {
          try (frame) {
            return found.add((char) ('a' + frame.params().width() - 1) + "@" + frame.pts());
          }
        });
  }
}
