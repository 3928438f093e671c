package io.kinema.track.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeekPolicyTest {
  /** The demuxer lands too late for any aim after {@code lastGood}. Times are seconds. */
  @ParameterizedTest
  @CsvSource({
    "100,100,true,100",
    "100,99,true,100 99",
    "100,90,true,100 99 95 79",
    "100,-1,false,100 99 95 79 15",
    "1,-1,false,1",
    "0,0,false,''"
  })
  void eachAttemptAimsFurtherBack(long time, long lastGood, boolean landed, String aims) {
    List<String> tried = new ArrayList<>();
    assertThat(
            SeekPolicy.seekBefore(
                time,
                0,
                1,
                aim -> {
                  tried.add(Long.toString(aim));
                  return aim <= lastGood ? SeekPolicy.Landing.IN_TIME : SeekPolicy.Landing.TOO_LATE;
                }))
        .isEqualTo(landed);
    assertThat(String.join(" ", tried)).isEqualTo(aims);
  }
}
