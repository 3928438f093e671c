package io.kinema.format.demux;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Limits;
import io.kinema.internal.Natives;
import io.kinema.internal.io.InputSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InputOptionsTest {
  private static final InputSpec FILE = InputSpec.file(Path.of("a.mp4"));
  private static final Map<String, String> TLS = Map.of("tls_verify", "1");

  @BeforeAll
  static void load() {
    Natives.load();
  }

  private static Map<String, String> of(InputSpec input) {
    return InputOptions.of(input, Map.of(), false);
  }

  @Test
  void eachSettingAddsItsOptions() {
    assertThat(of(FILE))
        .containsEntry("scan_all_pmts", "1")
        .doesNotContainKeys("enable_drefs", "analyzeduration", "reconnect", "format_whitelist");
    assertThat(of(FILE.withLimits(Limits.defaults().withStreams(7).withFormats("mov"))))
        .containsEntry("max_streams", "7")
        .containsEntry("format_whitelist", "mov");
    assertThat(of(FILE.withFollowReferences(true))).containsEntry("enable_drefs", "1");
    assertThat(of(FILE.withLowLatency(true))).containsEntry("analyzeduration", "300000");
  }

  @ParameterizedTest
  @CsvSource({"500,1", "10000,11", "9999000,256"})
  void reconnectingWaitsALittleLongerThanAsked(long millis, String seconds) {
    assertThat(of(FILE.withReconnectFor(Duration.ofMillis(millis))))
        .containsEntry("reconnect_delay_max", seconds)
        .containsEntry("reconnect_delay_total_max", seconds);
  }

  @Test
  void theUsersOptionsOverrideTheDefaults() {
    assertThat(
            of(
                FILE.withDefaults(Map.of("scan_all_pmts", "0", "probesize", "1"))
                    .withOptions(Map.of("probesize", "2"))))
        .containsEntry("scan_all_pmts", "0")
        .containsEntry("probesize", "2");
  }

  @Test
  void dashAndVerifiedTlsExcludeEachOther() {
    Map<String, String> other = InputOptions.of(FILE, TLS, false);
    assertThat(other).containsEntry("tls_verify", "1");
    assertThat(other.get("format_whitelist").split(",", -1))
        .contains("hls", "mp4")
        .doesNotContain("dash");
    Map<String, String> dash = InputOptions.of(FILE, TLS, true);
    assertThat(dash.get("protocol_blacklist")).endsWith("https,tls");
    assertThat(dash).doesNotContainKey("format_whitelist");
  }
}
