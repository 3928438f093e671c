package io.kinema.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Loss;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LossesTest {
  private static Loss ofStream(String source, String message) {
    return Losses.ofStream(Loss.Reason.TAG, 0, source, message.formatted(source));
  }

  @Test
  void streamsThatLoseTheSameShareASentence() {
    assertThat(
            Losses.warnings(
                Stream.of("0:1", "0:2", "0:1", "[a]")
                    .map(source -> ofStream(source, "The audio of %s is mixed down"))
                    .toList()))
        .containsExactly("The audio of 0:1, 0:2 and [a] is mixed down");
  }

  @Test
  void thingsThatAreLostForOneCauseShareASentence() {
    assertThat(
            Losses.warnings(
                List.of(
                    Losses.ofOutput(Loss.Reason.TAG, 0, "o.avi lacks the tag a: no room"),
                    ofStream("0:1", "o.avi lacks the tag b of %s: no room"),
                    ofStream("0:2", "o.avi lacks the tag b of %s: no room"),
                    Losses.ofOutput(Loss.Reason.TAG, 0, "o.avi lacks the tag c: stale"),
                    Losses.ofOutput(Loss.Reason.FLAG, 0, "o.avi lacks the flag d: no room"))))
        .containsExactly(
            "o.avi lacks the tag a, and the tag b of 0:1 and 0:2: no room",
            "o.avi lacks the tag c: stale",
            "o.avi lacks the flag d: no room");
  }

  @Test
  void aLabelIsNotFoundInALongerOne() {
    assertThat(
            Losses.warnings(
                List.of(
                    Losses.ofStream(Loss.Reason.TAG, 0, "0:1", "All of 0:10"),
                    Losses.ofStream(Loss.Reason.TAG, 0, "0:2", "All of 0:20"))))
        .containsExactly("All of 0:10", "All of 0:20");
  }

  @Test
  void aLossKnowsWhereItBelongs() {
    assertThat(Losses.ofOutput(Loss.Reason.COVER, 2, "x"))
        .isEqualTo(
            new Loss(Loss.Reason.COVER, OptionalInt.of(2), Optional.empty(), List.of(), "x"));
    assertThat(Losses.ofStream(Loss.Reason.COVER, 2, "0:1", "x").source()).contains("0:1");
  }
}
