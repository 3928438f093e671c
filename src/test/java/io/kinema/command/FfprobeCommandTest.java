package io.kinema.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.kinema.Media;
import io.kinema.core.MediaException;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import io.kinema.testing.Required;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each report is compared with the ffprobe program's, to the byte. */
class FfprobeCommandTest {
  /** The side data of a frame whose fields are left out, as the manual says. */
  private static final String ONLY_NAMED =
      "(?s)(side_data_type=(Dolby Vision Metadata|HDR Dynamic Metadata[^\n]*|Film grain parameters|SMPTE 12-1 timecode)\n).*?(?=\\[/SIDE_DATA])";

  @TempDir static Path dir;

  @BeforeAll
  static void make() throws IOException {
    Path base = Clips.withSound(dir.resolve("a.mp4"), 2, "-metadata:s:a language=fra");
    Path chapters =
        Files.writeString(
            dir.resolve("tags.txt"),
            ";FFMETADATA1\ntitle=a,b|\"c\" $d\\\\ é\\\nnext\nmy-key=1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=15\ntitle=One\n");
    Path cues =
        Files.writeString(
            dir.resolve("a.srt"), "\uFEFF1\r\n00:00:00,500 --> 00:00:01,000\r\nHello\r\n");
    Clips.make(
        dir.resolve("a.mkv"),
        "-display_rotation 90 -i {} -i {} -i {} -map 0 -map 2 -map_metadata 1 -c copy",
        base,
        chapters,
        cues);
    Clips.make(dir.resolve("a.ts"), "-i {} -c:v mpeg2video -bf 2 -c:a ac3", base);
    Files.write(
        dir.resolve("a.avif"),
        Files.readAllBytes(
            Clips.make(dir.resolve("one.avif"), "-i {} -frames:v 1 -cpu-used 8", base)));
  }

