package io.kinema.transcode.timing;

import static io.kinema.testing.Described.spans;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.format.Chapter;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeMapTest {
  private static final TimeMap CUT = TimeMap.SAME.keeping(spans("10-20 30-50"));

  /** The model is the list of the moments that are left. */
  @Test
  void agreesWithAListOfMomentsAfterAnyCuts() {
    Random random = new Random(1);
    for (int round = 0; round < 200; round++) {
      TimeMap map = TimeMap.SAME;
      List<Long> left = LongStream.range(0, 60).boxed().toList();
      int speed = 1;
      for (int cut = 0; cut < 3; cut++) {
        int factor = 1 + random.nextInt(2);
        speed *= factor;
        int[] ends = random.ints(4, 0, 60 / speed).sorted().toArray();
        List<Span> wanted = List.of(new Span(ends[0], ends[1]), new Span(ends[2], ends[3]));
        map = map.faster(factor).keeping(wanted);
        left = keep(left, wanted, speed);
        assertAgrees(map, left, speed);
      }
    }
  }

  private static List<Long> keep(List<Long> moments, List<Span> wanted, int speed) {
    return IntStream.range(0, moments.size())
        .filter(i -> wanted.stream().anyMatch(span -> span.contains(i / speed)))
        .mapToObj(moments::get)
        .toList();
  }

  private static void assertAgrees(TimeMap map, List<Long> left, double speed) {
    long[] places = new long[62];
    long[] next = new long[62];
    for (int time = 0, before = 0; time < places.length; time++) {
      places[time] = Math.round(before / speed);
      next[time] = before < left.size() ? left.get(before) : Span.OPEN;
      before += next[time] == time ? 1 : 0;
    }
    assertThat(LongStream.range(0, 62).map(map::at).toArray()).isEqualTo(places);
    assertThat(LongStream.range(0, 62).map(map::nextKept).toArray()).isEqualTo(next);
  }

  @Test
  void anOpenSpanKeepsTheRest() {
    assertThat(TimeMap.SAME.faster(0.5).keeping(spans("10-")).kept()).isEqualTo(spans("5-"));
    assertThat(CUT.keeping(spans("5-")).kept()).isEqualTo(spans("15-20 30-50"));
  }

  @Test
  void knowsItsWindowAndWhetherItChangesAnything() {
    assertThat(CUT.window()).isEqualTo(new Span(10, 50));
    assertThat(CUT.keeping(List.of()).window()).isEqualTo(new Span(0, 0));
    assertThat(CUT.isSame()).isFalse();
    assertThat(TimeMap.SAME.faster(2).isSame()).isFalse();
    assertThat(TimeMap.SAME.faster(2).faster(0.5).isSame()).isTrue();
    assertThat(CUT.faster(2).faster(3).speed()).isEqualTo(6);
  }

  @ParameterizedTest
  @CsvSource({
    "0,10,false",
    "0,11,true",
    "19,30,true",
    "20,30,false",
    "10,10,true",
    "9,9,false",
    "20,20,false",
    "50,99,false"
  })
  void tellsWhetherAnythingIsLeft(long start, long end, boolean left) {
    assertThat(CUT.keepsSome(start, end)).isEqualTo(left);
  }

  @Test
  void movesChaptersAndDropsThoseThatAreCutOut() {
    TimeMap map = TimeMap.SAME.keeping(spans("0-2000000 6000000-")).faster(2);

    assertThat(map.move(List.of(chapter("a", 0, 3), chapter("b", 3, 6), chapter("c", 6, 10))))
        .containsExactly(chapter("a", 0, 1), chapter("c", 1, 3));
  }

  private static Chapter chapter(String title, int start, int end) {
    return Chapter.of(title, Duration.ofSeconds(start), Duration.ofSeconds(end));
  }
}
