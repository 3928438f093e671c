package io.kinema.transcode.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.testing.Described;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The source has ten seconds of picture and sound, in a million bytes. */
class OutputCheckTest {
  private static final MediaInfo FILM = Described.film();
  private static final StreamRef PICTURE = Described.ref(FILM, 0);
  private static final StreamPlan SOUND = StreamPlan.copy(Described.ref(FILM, 1), "");

  private SourceSpec source = SourceSpec.of(List.of(Described.input()));
  private OutputPlan output = Described.output("o.mkv").withOutput(OutputSpec.memory("matroska"));

  private static StreamPlan encoded(String options, String filters, boolean shrinks) {
    return StreamPlan.encode(
        PICTURE,
        StreamAction.Encode.of(
                PICTURE, EncoderSpec.of("mpeg4").withOptions(Described.tags(options)), filters)
            .withShrinks(shrinks),
        "");
  }

  private static WrittenStream written(StreamPlan plan, long bytes, long millis) {
    return new WrittenStream(plan, 1, bytes, new Span(0, 1000 * millis), false, Map.of());
  }

  private List<String> check(boolean stopped, WrittenStream... streams) {
    JobPlan plan =
        JobPlan.EMPTY.withOutputs(
            List.of(output.withStreams(Stream.of(streams).map(WrittenStream::plan).toList())));
    Job job = Described.job("o.mkv").withSources(List.of(source)).toJob();
    return new OutputCheck(0, List.of(streams), job, plan, List.of(FILM))
        .losses(stopped).stream().map(Loss::toString).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
b=80k        | 114999 | 0
b=80k        | 115001 | 1
b=80k        | 85000  | 0
b=80k        | 84999  | 1
b=80k crf=20 | 1000   | 0
maxrate=80k  | 1000   | 0
maxrate=80k  | 115001 | 1
b=0          | 1000   | 0
''           | 1000   | 0
""")
  void aBitRateMayBeMissedByFifteenPercent(String options, long bytes, int losses) {
    assertThat(check(false, written(encoded(options, "", false), bytes, 10_000))).hasSize(losses);
  }

  @Test
  void saysByHowMuchABitRateIsMissed() {
    assertThat(check(false, written(encoded("b=80k", "", false), 200_000, 10_000)))
        .containsExactly(
            "BIT_RATE: The video of 0:0 in memory has a bit rate of 160 kbit/s, not the 80 asked for: mpeg4 came no nearer on this content");
  }

  @ParameterizedTest
  @CsvSource({"true,600000,0,0", "true,600001,0,1", "true,1,1000001,1", "false,600001,0,0"})
  void aShrunkVideoMustNotGrow(boolean shrinks, long bytes, int whole, int losses) {
    output.output().result().set(new byte[whole]);

    assertThat(
            check(
                false,
                written(encoded("", "", shrinks), bytes, 10_000),
                written(SOUND, 400_000, 10_000)))
        .hasSize(losses)
        .allMatch(loss -> loss.startsWith("FILE_SIZE"));
  }

  /** Half a second and a fiftieth may be missing. Settings are seconds. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
''       | 9300
seek=5   | 4400
read=5   | 4400
offset=5 | 14200
start=5  | 4400
limit=5  | 4400
""")
  void aStreamMayEndALittleEarly(String setting, long earliest) {
    Map<String, String> given = Described.tags(setting);
    ToLongFunction<String> time =
        key -> given.containsKey(key) ? 1_000_000 * Long.parseLong(given.get(key)) : Times.NONE;
    source =
        source
            .withSeek(time.applyAsLong("seek"))
            .withDuration(time.applyAsLong("read"))
            .withOffset(Math.max(0, time.applyAsLong("offset")));
    output = output.withStart(time.applyAsLong("start")).withDuration(time.applyAsLong("limit"));

    assertThat(check(false, written(SOUND, 1, earliest))).isEmpty();
    assertThat(check(false, written(SOUND, 1, 99_000))).isEmpty();
    assertThat(check(false, written(SOUND, 1, earliest - 1)))
        .singleElement()
        .asString()
        .startsWith("DURATION: The audio of 0:1 in memory ends at 00:00:");
  }

  @Test
  void anEarlyEndThatWasAskedForIsNoLoss() {
    WrittenStream brief = written(SOUND, 1, 1000);

    assertThat(check(true, brief)).isEmpty();
    assertThat(check(false, written(SOUND.withMostFrames(5), 1, 1000))).isEmpty();
    output = output.withShortest(true);
    assertThat(check(false, brief)).isEmpty();
    output = output.withShortest(false).withOutput(OutputSpec.nowhere());
    assertThat(check(false, brief)).isEmpty();
  }

  @Test
  void reportsAFullOutputAndWhatTheStagesNoticed() {
    Span time = new Span(0, 2_000_000);

    assertThat(
            check(
                false,
                new WrittenStream(SOUND, 1, 1, time, true, Map.of(Loss.Reason.TIMING, "jumps"))))
        .containsExactly(
            "TIMING: The audio of 0:1 in memory jumps",
            "DURATION: The audio of 0:1 in memory ends at 00:00:02.000, where the size limit is reached");
    assertThat(check(false, new WrittenStream(SOUND, 0, 0, time, true, Map.of()))).isEmpty();
  }

  @Test
  void aFilterThatChangesTheLengthLeavesTheRestBehind() {
    WrittenStream faster = written(encoded("", "setpts=PTS/2", false), 1, 5000);

    assertThat(check(false, faster)).isEmpty();
    output = output.withChapters(List.of(Chapter.of("a", Duration.ZERO, Duration.ofSeconds(1))));
    assertThat(check(false, faster, written(SOUND, 1, 10_000)))
        .containsExactly(
            "TIMING: The video of 0:0 in memory is filtered from 00:00:10.000 to 00:00:05.000 long, and these keep their old times: audio 0:1, chapters");
  }

  @Test
  void subtitlesAreLeftBehindButNotOtherFilteredStreams() {
    WrittenStream faster = written(encoded("", "setpts=PTS/2", false), 1, 5000);

    assertThat(check(false, faster, faster)).isEmpty();
    assertThat(check(false, faster, written(SOUND.withType(MediaType.SUBTITLE), 1, 1)))
        .singleElement()
        .asString()
        .endsWith("keep their old times: subtitle 0:1");
  }

  @Test
  void anUnfilteredEncodingThatIsShortHasEndedEarly() {
    assertThat(check(false, written(encoded("", "", false), 1, 5000)))
        .singleElement()
        .asString()
        .startsWith("DURATION");
  }

  @Test
  void aLoopHasNoLengthToMeet() {
    source = source.withLoops(1);

    assertThat(check(false, written(encoded("", "null", false), 1, 5000), written(SOUND, 1, 5000)))
        .isEmpty();
  }
}
