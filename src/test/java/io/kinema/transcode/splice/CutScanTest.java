package io.kinema.transcode.splice;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.internal.io.InputSpec;
import io.kinema.testing.Clips;
import io.kinema.testing.Described;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The clip has a frame every 100 ms, and key frames at 0, 5 and 10 of its 15 seconds. */
class CutScanTest {
  private static SourceSpec source;
  private static StreamRef video;

  @BeforeAll
  static void makeClip(@TempDir Path folder) {
    Path clip =
        Clips.make(
            folder.resolve("clip.mkv"),
            "-f lavfi -i color=s=32x32:r=10:d=15 -c:v mpeg4 -g 50 -bf 0");
    source = SourceSpec.of(List.of(InputSpec.file(clip)));
    video = Described.ref(Media.probe(clip), 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
0     | 15000 | false | 150 | copy 0-15000
4000  | 11000 | false | 70  | encode 4000-5000, copy 5000-10000, encode 10000-11000
4999  | 10001 | false | 50  | copy 5000-10000
4998  | 10002 | false | 52  | encode 4900-5000, copy 5000-10000, encode 10000-10100
5000  | 9900  | false | 49  | encode 5000-9900
10000 | 20000 | false | 50  | copy 10000-15000
200   | 10000 | false | 98  | encode 200-5000, copy 5000-10000
200   | 10000 | true  | 98  | encode 200-3000, encode 3000-5000, copy 5000-10000
300   | 10000 | true  | 97  | encode 300-5000, copy 5000-10000
""")
  void copiesWholeGroupsAndEncodesTheEdges(
      long from, long until, boolean halves, int frames, String expected) throws CutScan.Unfit {
    Job job = Described.job("out.mkv").withSources(List.of(source)).toJob();
    CutScan scan = new CutScan(job, source, video, new Span(1000 * from, 1000 * until));
    List<Splice.Part> parts = scan.parts(7, halves);

    assertThat(scan.count()).isEqualTo(frames);
    assertThat(parts).map(Splice.Part::shift).containsOnly(7L);
    assertThat(parts.stream().map(CutScanTest::describe).collect(Collectors.joining(", ")))
        .isEqualTo(expected);
  }

  private static String describe(Splice.Part part) {
    return "%s %s-%s"
        .formatted(
            part instanceof Splice.Copied ? "copy" : "encode",
            part.span().start() / 1000,
            part.span().end() / 1000);
  }
}
