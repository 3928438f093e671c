package io.kinema.core.access;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Loss;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LossTableTest {
  private static final List<Loss> LOSSES = List.of(new Loss(Loss.Reason.TAG, "gone"));

  @Test
  void equalListsKeepTheirOwnLosses() {
    List<String> lossy = LossTable.register(List.of(), LOSSES);
    List<String> whole = LossTable.register(List.of(), List.of());

    assertThat(LossTable.find(lossy)).contains(LOSSES);
    assertThat(LossTable.find(whole)).contains(List.of());
    assertThat(LossTable.find(List.of())).isEmpty();
  }

  @Test
  void onlyARegisteredListStaysItself() {
    List<String> given = new ArrayList<>(List.of("a"));
    List<String> registered = LossTable.register(given, LOSSES);
    List<String> copy = LossTable.copyOf(given);
    given.clear();

    assertThat(LossTable.copyOf(registered)).isSameAs(registered);
    assertThat(registered).containsExactly("a").isUnmodifiable();
    assertThat(copy).containsExactly("a").isUnmodifiable();
    assertThat(LossTable.find(copy)).isEmpty();
  }
}
