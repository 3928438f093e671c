package io.kinema.transcode.join;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.format.MediaInfo;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.testing.Described;
import io.kinema.transcode.timing.Span;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClipPartTest {
  private static ClipPart part(MediaInfo clip, String span) {
    return new ClipPart(Described.input(), clip, Described.spans(span).get(0), false);
  }

  @Test
  void lastsAsLongAsItsSpanAndItsClipAllow() {
    assertThat(part(Described.film(), "2000000-").length()).contains(8_000_000L);
    assertThat(part(Described.film(), "2000000-5000000").length()).contains(3_000_000L);
    assertThat(part(Described.photo(8, 8), "0-99000000").length()).contains(99_000_000L);
    assertThat(
            part(Described.media("h264", 0, "", Described.stream(Described.video())), "0-5")
                .length())
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1,0", "2,0", "3,1", "10,8", "11,8"})
  void placesATimeWithinItself(int time, int place) {
    assertThat(part(Described.film(), "2000000-").place(Duration.ofSeconds(time)))
        .hasSeconds(place);
  }

  @ParameterizedTest
  @CsvSource({"2-5,0,2,true", "2-5,0,3,false", "2-5,4,9,false", "2-5,5,9,true", "0-5,0,0,false"})
  void omitsWhatLiesWhollyOutside(String span, long from, long until, boolean omitted) {
    assertThat(part(Described.film(), span).omits(Times.ofMicros(from), Times.ofMicros(until)))
        .isEqualTo(omitted);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
401x301                 | 400x300
4000x3000               | 1920x1440
3000x4000               | 1440x1920
400x300 800x600         | 800x600
300x400 400x300 400x300 | 532x400
100x400 200x200 400x100 | 400x400
400x300 300x400 300x400 | 400x532
""")
  void slidesGetTheShapeThatLeavesTheLeastToBars(String photos, String canvas) {
    List<ClipPart> slides =
        Described.words(photos).stream()
            .map(Described::size)
            .map(size -> part(Described.photo(size.width(), size.height()), "0-1"))
            .toList();

    assertThat(ClipPart.slideSize(slides)).contains(Described.size(canvas));
    assertThat(ClipPart.slideSize(List.of(slides.get(0), part(Described.film(), "0-")))).isEmpty();
  }

  @Test
  void aStreamCannotBeJoined() {
    assertThatThrownBy(
            () -> ClipPart.probe(InputSpec.stream(InputStream.nullInputStream()), Span.ALL, false))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("opened more than once");
  }
}
