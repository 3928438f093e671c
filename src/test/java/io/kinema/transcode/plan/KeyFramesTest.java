package io.kinema.transcode.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Natives;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.testing.Described;
import java.time.Duration;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The clip has twelve frames, 100 ms apart, of which every fifth is a key frame. */
class KeyFramesTest {
  @BeforeAll
  static void load() {
    Natives.load();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
''          |     |                                  | false | 0    | ''
300         |     |                                  | false | 0    | 3
301         |     |                                  | false | 0    | 4
900 210 250 |     |                                  | false | 0    | 3 9
''          | 400 |                                  | false | 0    | 0 4 8
''          | 250 |                                  | false | 0    | 0 3 5 8 10
''          | 400 |                                  | false | 1000 | 0 2 6 10
''          |     |                                  | true  | 0    | 0 5 10
''          |     | eq(mod(n,4),1)                   | false | 0    | 1 5 9
''          |     | gte(t,n_forced*0.45)             | false | 1000 | 0 5 9
''          |     | eq(n,2)+eq(n,prev_forced_n+3)    | false | 0    | 2 5 8 11
''          |     | eq(n,1)+gt(t,prev_forced_t+0.35) | false | 0    | 1 5 9
0 700       | 600 | eq(n,7)+eq(n,8)                  | true  | 0    | 0 5 6 7 8 10
""")
  void forcesWhatAnyRuleAsksFor(
      String times,
      Long interval,
      String expression,
      boolean likeSource,
      long start,
      String expected) {
    Predicate<NativeFrame> forced =
        new KeyFrames(
                Described.words(times).stream().map(Long::valueOf).map(Duration::ofMillis).toList(),
                interval == null ? null : Duration.ofMillis(interval),
                expression,
                likeSource,
                false)
            .start();
    StringJoiner found = new StringJoiner(" ");
    for (int i = 0; i < 12; i++) {
      try (NativeFrame frame = Pictures.allocate(Size.of(2, 2), Pixels.GRAY)) {
        frame.setTiming(start + 100L * i, 100, Rational.of(1, 1000));
        frame.run(raw -> raw.flags(0));
        if (i % 5 == 0) {
          frame.markKey();
        }
        if (forced.test(frame)) {
          found.add(Integer.toString(i));
        }
      }
    }

    assertThat(found).hasToString(expected);
  }

  @Test
  void aWrongExpressionIsRefusedAtOnce() {
    assertThatThrownBy(() -> new KeyFrames(List.of(), null, "gte(x,1)", false, false))
        .isInstanceOf(IllegalArgumentException.class);
  }
}
