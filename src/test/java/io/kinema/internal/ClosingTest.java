package io.kinema.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClosingTest {
  private final List<String> closed = new ArrayList<>();

  private AutoCloseable failing(String name) {
    return () -> {
      closed.add(name);
      throw new IllegalStateException(name);
    };
  }

  @Test
  void closesAllAndThrowsTheFirstFailure() {
    assertThatThrownBy(() -> Closing.all(failing("a"), null, failing("b")))
        .hasMessage("a")
        .hasSuppressedException(new IllegalStateException("b"));
    assertThat(closed).containsExactly("a", "b");
  }

  @Test
  void closesOnlyOnFailure() {
    assertThat(Closing.onFailure(failing("a"), () -> 1)).isOne();
    assertThatThrownBy(() -> Closing.runOrClose(failing("b"), () -> Closing.all(failing("work"))))
        .hasMessage("work")
        .hasSuppressedException(new IllegalStateException("b"));
    assertThat(closed).containsExactly("work", "b");
  }

  @Test
  void closesWhatAnOwnerNeverGot() {
    List<AutoCloseable> items = List.of(failing("a"), () -> closed.add("b"));

    assertThatThrownBy(() -> Closing.handOver(items, item -> Closing.all(item))).hasMessage("a");
    assertThat(closed).containsExactly("a", "b");
  }
}
