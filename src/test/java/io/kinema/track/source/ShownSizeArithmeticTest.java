package io.kinema.track.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Size;
import io.kinema.internal.media.Parameters;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShownSizeArithmeticTest {
  private static ShownSize shown(boolean covers, Size... boxes) {
    return new ShownSize(List.of(boxes), covers, false, false);
  }

  @ParameterizedTest
  @CsvSource({
    "false,400,200,100,50",
    "false,200,400,50,100",
    "true,400,200,200,100",
    "true,200,400,100,200"
  })
  void aPictureFitsOrCoversItsBox(
      boolean covers, int width, int height, int scaledWidth, int scaledHeight) {
    assertThat(shown(covers).scaled(Size.of(width, height), Size.of(100, 100)))
        .isEqualTo(Size.of(scaledWidth, scaledHeight));
  }

  @Test
  void theFactorIsTheLeastOverAllBoxesAndRotations() {
    Parameters stream = Parameters.BLANK.withWidth(4000).withHeight(2000);
    assertThat(ShownSize.NONE.factor(stream)).isEqualTo(1);
    assertThat(shown(false, Size.of(100, 100)).factor(stream)).isEqualTo(40);
    assertThat(shown(true, Size.of(100, 100)).factor(stream)).isEqualTo(20);
    assertThat(shown(false, Size.of(100, 400)).factor(stream)).isEqualTo(20);
    assertThat(shown(false, Size.of(100, 100), Size.of(500, 500)).factor(stream)).isEqualTo(8);
  }

  @ParameterizedTest
  @CsvSource({"200,100,true", "100,50,true", "98,49,false", "200,120,false"})
  void aCopyServesIfItGivesTheSameSizeWithoutEnlarging(int width, int height, boolean serves) {
    assertThat(shown(true, Size.of(50, 50)).isServedBy(Size.of(width, height), Size.of(4000, 2000)))
        .isEqualTo(serves);
    assertThat(ShownSize.NONE.isServedBy(Size.of(width, height), Size.of(4000, 2000))).isFalse();
  }
}