  private static void assertSame(List<String> words) {
    assertThat(FfprobeCommand.of(words).asText())
        .as("%s", words)
        .isNotEmpty()
        .isEqualTo(Reference.ffprobe(words).succeeded().text());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "default",
        "json",
        "json=c=1",
        "csv",
        "csv=p=0:s=x",
        "compact",
        "compact=nk=1:e=none",
        "flat",
        "flat=s=_:h=0",
        "default=nw=1:nokey=1"
      })
  void everySectionHasTheProgramsLayout(String layout) {
    for (String name : List.of("a.mkv", "a.ts")) {
      // After packets, the program's compact text runs a program's streams together, which is not
      // copied.
      for (String sections :
          List.of(
              "-show_format -show_streams -show_chapters -show_programs",
              "-show_streams -show_packets -show_frames -read_intervals %+0.7")) {
        assertSame(Clips.words(sections + " -of {} {}", layout, dir.resolve(name)));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-show_entries format=duration -of default=noprint_wrappers=1:nokey=1",
        "-select_streams v:0 -show_entries stream=width,height -of csv=s=x:p=0",
        "-show_entries stream=index,codec_name:stream_tags=LANGUAGE:stream_side_data=rotation -print_format json",
        "-count_frames -count_packets -show_entries stream=nb_read_frames,nb_read_packets:stream_disposition=default -of compact",
        "-select_streams v -skip_frame nokey -show_entries frame=pts_time,pict_type -of csv",
        "-read_intervals 1%+#3,+0.3%1.9 -show_entries packet=pts_time,flags -of flat",
        "-show_packets -show_format -show_entries packet=pts_time:format_tags=title -of csv",
        "-show_entries format_tags:chapter=end_time -sexagesimal -probesize 50000"
      })
  void entriesStreamsAndIntervalsAreChosenAlike(String flags) {
    for (String name : List.of("a.mp4", "a.mkv", "a.ts")) {
      assertSame(Clips.words("-i {} " + flags, dir.resolve(name)));
    }
  }

  @Test
  void picturesAndSubtitleFilesAreReadAsTheyAre() {
    for (String name : List.of("a.avif", "a.srt")) {
      assertSame(Clips.words("-show_streams -show_frames -show_format " + dir.resolve(name)));
    }
  }

  @Test
  void soAreFilterSources() {
    Required.that(Reference.hasDesktopLibraries(), "libpulse0, libasound2 and libxcb-shm0");
    assertSame(
        Clips.words("-show_streams -show_frames -show_format -f lavfi testsrc2=d=0.1,signalstats"));
  }

  @Test
  void standardInputIsRead() throws IOException {
    assertThat(
            Media.ffprobe("ffprobe -show_entries stream=codec_name -of csv=p=0 -")
                .stdin(new ByteArrayInputStream(Files.readAllBytes(dir.resolve("a.mp4"))))
                .asText())
        .isEqualTo("h264\naac\n");
  }

  @Test
  void aFailureIsReportedAndThrown() throws IOException {
    for (Path file :
        List.of(
            dir.resolve("none.mp4"),
            Files.writeString(dir.resolve("junk.mp4"), "junk".repeat(99)))) {
      ByteArrayOutputStream report = new ByteArrayOutputStream();
      List<String> words = Clips.words("-show_error -show_format -of json {}", file);
      assertThatThrownBy(FfprobeCommand.of(words).stdout(report)::run)
          .isInstanceOf(MediaException.class);
      assertThat(report.toString(UTF_8)).isEqualTo(Reference.ffprobe(words).text());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-pretty a, not supported",
    "-show_stream a, show_streams",
    "-of xml a, json",
    "-of csv=q=1 a, no option",
    "-show_entries streem=index a, stream",
    "-read_intervals x a, x",
    "-show_format, one input",
    "a b, second"
  })
  void aMistakeIsNamedBeforeAnythingIsOpened(String line, String words) {
    assertThatThrownBy(Media.ffprobe(line)::run)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(words);
  }

  @Test
  void aProbesJsonHasTheSameFields() {
    for (String name : List.of("a.mp4", "a.mkv")) {
      Function<String, List<String>> lines =
          json -> json.lines().map(line -> line.strip().replaceFirst(",$", "")).toList();
      List<String> wanted =
          lines.apply(
              Media.ffprobe(
                      Clips.words(
                              "-show_streams -show_entries format=probe_score -of json {}",
                              dir.resolve(name))
                          .toArray(String[]::new))
                  .asText());
      assertThat(wanted)
          .contains("\"is_avc\": \"true\"", "\"coded_width\": 192", "\"probe_score\": 100");
      assertThat(lines.apply(Media.probe(dir.resolve(name)).toJson()))
          .containsAll(
              wanted.stream().filter(line -> line.matches("\"\\w+\": [^\\[{].*")).toList());
    }
  }

  @Test
  @EnabledIfSystemProperty(
      named = "kinema.media",
      matches = ".+",
      disabledReason = "needs -Dkinema.media=FOLDER")
  void realFilesGetTheProgramsReport() throws IOException {
    SoftAssertions all = new SoftAssertions();
    try (Stream<Path> files = Files.list(Path.of(System.getProperty("kinema.media")))) {
      for (Path file : files.sorted().toList()) {
        List<String> words =
            Clips.words(
                "-show_error -show_format -show_streams -show_chapters -show_programs -show_packets -show_frames -read_intervals %+#12 {}",
                file);
        ByteArrayOutputStream report = new ByteArrayOutputStream();
        Throwable failure = catchThrowable(FfprobeCommand.of(words).stdout(report)::run);
        Fork program = Reference.ffprobe(words);
        all.assertThat(failure == null).as("%s opens", file).isEqualTo(program.exit() == 0);
        all.assertThat(report.toString(UTF_8))
            .as("%s", file)
            .isEqualTo(program.text().replaceAll(ONLY_NAMED, "$1"));
      }
    }
    all.assertAll();
  }
}
