package io.kinema.command.probe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.kinema.internal.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadIntervalTest {
  private static final long NONE = Times.NONE;
  private static final long ALL = Long.MAX_VALUE;

  @Test
  void eachEndIsATimeAnOffsetOrAbsent() {
    assertThat(ReadInterval.parse("%")).isEqualTo(new ReadInterval(NONE, false, NONE, false, ALL));
    assertThat(ReadInterval.parse("1:00"))
        .isEqualTo(new ReadInterval(60_000_000, false, NONE, false, ALL));
    assertThat(ReadInterval.parse("+1%2"))
        .isEqualTo(new ReadInterval(1_000_000, true, 2_000_000, false, ALL));
    assertThat(ReadInterval.parse("1%+0.5"))
        .isEqualTo(new ReadInterval(1_000_000, false, 500_000, true, ALL));
    assertThat(ReadInterval.parse("%+#42"))
        .isEqualTo(new ReadInterval(NONE, false, NONE, true, 42));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "soon", "%#4", "%+#"})
  void anythingElseIsRefused(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> ReadInterval.parse(text));
  }
}
