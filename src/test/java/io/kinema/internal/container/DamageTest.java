package io.kinema.internal.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.InvalidMediaException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DamageTest {
  @Test
  void keepsFiftyReportsAndCountsTheRest() {
    Damage damage = new Damage(false);
    IntStream.range(0, 50).forEach(number -> damage.report("report " + number));
    damage.report("report 0");

    assertThat(damage.reports()).hasSize(50);

    damage.report("one more");

    assertThat(damage.reports()).hasSize(51).endsWith("report 49", "\u2026 and 1 more");
  }

  @Test
  void aStrictInputFailsAtTheFirst() {
    assertThatThrownBy(() -> new Damage(true).report("Cut"))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessage("Cut (the input is strict)");
  }
}
