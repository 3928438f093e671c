package io.kinema.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.format.MediaInfo;
import io.kinema.testing.Clips;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the commands in this process, which is much quicker than a JVM for each. */
class MainTest {
  @TempDir static Path media;
  @TempDir Path dir;

  private record Ran(int code, String out, String err) {}

  @BeforeAll
  static void makeMedia() {
    Clips.withSound(media.resolve("a.mp4"), 1);
    Clips.make(media.resolve("b.png"), "-f lavfi -i testsrc2=s=64x48 -frames 1");
  }

  /** In the line, {@code IN} is the folder of the media and {@code OUT} an empty one. */
  private Ran run(String line) {
    String[] words =
        Stream.of(line.split(" ", -1))
            .map(
                word ->
                    word.replaceFirst("^IN", Matcher.quoteReplacement(media.toString()))
                        .replaceFirst("^OUT", Matcher.quoteReplacement(dir.toString())))
            .toArray(String[]::new);
    PrintStream realOut = System.out;
    PrintStream realErr = System.err;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    System.setOut(new PrintStream(out, true, UTF_8));
    System.setErr(new PrintStream(err, true, UTF_8));
    try {
      return new Ran(Main.execute(words), out.toString(UTF_8), err.toString(UTF_8));
    } finally {
      System.setOut(realOut);
      System.setErr(realErr);
    }
  }

  private String output(String line) {
    Ran ran = run(line);
    assertThat(ran.code).as(ran.err).isZero();
    return ran.out;
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          thumbnail IN/a.mp4 -o OUT/t.png --at 50% --size 32x32 --fill --fast => t.png => 32x32
          thumbnail IN/a.mp4 -o OUT/t --format jpeg --at 0.5 --size 32x32 --pad --background red --quality 50 -y => t => 32x32
          thumbnail IN/b.png -o OUT/t.png --size x24 --strict --timeout 9 --follow-references --charset UTF-8 => t.png => 32x24
          sheet IN/a.mp4 -o OUT/s.png --grid 2x1 --tile-width 100 --no-times --fast => s.png => 212x41
          storyboard IN/a.mp4 -o OUT/b.vtt --every 0.25 --format png --fast -y => b-1.png => 640x53
          preview IN/a.mp4 -o OUT/p.gif --from 0 --duration 0.4 --size 96x => p.gif => 96x32
          waveform IN/a.mp4 -o OUT/w.png --size 80x20 --color red --background white -y => w.png => 80x20
          convert IN/a.mp4 -o OUT/c.mkv --size 96x --fps 5 --video-bitrate 100k --audio none --rotate 180 => c.mkv => 96x32
          convert IN/b.png IN/b.png -o OUT/c.mp4 --photo-time 0.2 --quality 50 => c.mp4 => 64x48
          batch thumbnail IN -o OUT --size 32x32 --fill -j 1 --untrusted => a.mp4.jpg => 32x32
          batch convert IN/a.mp4 -o OUT --format mkv --size 96x --quality 50 -y => a.mp4.mkv => 96x32
          """)
  void aJobWritesItsFile(String line, String file, String size) {
    output(line);
    assertThat(Media.probe(dir.resolve(file)).video().orElseThrow().size()).hasToString(size);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          probe IN/a.mp4 => h264
          probe IN/a.mp4 --json => "codec_name": "aac"
          analyze IN/a.mp4 --scenes --scene-threshold 0.9 --json => "scenes": [
          analyze IN/a.mp4 --loudness => LUFS
          waveform IN/a.mp4 --peaks 2 => [0.
          convert IN/a.mp4 -o OUT/c.webm --plan --video vp8 --audio-bitrate 32k --until 0.5 => libvpx
          batch probe IN --report OUT/r.jsonl => 2 done, 0 skipped, 0 failed
          batch analyze IN/a.mp4 -o OUT => 1 done
          ladder --help => --rendition=LINES[:BITS]
          list => Codecs:
          list formats matroska => Muxer matroska
          list filters overlay => #1: overlay (video)
          list demuxers wav => Demuxer wav
          list bsfs noise => Bit stream filter noise
          list sample_fmts => fltp     32
          --version => FFmpeg 8
          classpath => javacpp
          """)
  void dataIsPrinted(String line, String part) {
    assertThat(output(line)).contains(part);
  }

  @Test
  void tagsAndChaptersAreSetInACopyOrInPlace() {
    output(
        "tag IN/a.mp4 title=One --chapter 0.5=B --chapter 0=A --no-tags --no-covers -o OUT/t.mp4 -y");
    output("tag OUT/t.mp4 artist=Two --cover IN/b.png");
    MediaInfo info = Media.probe(dir.resolve("t.mp4"));
    assertThat(info.tags()).containsEntry("title", "One").containsEntry("artist", "Two");
    assertThat(info.coverArt()).isPresent();
    assertThat(info.chapters())
        .extracting(chapter -> chapter.end().toMillis())
        .containsExactly(500L, 1000L);
  }

  @Test
  void aLadderIsPublished() {
    output("ladder IN/a.mp4 -o OUT/m.m3u8 --rendition 32p:100k,64 --segment 1 -y");
    // The lines are those of a 16:9 box, which this 3:1 clip is fitted into.
    assertThat(dir.resolve("m.m3u8")).content(UTF_8).contains("58x18", "114x38");
  }

  @Test
  void aBatchTakesAListAndFailsIfAFileDoes() throws IOException {
    Files.writeString(
        dir.resolve("list"), " " + media.resolve("a.mp4") + " \n\n" + dir.resolve("gone.mp4"));
    Ran ran = run("batch probe --list OUT/list -o OUT");
    assertThat(ran.code).isEqualTo(1);
    assertThat(ran.out).startsWith("1 done, 0 skipped, 1 failed");
    assertThat(ran.err).startsWith("kinema: 1 of the files failed; ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          probe OUT/gone.mp4 => 1 => no such file
          prob => 2 => There is no command 'prob'; did you mean 'probe'; see kinema --help
          --nothing => 2 => Unknown option: '--nothing'; see kinema --help
          sheet a => 2 => ; see kinema sheet --help
          list codec => 2 => There is no list 'codec'
          thumbnail a -o - => 2 => Standard output needs --format
          thumbnail a -o b.jpg --fill --size 9x => 2 => with both sides in --size
          convert a -o b.mp4 --until 1 --duration 1 => 2 => Give --until or --duration, not both
          convert a -o b.mp4 --photo-time 1,2 => 2 => one for each of the 1 files
          storyboard a -o b.vtt --tiles 1 --every 1 => 2 => Give --tiles or --every, not both
          waveform a => 2 => Give either --output or --peaks
          ladder a -o b.mpd --rendition hd => 2 => 'hd' is no rendition
          tag a => 2 => Name a tag
          tag IN/a.mp4 --chapter 9=A => 2 => A chapter starts from 0 to 00:00:01
          batch probe a => 2 => Give --output or --report
          batch convert -o OUT => 2 => Name a folder, files or a --list
          batch probe a -o OUT --fast => 2 => are for thumbnails
          batch ladder a -o OUT --max-size 1M => 2 => --max-size is for convert
          """)
  void aFailureIsOneLineAndAnExitCode(String line, int code, String part) {
    Ran ran = run(line);
    assertThat(ran.code).isEqualTo(code);
    assertThat(ran.out).isEmpty();
    assertThat(ran.err).startsWith("kinema: ").contains(part).hasLineCount(1);
  }
}
