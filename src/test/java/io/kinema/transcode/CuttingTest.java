package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.InvalidMediaException;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.track.SubtitleReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cuts, offsets and loops keep every stream in its place. */
class CuttingTest {
  @TempDir Path dir;

  private Path withLongCue(String flags) throws IOException {
    Path cues =
        Files.writeString(
            dir.resolve("a.srt"),
            "1\n00:00:01,000 --> 00:00:09,000\nlong\n\n2\n00:00:10,000 --> 00:00:11,000\nshort\n");
    return Clips.make(
        dir.resolve("a.mkv"),
        "-f lavfi -i {} -i {} -g 10 " + flags,
        Clips.numberedSource(300, "25"),
        cues);
  }

  private static List<String> cues(Path file) {
    try (SubtitleReader reader = Media.subtitles(file)) {
      return reader.readAll().stream()
          .map(
              cue ->
                  cue.start().toMillis()
                      + "-"
                      + cue.end().orElseThrow().toMillis()
                      + " "
                      + cue.text())
          .toList();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCueThatIsOnScreenAtTheStartIsKept(boolean copied) throws IOException {
    Path out = dir.resolve("b.mkv");
    Media.convert(withLongCue(""))
        .from(ofSeconds(6))
        .subtitles(copied ? Encoding.copy() : Encoding.auto())
        .to(out);
    assertThat(cues(out)).containsExactly("0-3000 long", "4000-5000 short");
    assertThat(Clips.numbers(out)).isEqualTo(Clips.range(150, 300));
    assertThat(Clips.seconds(out)).isCloseTo(6, within(0.01));
  }

  @Test
  void aCopiedCueBeforeTheStartDelaysNothing() throws IOException {
    Path out = dir.resolve("b.mkv");
    Media.convert(withLongCue("-g 300")).from(ofMillis(9600)).subtitles(Encoding.copy()).to(out);
    assertThat(cues(out)).containsExactly("400-1400 short");
    assertThat(Media.probe(out).startTime()).isZero();
  }

  @Test
  void theShortestStreamShortensACue() throws IOException {
    Path out = dir.resolve("b.mkv");
    Transcode.from(Input.of(withLongCue("")), Input.generated("sine=d=5"))
        .to(Target.of(Output.of(out)).audio(Encoding.of("flac")).shortest())
        .run();
    assertThat(cues(out)).containsExactly("1000-5000 long");
  }

  @Test
  void anEmptyShortestStreamDoesNotLeaveAnEndlessOneRunning() {
    Path sound = Clips.make(dir.resolve("a.wav"), "-f lavfi -i sine=d=1");
    Transcode job =
        Transcode.from(
                Source.of(Input.generated("color=s=32x32")),
                Source.of(Input.of(sound)).from(ofSeconds(9)))
            .to(Target.of(Output.of(dir.resolve("b.mp4"))).shortest());
    assertThatThrownBy(job::run)
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("audio of 1:0 is empty");
    assertThat(Clips.filesIn(dir)).containsExactly("a.wav");
  }

  @Test
  void subtitlesLoopByThemselves() throws IOException {
    Path out = dir.resolve("b.srt");
    Transcode.from(Source.of(Input.of(withLongCue(""))).loop(2))
        .to(Target.of(Output.of(out)))
        .run();
    assertThat(cues(out))
        .containsExactly(
            "1000-9000 long", "10000-11000 short", "13000-21000 long", "22000-23000 short");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "webm", "mkv"})
  void aNegativeOffsetDropsTheStart(String extension) {
    Path out = dir.resolve("b." + extension);
    Transcode.from(
            Source.of(Input.of(Clips.withSound(dir.resolve("a.mp4"), 3))).offset(ofSeconds(-1)))
        .to(Target.of(Output.of(out)))
        .run();
    assertThat(Clips.numbers(out)).isEqualTo(Clips.range(25, 75));
    assertThat(Clips.seconds(out)).isCloseTo(2, within(0.06));
  }

  @ParameterizedTest
  @ValueSource(strings = {"wav", "flac", "avi"})
  void aDelayIsSilenceWhereTheContainerHasNoClock(String extension) {
    Path out = dir.resolve("b." + extension);
    Path tone = Clips.make(dir.resolve("a.wav"), "-f lavfi -i aevalsrc=0.8*sin(6000*t):d=1");
    Transcode.from(Source.of(Input.of(tone)).offset(ofSeconds(2)))
        .to(Target.of(Output.of(out)))
        .run();
    assertThat(Clips.beeps(out))
        .singleElement()
        .satisfies(start -> assertThat(start).isCloseTo(2, within(0.03)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"mkv", "ts", "mov"})
  void whatAnEditListHidesStaysHidden(String extension) {
    Path cut =
        Clips.make(
            dir.resolve("cut.mp4"),
            "-ss 1.6 -i {} -c copy",
            Clips.numbered(dir.resolve("a.mp4"), 75, "25", "-g 25"));
    Path out = dir.resolve("b." + extension);
    Media.convert(cut).to(out);
    assertThat(Clips.numbers(out)).isEqualTo(Clips.range(40, 75));
  }

  @Test
  void copyingFromPastTheEndIsAnError() {
    Conversion job =
        Media.convert(Clips.withSound(dir.resolve("a.mp4"), 1))
            .from(ofSeconds(30))
            .video(Encoding.copy());
    assertThatThrownBy(() -> job.to(dir.resolve("b.mp4")))
        .hasMessageContaining("ends before the start time");
  }

  @Test
  void anUnstatedLengthDoesNotBoundACopy() {
    Path file =
        Clips.make(
            dir.resolve("a.mp3"),
            "-f lavfi -i anoisesrc=d=2,apad=whole_dur=30 -q:a 2 -write_xing 0");
    assertThat(Clips.seconds(file)).isCloseTo(30, within(0.2));
    Media.convert(file).from(ofSeconds(20)).audio(Encoding.copy()).to(dir.resolve("b.mka"));
    assertThat(Clips.seconds(dir.resolve("b.mka"))).isCloseTo(10, within(0.2));
  }
}
