package io.kinema.transcode.timing;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Natives;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A frame is its start and length in ticks, and is named by a letter in the order given. */
class FrameGridTest {
  private final FrameCounts counts = new FrameCounts();
  private final List<String> sent = new ArrayList<>();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
true  | 0+1 1+1 2+1            | a0+1 b1+1 c2+1        | 0 | 0
true  | 0+1 1.59+1             | a0+1 b1+1 b2+1        | 1 | 0
true  | 0+1 1.61+1             | a0+1 a1+1 b2+1        | 1 | 0
true  | 0+.5 .5+.5 1+.5 1.5+.5 | a0+1 c1+1             | 0 | 2
true  | 0+.6 .6+.6 1.18+1      | a0+1 c1+1             | 0 | 1
true  | 0+.6 .6+.6 1.24+2      | a0+1 b1+1 c2+1        | 0 | 0
true  | 0+.2                   | a0+1                  | 0 | 0
true  | 0+1.49                 | a0+1                  | 0 | 0
true  | 0+1.5                  | a0+1 a1+1             | 1 | 0
true  | 0+1 0+1                | a0+1                  | 0 | 1
true  | 2+1                    | a0+1 a1+1 a2+1        | 2 | 0
false | 2+1 5+1                | a2+3 b5+1             | 0 | 0
false | 0+1 3240000+1          | a0+3240000 b3240000+1 | 0 | 0
false | 0+1 3240001+1          | a0+1                  | 0 | 1
false | 9+1 3240009+1          | a9+3240000 b3240009+1 | 0 | 0
false | 0+3240000              | a0+3240000            | 0 | 0
false | 0+3240001              | a0+1                  | 0 | 0
""")
  void givesEachTickItsPicture(
      boolean repeats, String frames, String expected, int duplicated, int dropped) {
    try (FrameGrid grid = fed(repeats, frames, 99)) {
      grid.finish();
    }

    assertThat(String.join(" ", sent)).isEqualTo(expected);
    assertThat(counts.duplicated()).hasValue(duplicated);
    assertThat(counts.dropped()).hasValue(dropped);
  }

  @ParameterizedTest
  @CsvSource({"0+.5,1", "0+.49,0", "0+5,1"})
  void sendsAFrameAtOnceIfNoOtherCanTakeItsTick(String frame, int early) {
    fed(true, frame, 99).close();

    assertThat(sent).hasSize(early);
  }

  @Test
  void stopsWhenNoMoreIsWanted() {
    try (FrameGrid grid = fed(true, "0+9 9+1", 2)) {
      grid.finish();
    }

    assertThat(sent).containsExactly("a0+1", "a1+1");
  }

  private FrameGrid fed(boolean repeats, String frames, int wanted) {
    Natives.load();
    FrameGrid grid =
        new FrameGrid(
            counts,
            Rational.of(1, 25),
            repeats,
            frame -> {
              try (frame) {
                sent.add(
                    Character.toString('a' + frame.params().width() - 1)
                        + frame.pts()
                        + "+"
                        + frame.duration());
                return sent.size() < wanted;
              }
            });
    int width = 1;
    for (String frame : frames.split(" ", -1)) {
      String[] times = frame.split("\\+", -1);
      grid.accept(
          Pictures.allocate(Size.of(width++, 1), Pixels.GRAY),
          Double.parseDouble(times[0]),
          Double.parseDouble(times[1]));
    }
    return grid;
  }
}
