package io.kinema.transcode.planner;

import static io.kinema.testing.Described.tags;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.testing.Described;
import io.kinema.transcode.edit.Fill;
import io.kinema.transcode.edit.Volume;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The rules of {@link StaleTags}, on ten seconds of sound. */
class StaleTagsRulesTest {
  private static final String ALL = "title=a REPLAYGAIN_TRACK_GAIN=b comment-iTunSMPB-eng=c";
  private static final MediaInfo SONG =
      Described.media("mp3", 10, ALL, Described.stream(Described.audio(), ALL));
  private static final StreamRef SOUND = Described.ref(SONG, 0);
  private static final StreamPlan COPY = StreamPlan.copy(SOUND, "");
  private static final TranscodeSpec JOB = Described.job("o.mka");

  private final List<Loss> losses = new ArrayList<>();

  private static OutputPlan output(StreamPlan stream) {
    return Described.output("o.mka", stream).withTags(tags(ALL));
  }

  private static StreamPlan encoded(String filters) {
    return StreamPlan.encode(
        SOUND, StreamAction.Encode.of(SOUND, EncoderSpec.of("aac"), filters), "");
  }

  private static TranscodeSpec reading(UnaryOperator<SourceSpec> change) {
    return JOB.withSources(List.of(change.apply(JOB.sources().get(0))));
  }

  private OutputPlan clean(TranscodeSpec job, OutputPlan output) {
    return new StaleTags(job, List.of(SONG), job.targets().get(0), new EditPlan(job, List.of(SONG)))
        .remove(output, 4, losses);
  }

  static Stream<Arguments> jobs() {
    OutputPlan copied = output(COPY);
    return Stream.of(
        Arguments.of("copied", JOB, copied, ALL),
        Arguments.of(
            "read to its end", reading(source -> source.withDuration(10_000_000)), copied, ALL),
        Arguments.of("written to its end", JOB, copied.withDuration(10_000_000), ALL),
        Arguments.of("filled", JOB.withEdits(List.of(new Fill())), copied, ALL),
        Arguments.of("encoded", JOB, output(encoded("")), "title=a REPLAYGAIN_TRACK_GAIN=b"),
        Arguments.of("filtered", JOB, output(encoded("anull")), "title=a"),
        Arguments.of("edited", JOB.withEdits(List.of(new Volume(2))), copied, "title=a"),
        Arguments.of(
            "read in part", reading(source -> source.withDuration(9_999_999)), copied, "title=a"),
        Arguments.of("read late", reading(source -> source.withSeek(1)), copied, "title=a"),
        Arguments.of(
            "joined", reading(source -> source.withParts(List.of(Span.ALL))), copied, "title=a"),
        Arguments.of("written in part", JOB, copied.withDuration(9_999_999), "title=a"),
        Arguments.of("written late", JOB, copied.withStart(1), "title=a"),
        Arguments.of("shortest", JOB, copied.withShortest(true), "title=a"),
        Arguments.of("limited in size", JOB, copied.withSizeLimit(1), "title=a"),
        Arguments.of("limited in frames", JOB, output(COPY.withMostFrames(1)), "title=a"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("jobs")
  void gainsGoWhenTheSoundChangesAndCountsWhenItsEncodingDoes(
      String name, TranscodeSpec job, OutputPlan output, String left) {
    OutputPlan cleaned = clean(job, output);

    assertThat(cleaned.tags()).isEqualTo(tags(left));
    assertThat(cleaned.streams().get(0).tags()).isEqualTo(tags(left));
    assertThat(losses)
        .map(Loss::names)
        .isEqualTo(left.contains("GAIN") ? List.of() : List.of(List.of("REPLAYGAIN_TRACK_GAIN")));
  }

  @Test
  void whatTheUserSetStays() {
    Map<String, String> own = tags("REPLAYGAIN_TRACK_GAIN=mine");
    OutputPlan cleaned =
        clean(
            JOB.withTarget(JOB.targets().get(0).withTags(own)),
            output(COPY.withTags(own)).withTags(own).withStart(1));

    assertThat(cleaned.tags()).isEqualTo(own);
    assertThat(cleaned.streams().get(0).tags()).isEqualTo(own);
  }

  @Test
  void theGainOfAnotherInputsSoundGoes() {
    assertThat(clean(JOB, output(COPY).withTags(tags("title=other R128_ALBUM_GAIN=other"))).tags())
        .isEqualTo(tags("title=other"));
  }

  @Test
  void anOutputWithoutSoundIsLeftAlone() {
    OutputPlan silent = output(COPY.withType(MediaType.VIDEO)).withStart(1);

    assertThat(clean(JOB, silent)).isEqualTo(silent);
  }
}
