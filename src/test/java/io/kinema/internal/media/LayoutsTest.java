package io.kinema.internal.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayoutsTest {
  @ParameterizedTest
  @CsvSource({"1,mono", "2,stereo", "6,5.1", "8,7.1", "13,13 channels"})
  void eachCountHasAUsualLayout(int channels, String layout) {
    assertThat(Layouts.standard(channels)).isEqualTo(layout);
    assertThat(Layouts.channels(layout)).isEqualTo(channels);
    assertThat(Layouts.specified(channels + " channels")).isEqualTo(layout);
  }

  @Test
  void aNamedLayoutStaysAsItIs() {
    assertThat(Layouts.specified("5.1(side)")).isEqualTo("5.1(side)");
    assertThat(Layouts.with("", Layouts::describe)).isEmpty();
    assertThat(Layouts.with("FL+FR", Layouts::describe)).isEqualTo("stereo");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Layouts.channels("sterio"))
        .withMessageStartingWith("'sterio' is no channel layout");
  }

  @ParameterizedTest
  @CsvSource({
    "5.1,'',5.1",
    "5.1(side),5.1 5.1(side),5.1(side)",
    "5.1(side),7.1 5.1 stereo,5.1",
    "3.0,stereo 7.1 5.1,5.1",
    "5.1,mono stereo,stereo"
  })
  void theNearestLayoutLosesNoChannelIfItCan(String layout, String candidates, String nearest) {
    assertThat(
            Layouts.nearest(
                layout, candidates.isEmpty() ? List.of() : List.of(candidates.split(" ", -1))))
        .isEqualTo(nearest);
  }
}
