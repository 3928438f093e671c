package io.kinema.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.MediaIOException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  @TempDir Path dir;

  private static Outcome outcome(String input, Outcome.Status status, Optional<String> error) {
    return new Outcome(
        Path.of(input),
        status,
        error.isEmpty() ? Optional.of(Path.of("out")) : Optional.empty(),
        error,
        Duration.ofMillis(12),
        1,
        2);
  }

  @Test
  void eachOutcomeIsOneLine() throws IOException {
    Path file = dir.resolve("report.jsonl");
    try (Report report = new Report(file, "info")) {
      report.add(outcome("a", Outcome.Status.DONE, Optional.empty()), Map.of("info", 1));
      report.add(outcome("b", Outcome.Status.FAILED, Optional.of("x\ny")), Map.of());
    }
    assertThat(Files.readString(file))
        .isEqualTo(
            """
            {"input":"a","status":"done","output":"out","millis":12,"info":1}
            {"input":"b","status":"failed","millis":12,"error":"x\\ny"}
            """);
  }

  @Test
  void onlyWholeLinesOfTheSameJobCountAsDone() throws IOException {
    String earlier =
        """
        {"input":"\\u0061","status":"done","info":{"input":"b"}}
        {"input":"c","status":"failed","info":1}
        {"input":"d","status":"done","findings":{"info":1}}
        not JSON
        {"input":"e","status":"done","info":[\
        """;
    Path file = Files.writeString(dir.resolve("report.jsonl"), earlier);
    for (int run = 0; run < 2; run++) {
      try (Report report = new Report(file, "info")) {
        assertThat(Stream.of("a", "b", "c", "d", "e").filter(name -> report.has(Path.of(name))))
            .containsExactly("a");
      }
      assertThat(Files.readString(file)).isEqualTo(earlier + "\n");
    }
  }

  @Test
  void anEmptyReportStaysEmpty() throws IOException {
    Path file = Files.createFile(dir.resolve("report.jsonl"));
    new Report(file, "info").close();
    assertThat(file).isEmptyFile();
  }

  @Test
  void aFolderCannotBeAReport() {
    assertThatThrownBy(() -> new Report(dir, "info")).isInstanceOf(MediaIOException.class);
  }

  @Test
  void outcomesAndSummariesReadWell() {
    assertThat(outcome("a", Outcome.Status.SKIPPED, Optional.empty())).hasToString("1/2 skipped a");
    assertThat(outcome("a", Outcome.Status.FAILED, Optional.of("why")))
        .hasToString("1/2 failed why");
    assertThat(new Summary(1, 2, 3, Duration.ofMillis(4560)))
        .hasToString("1 done, 2 skipped, 3 failed, in 4.6 s");
  }
}
