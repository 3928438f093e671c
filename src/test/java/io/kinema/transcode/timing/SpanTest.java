package io.kinema.transcode.timing;

import static io.kinema.testing.Described.spans;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.TimeRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpanTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
''         | ''      | 0-
0-         | 0-      | ''
5-8 1-3    | 1-3 5-8 | 0-1 3-5 8-
1-3 3-5    | 1-5     | 0-1 5-
1-3 4-5    | 1-3 4-5 | 0-1 3-4 5-
0-9 2-4    | 0-9     | 9-
2-2 4- 6-7 | 4-      | 0-4
""")
  void unitesAndComplements(String given, String union, String complement) {
    assertThat(Span.union(spans(given))).isEqualTo(spans(union));
    assertThat(Span.complement(spans(given))).isEqualTo(spans(complement));
  }

  @ParameterizedTest
  @CsvSource({"2,false", "3,true", "6,true", "7,false"})
  void holdsItsStartButNotItsEnd(long time, boolean inside) {
    assertThat(new Span(3, 7).contains(time)).isEqualTo(inside);
  }

  @Test
  void convertsRanges() {
    Span span = new Span(1_500_000, 4_000_000);

    assertThat(Span.of(TimeRange.ofSeconds(1.5, 4))).isEqualTo(span);
    assertThat(span.toRange()).isEqualTo(TimeRange.ofSeconds(1.5, 4));
    assertThat(span.length()).isEqualTo(2_500_000);
  }

  @Test
  void aRangeOfCenturiesIsOpenAndNotEmpty() {
    assertThat(Span.of(TimeRange.ofSeconds(4e9, 5e9)))
        .isEqualTo(new Span(Span.OPEN - 1, Span.OPEN));
    assertThat(Span.ALL.isOpen()).isTrue();
    assertThat(new Span(0, Span.OPEN - 1).isOpen()).isFalse();
  }
}
