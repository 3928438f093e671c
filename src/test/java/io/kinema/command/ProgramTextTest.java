package io.kinema.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.kinema.Media;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.RangeServer;
import io.kinema.testing.Reference;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The log and the listings, which programs parse, beside those of the ffmpeg program. */
class ProgramTextTest {
  @TempDir Path dir;

  private static Fork program(List<String> words) {
    return Fork.run(
        Stream.concat(Stream.of(Reference.path("ffmpeg")), words.stream()).toList(), Map.of());
  }

  private static String listing(String flags) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    Media.ffmpeg(flags).stdout(text).run();
    return text.toString(UTF_8);
  }

  private static String log(List<String> words) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    Throwable failure = catchThrowable(FfmpegCommand.of(words).stderr(text)::run);
    return text.toString(UTF_8) + (failure == null ? "" : failure.getMessage() + "\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-encoders",
        "-decoders",
        "-codecs",
        "-formats",
        "-muxers",
        "-demuxers",
        "-devices",
        "-filters",
        "-bsfs",
        "-protocols",
        "-pix_fmts",
        "-sample_fmts",
        "-layouts",
        "-h filter=overlay",
        "-h filter=anullsrc",
        "-h filter=split",
        "-h muxer=webm",
        "-h demuxer=wav"
      })
  void aListingIsTheProgramsOwn(String flags) {
    String wanted = program(Clips.words(flags)).text().replace("Exiting with exit code 0", "");
    if (!Reference.hasDesktopLibraries()) {
      // The program lists devices that it cannot open there. Kinema lists only its own lavfi.
      wanted =
          wanted.replaceAll(
              flags.equals("-devices")
                  ? "(?m)^ [D ][E ] (?!lavfi|=)\\S+ .*\n"
                  : "(?m)^ [D ][E ]d (?!lavfi)\\S+ .*\n",
              "");
    }
    assertThat(listing(flags).strip()).isEqualTo(wanted.strip());
  }

  @Test
  void theVersionIsParsedAlikeAndNamesKinema() {
    List<String> theirs = program(List.of("-version")).text().lines().toList();
    assertThat(listing("-version"))
        .startsWith(theirs.get(0).replaceFirst("Copyright.*", ""))
        .contains("Kinema")
        .contains(theirs.subList(2, 10));
    assertThat(Media.ffprobe("-help").asText().lines()).contains("-show_streams", "-print_format");
    assertThat(listing("-h encoder=aac"))
        .startsWith("Encoder aac [AAC")
        .contains("Supported sample formats: fltp", "  -aac_coder  ");
  }

  /** Figures of speed and size differ, as do addresses and the encoders' tags. */
  private static List<String> outline(String log) {
    return log.lines()
        .filter(
            line -> line.matches(".*(Input #|Output #|Duration:|Stream |silence_|video:|Lsize=).*"))
        .map(line -> line.replaceAll("0x\\p{XDigit}{8,}", "0x").strip())
        .map(
            line ->
                line.matches(".*(video:|Lsize=).*")
                    ? line.replaceAll(" *-?[\\d.]+(e\\+\\d+)?", "9")
                    : line)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-nostats -i {} -c:v mpeg4 -c:a copy -f mp4 {}",
        "-loglevel repeat+level+info -i {} -vn -af silencedetect=d=0.2 -f null {}",
        "-i {} -filter_complex [v:0]hflip[v] -map [v] -c:v ffv1 -f matroska {}",
        "-i {} -f lavfi -i sine=d=1 -map 1 -f wav {}"
      })
  void theLogHasTheProgramsLines(String line) {
    Path clip = Clips.flashAndBeep(dir.resolve("a.mkv"), 2, "-c:v mpeg4");
    List<String> words = Clips.words("-y -nostdin " + line, clip, dir.resolve("b"));
    assertThat(outline(log(words)))
        .hasSizeGreaterThan(7)
        .containsExactlyInAnyOrderElementsOf(outline(program(words).succeeded().err()));
  }

  @Test
  void anInputAloneIsDescribedWithoutItsSecrets() throws IOException {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 1);
    assertThat(log(Clips.words("-hide_banner -i {}", clip)))
        .isEqualTo(program(Clips.words("-hide_banner -i {}", clip)).err());
    try (RangeServer server = new RangeServer(dir, 0)) {
      assertThat(
              log(List.of("-i", server.fresh("a.mp4").toString().replace("//", "//me:hunter2@"))))
          .contains("Duration: 00:00:01")
          .doesNotContain("hunter2");
    }
  }

  @Test
  void aLayoutIsGuessedForTheLogAndForCopies() {
    Path sound = Clips.make(dir.resolve("a.wav"), "-f lavfi -i sine=d=1");
    assertThat(log(Clips.words("-i {} -c copy {}", sound, dir.resolve("b.mov"))))
        .doesNotContain("1 channels")
        .contains("44100 Hz, mono");
    assertThat(Reference.probe(dir.resolve("b.mov")))
        .containsEntry("streams.stream.0.channel_layout", "mono");
  }
}
