package io.kinema.transcode.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PacerTest {
  private final Pacer pacer = new Pacer();

  private Pace add(int source, long positionMillis, long idleMillis) {
    Pace stream = new Pace(() -> idleMillis * 1000);
    stream.waitFor(Set.of(source));
    stream.moveTo(positionMillis * 1000);
    pacer.add(stream);
    return stream;
  }

  /** Each of two sources feeds one stream. Times are milliseconds. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    level                      | 1000 | 1000 | 0    | false |   | true  | true
    nearly level               | 1200 | 1000 | 0    | false |   | true  | true
    the first is ahead         | 1201 | 1000 | 0    | false |   | false | true
    the second is ahead        | 0    | 5000 | 0    | false |   | true  | false
    the second has ended       | 9000 | 1000 | 0    | true  |   | true  | false
    the second is interleaved  | 3000 | 1000 | 2000 | false |   | false | true
    the second has paused      | 3000 | 1000 | 4000 | false |   | true  | true
    a graph needs the first    | 9000 | 1000 | 0    | false | 0 | true  | false
    """)
  void onlyWhatIsFurthestBehindIsRead(
      String name,
      long first,
      long second,
      long secondIdle,
      boolean secondDone,
      Integer urgent,
      boolean readsFirst,
      boolean readsSecond) {
    add(0, first, 0);
    Pace other = add(1, second, secondIdle);
    if (secondDone) {
      other.finish();
    }
    pacer.setUrgent(urgent == null ? Set.of() : Set.of(urgent));
    assertThat(List.of(pacer.mayRead(0), pacer.mayRead(1)))
        .containsExactly(readsFirst, readsSecond);
  }

  @Test
  void aSourceThatIsAheadStillGetsATurnWhenNothingMoves() {
    Pace ahead = add(0, 9000, 0);
    add(1, 0, 0);
    pacer.awaitTurn(0);
    assertThat(pacer.isAhead(ahead)).isTrue();
  }
}
