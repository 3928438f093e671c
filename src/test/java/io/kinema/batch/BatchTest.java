package io.kinema.batch;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BatchTest {
  @TempDir Path dir;
  private Path inputs;

  @BeforeEach
  void makeFolder() throws IOException {
    inputs = Files.createDirectories(dir.resolve("in/trip")).getParent();
    Files.copy(Clips.withSound(inputs.resolve("a.mp4"), 2), inputs.resolve("trip/b \"2\".mp4"));
    Files.writeString(inputs.resolve("broken.mp4"), "not a video");
  }

  @Test
  void goesOnPastBadFilesAndSkipsWhatIsDone() throws IOException {
    List<Outcome> outcomes = new ArrayList<>();
    Batch batch = Media.batch(inputs).report(dir.resolve("report.jsonl")).onProgress(outcomes::add);
    assertThat(batch.thumbnails(inputs, ImageFormat.PNG, job -> job.at(ofSeconds(1))).toString())
        .startsWith("2 done, 0 skipped, 1 failed");
    assertThat(Clips.numbers(inputs.resolve("trip/b \"2\".mp4.png"))).containsExactly(25);
    assertThat(outcomes).extracting(Outcome::finished).containsExactly(1, 2, 3);
    Files.delete(inputs.resolve("a.mp4.png"));
    assertThat(batch.thumbnails(inputs, ImageFormat.PNG, job -> job).toString())
        .startsWith("1 done, 1 skipped, 1 failed");
    assertThat(Files.readAllLines(dir.resolve("report.jsonl")))
        .hasSize(6)
        .anyMatch(line -> line.contains("b \\\"2\\\".mp4\",\"status\":\"skipped\""))
        .anyMatch(
            line ->
                line.contains("it is a text file")
                    && line.endsWith("\"exception\":\"InvalidMediaException\"}"));
  }

  @Test
  void aProbeRunResumesFromATornReport() throws IOException {
    Path report = dir.resolve("report.jsonl");
    Batch batch =
        Batch.of(List.of(inputs.resolve("a.mp4"), inputs.resolve("trip/b \"2\".mp4")))
            .report(report);
    assertThat(batch.probe().done()).isEqualTo(2);
    Files.write(report, Arrays.copyOf(Files.readAllBytes(report), (int) Files.size(report) - 40));
    assertThat(batch.probe().toString()).startsWith("1 done, 1 skipped");
    assertThat(Files.readAllLines(report))
        .hasSize(4)
        .first()
        .asString()
        .contains("\"codec_name\": \"h264\"");
  }

  /** The lines are as version 1 of the report has them. */
  @Test
  void aReportOfTheFirstVersionIsResumed() throws IOException {
    List<Path> files =
        Stream.of("done \"1\"\t.mp4", "torn.mp4", "failed.mp4", "thumbnail.mp4")
            .map(dir::resolve)
            .toList();
    for (Path file : files) {
      Files.copy(inputs.resolve("a.mp4"), file);
    }
    Path report =
        Files.writeString(
            dir.resolve("report.jsonl"),
"""
{"input":"DIR/done \\"1\\"\\t.mp4","status":"done","millis":9,"info":{"streams": [{"index": 0,"tags": {"title": "}"}}],"chapters": [],"format": {"filename": "x","tags": {"encoder": "Lavf62.3.100"}}}}
{"input":"DIR/failed.mp4","status":"failed","millis":1,"error":"Cannot open: it is empty","exception":"InvalidMediaException"}
{"input":"DIR/thumbnail.mp4","status":"done","output":"DIR/thumbnail.mp4.jpg","millis":20}
{"input":"DIR/torn.mp4","status":"done","millis":9,"info":{"streams": [],"format": {"tags": {"encoder": "Lavf62.3.100"}}}"""
                .replace("DIR", dir.toString()));
    Map<Path, Outcome.Status> outcomes = new HashMap<>();
    Batch.of(files)
        .report(report)
        .onProgress(outcome -> outcomes.put(outcome.input(), outcome.status()))
        .probe();
    assertThat(files.stream().map(outcomes::get))
        .containsExactly(
            Outcome.Status.SKIPPED, Outcome.Status.DONE, Outcome.Status.DONE, Outcome.Status.DONE);
    assertThat(Batch.of(files).report(report).probe().skipped()).isEqualTo(4);
  }

  @Test
  void aProbeOfAFileWithoutTagsIsNotRepeated() {
    Batch batch =
        Batch.of(List.of(Clips.make(dir.resolve("bare.wav"), "-f lavfi -i sine=d=0.1 -bitexact")))
            .report(dir.resolve("report.jsonl"));
    assertThat(batch.probe().done()).isEqualTo(1);
    assertThat(batch.probe().skipped()).isEqualTo(1);
  }

  @Test
  void theCommandConvertsInWorkers() {
    Fork run =
        Fork.kinema(
            "batch",
            "convert",
            inputs,
            "-o",
            dir.resolve("out"),
            "--format",
            "webm",
            "--workers",
            "--size",
            "96x96");
    assertThat(run.text()).startsWith("2 done, 0 skipped, 1 failed");
    assertThat(run.exit()).isEqualTo(1);
    assertThat(Clips.numbers(dir.resolve("out/a.mp4.webm"))).isEqualTo(Clips.upTo(50));
    assertThat(Clips.filesIn(dir.resolve("out")))
        .containsExactly("a.mp4.webm", "report.jsonl", "trip");
  }

  @Test
  void jobsEmitFlightRecorderEvents() throws IOException {
    try (Recording recording = new Recording()) {
      recording.enable("io.kinema.Job");
      recording.start();
      Media.batch(inputs).thumbnails(dir.resolve("out"), ImageFormat.JPEG, job -> job);
      recording.dump(dir.resolve("events.jfr"));
    }
    assertThat(RecordingFile.readAllEvents(dir.resolve("events.jfr")))
        .extracting(
            event ->
                event.getString("kind")
                    + " "
                    + Path.of(event.getString("input")).getFileName()
                    + " "
                    + event.getString("failure"))
        .containsExactlyInAnyOrder(
            "thumbnail a.mp4 ",
            "thumbnail b \"2\".mp4 ",
            "thumbnail broken.mp4 InvalidMediaException");
  }

  @Test
  void anOutputNeverReplacesAnotherInput() throws IOException {
    Path first = Clips.numbered(dir.resolve("a.jpg"), 1, "25", "");
    Path second = Files.copy(first, dir.resolve("a.jpg.jpg"));
    Summary summary =
        Batch.of(List.of(first, second))
            .overwrite()
            .thumbnails(dir, ImageFormat.JPEG, job -> job.fit(8, 8));
    assertThat(summary.failed()).isEqualTo(1);
    assertThat(second).hasSameBinaryContentAs(first);
  }
}
