package io.kinema.transcode.timing;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Samples;
import java.util.StringJoiner;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Times are milliseconds, a frame is its start and length, and the clip has four of 100. */
class TrimTest {
  private static final Rational MILLIS = Rational.of(1, 1000);

  private final StringJoiner kept = new StringJoiner(" ");

  @BeforeAll
  static void load() {
    Natives.load();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
    |     | true  | 0+100 100+100 200+100 300+100 | false
100 |     | true  | 100+100 200+100 300+100       | false
150 |     | true  | 150+50 200+100 300+100        | false
150 |     | false | 200+100 300+100               | false
150 | 100 | true  | 150+50 200+50                 | true
150 | 20  | true  | 150+20                        | true
150 | 100 | false | 200+100                       | true
150 | 101 | false | 200+100 300+100               | false
    | 200 | true  | 0+100 100+100                 | true
    | 201 | true  | 0+100 100+100 200+1           | true
350 | 20  | true  | 350+20                        | false
399 |     | true  | 399+1                         | false
400 |     | true  | ''                            | false
""")
  void cutsPictures(Long start, Long length, boolean exact, String expected, boolean over) {
    try (Trim trim = new Trim(micros(start), micros(length), exact)) {
      play(trim);

      assertThat(kept).hasToString(expected);
      assertThat(trim.isOver()).isEqualTo(over);
    }
  }

  @Test
  void aLingeringPictureIsShownAfterItsEnd() {
    try (Trim trim = new Trim(900_000, Times.NONE, true)) {
      trim.linger();
      play(trim);
    }
    assertThat(kept).hasToString("900+100");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
0   | 150 |     | true  | 150+50 200+100 300+100        | false
0   | 150 | 100 | true  | 150+50 200+50                 | true
0   | 150 | 100 | false | 150+50 200+50                 | true
0   |     | 400 | true  | 0+100 100+100 200+100 300+100 | true
0   |     | 401 | true  | 0+100 100+100 200+100 300+100 | false
200 | 100 | 150 | true  | 200+50                        | true
200 | 100 | 150 | false | 200+100 300+50                | true
""")
  void cutsSoundAtTheSample(
      long first, Long start, Long length, boolean exact, String expected, boolean over) {
    FrameParameters sound = FrameParameters.ofAudio(Samples.formatId("s16"), 1000, "mono", MILLIS);
    try (Trim trim = new Trim(micros(start), micros(length), exact)) {
      for (long time = first; time < 400; time += 100) {
        trim.apply(Samples.silence(sound, 100, time), this::keep);
      }

      assertThat(kept).hasToString(expected);
      assertThat(trim.isOver()).isEqualTo(over);
    }
  }

  private void play(Trim trim) {
    for (int time = 0; time < 400; time += 100) {
      NativeFrame frame = Pictures.allocate(Size.of(2, 2), Pixels.GRAY);
      frame.setTiming(time, 100, MILLIS);
      trim.apply(frame, this::keep);
    }
    trim.finish(this::keep);
  }

  private void keep(NativeFrame frame) {
    try (frame) {
      kept.add(
          frame.pts()
              + "+"
              + (frame.type() == MediaType.AUDIO ? frame.samples() : frame.duration()));
    }
  }

  private static long micros(Long millis) {
    return millis == null ? Times.NONE : 1000 * millis;
  }
}
