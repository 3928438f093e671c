package io.kinema.transcode.audit;

import static io.kinema.testing.Described.stream;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.format.MediaInfo;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.testing.Described;
import io.kinema.track.encode.AudioFit;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class AuditTest {
  private static final MediaInfo INPUT =
      Described.media(
          stream(Described.audio("aac", 48_000, 6), "language=eng"),
          stream(Described.subtitles(), "language=fra"),
          stream(Described.subtitles(), "language=deu"));
  private static final StreamPlan SOUND = copy(0);

  private static StreamPlan copy(int stream) {
    return StreamPlan.copy(Described.ref(INPUT, stream), "");
  }

  private static StreamPlan encoded(String filters) {
    return StreamPlan.encode(
        SOUND.origin(),
        StreamAction.Encode.of(SOUND.origin(), EncoderSpec.of("mp2"), filters)
            .withFit(() -> new AudioFit(Codec.encoder("mp2"), EncoderSettings.DEFAULT)),
        "");
  }

  private static Audit audit(String output, StreamPlan... streams) {
    return new Audit(2, Described.output(output, streams));
  }

  private static Audit inMemory(String format, String content, StreamPlan... streams) {
    OutputSpec output = OutputSpec.memory(format);
    output.result().set(content.getBytes(UTF_8));
    return new Audit(2, Described.output("o", streams).withOutput(output));
  }

  @Test
  void foreseesWhatTheContainerCannotHold() {
    assertThat(audit("o.avi", SOUND).foreseen())
        .map(Loss::reason)
        .containsExactly(Loss.Reason.LANGUAGE);
    assertThat(audit("o.mkv", SOUND).foreseen()).isEmpty();
    assertThat(
            new Audit(0, Described.output("o", SOUND).withOutput(OutputSpec.nowhere())).foreseen())
        .isEmpty();
  }

  @Test
  void foreseesWhatTheEncoderCannotTakeUnlessFiltersComeFirst() {
    assertThat(audit("o.mkv", encoded("")).foreseen())
        .singleElement()
        .asString()
        .startsWith("CHANNELS: The audio of 0:0 in o.mkv is mixed");
    assertThat(audit("o.mkv", encoded("anull")).foreseen()).isEmpty();
  }

  @Test
  void onlyCopiedFramesOfAStrictInputAreUnchecked() {
    Audit audit = audit("o.mkv", SOUND, copy(1), encoded(""));

    assertThat(audit.unchecked(List.of(SourceSpec.of(List.of(Described.input()))))).isEmpty();
    assertThat(audit.unchecked(List.of(SourceSpec.of(List.of(Described.input().withStrict(true))))))
        .singleElement()
        .extracting(Loss::source)
        .isEqualTo(Optional.of("0:0"));
  }

  @Test
  void anOutputThatIsGoneIsJudgedByItsContainer() {
    OutputPlan output =
        Described.output("o", SOUND)
            .withOutput(OutputSpec.stream(OutputStream.nullOutputStream(), "avi"));

    assertThat(new Audit(0, output).found(List.of(SOUND)))
        .map(Loss::reason)
        .containsExactly(Loss.Reason.LANGUAGE);
    assertThat(new Audit(0, output).found(List.of())).isEmpty();
  }

  @Test
  void anUnreadableFileIsDamagedUnlessItsFormatIsRaw() {
    assertThat(inMemory("matroska", "nothing", SOUND).found(List.of(SOUND)))
        .map(Loss::reason)
        .containsExactly(Loss.Reason.DAMAGE);
    assertThat(inMemory("s16le", "nothing", SOUND).found(List.of(SOUND)))
        .map(Loss::reason)
        .containsExactly(Loss.Reason.LANGUAGE);
  }

  @Test
  void aTrackThatHadNothingToWriteIsNotMissed() {
    Audit audit =
        inMemory("matroska", "1\n00:00:01,000 --> 00:00:02,000\nHello\n", copy(1), copy(2));

    assertThat(audit.found(List.of(copy(2)))).map(Loss::names).containsExactly(List.of("deu"));
    assertThat(audit.found(List.of(copy(1), copy(2))))
        .map(Loss::reason)
        .containsExactly(Loss.Reason.LANGUAGE, Loss.Reason.TRACK);
  }
}
