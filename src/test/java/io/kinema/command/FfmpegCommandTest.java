package io.kinema.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.command.program.Flags;
import io.kinema.core.MediaException;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.FfmpegBuild;
import io.kinema.format.MediaInfo;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Reference;
import io.kinema.track.VideoReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FfmpegCommandTest {
  @TempDir static Path shared;
  private static Path clip;
  @TempDir Path dir;

  @BeforeAll
  static void makeClip() {
    clip = Clips.withSound(shared.resolve("a clip.mp4"), 3, "-ac 2");
  }

  /** Compares each frame's stream, time, size and checksum. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "-i {}",
        "-ss 1.1 -i {} -t 1",
        "-i {} -ss 0.5 -to 2 -r 10",
        "-sseof -1 -i {} -r 60 -an",
        "-i {} -vf scale=64:-2,setpts=2*PTS -fps_mode cfr -ar 22050 -ac 1",
        "-i {} -filter_complex [0:v]split[a][b];[a][b]vstack[v] -map [v] -map 0:a -c:a copy",
        "-itsoffset 1 -i {} -map 0 -map -0:a -c copy",
        "-r 5 -i {} -frames:v 9 -s qcif -pix_fmt gray -an",
        "-display_rotation 90 -display_hflip -i {} -an -t 0.2",
        "-display_rotation 180 -display_vflip -i {} -an -t 0.2",
        "-stream_loop 1 -i {} -an -sws_flags neighbor -s 96x32"
      })
  void givesTheFramesOfTheProgram(String line) {
    ByteArrayOutputStream mine = new ByteArrayOutputStream();
    FfmpegCommand.of(Clips.words(line + " -f framecrc -", clip)).stdout(mine).run();
    assertThat(frames(mine.toByteArray()))
        .isNotEmpty()
        .isEqualTo(frames(Reference.run(line + " -f framecrc -", clip)));
  }

  private static List<String> frames(byte[] listing) {
    return new String(listing, UTF_8)
        .lines()
        .filter(row -> !row.startsWith("#"))
        .map(row -> row.split(", *", -1))
        .map(row -> row[0] + " " + row[2] + " " + row[4] + " " + row[5])
        .sorted()
        .toList();
  }

  @Test
  void aLineIsSplitAsAShellWould() {
    Media.ffmpeg(
            "ffmpeg -i '"
                + clip
                + "' \\\n -metadata \"title=it's \\\"so\\\"\" -vf select=lt\\(n\\\\,5\\) -an "
                + dir.resolve("b.mp4"))
        .run();
    assertThat(Media.probe(dir.resolve("b.mp4")).tag("title")).contains("it's \"so\"");
    assertThat(Clips.codecs(dir.resolve("b.mp4"))).containsExactly("h264");
    assertThat(Clips.numbers(dir.resolve("b.mp4"))).isEqualTo(Clips.upTo(5));
    assertThatThrownBy(() -> Media.ffmpeg("-i a.mp4 -f mp3 - | mpv -"))
        .hasMessageContaining("shell syntax");
  }

  @Test
  void javaStreamsStandInForPipes() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    Media.ffmpeg(
            "-i pipe:0 -af volumedetect -benchmark -progress pipe:2 -vstats_file "
                + dir.resolve("stats")
                + " -f matroska -")
        .stdin(new ByteArrayInputStream(Files.readAllBytes(clip)))
        .stdout(out)
        .stderr(log)
        .run();
    assertThat(Clips.numbers(Input.of(out.toByteArray()))).isEqualTo(Clips.upTo(75));
    assertThat(log.toString(UTF_8))
        .contains("max_volume: -2", "bench: utime=", "frame=75\n", "progress=end", "speed=");
    assertThat(Files.readAllLines(dir.resolve("stats"))).hasSize(75);
  }

  @Test
  void theLogLevelAndListingsAreObeyed() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    FfmpegCommand.of(Clips.words("-v error -i {} -af volumedetect -f null -", clip))
        .stderr(text)
        .run();
    assertThat(text.size()).isZero();
    Stream.of("-encoders", "-formats", "-filters", "-h muxer=mp4")
        .forEach(flag -> Media.ffmpeg(flag).stdout(text).run());
    assertThat(text.toString(UTF_8)).contains("libopus", "matroska", "overlay", "-movflags");
  }

  @Test
  void oldFlagsWorkAsTheirModernEquals() {
    Path out =
        Clips.make(
            dir.resolve("b.mkv"),
            "-i {} -croptop 32 -padleft 8 -padcolor 0000FF -intra -me zero -title Song -author Someone -alang eng -map_meta_data 0:0 -vol 512 -vcodec mpeg4 -qscale 2",
            clip);
    MediaInfo info = Media.probe(out);
    assertThat(info.video().orElseThrow().size()).isEqualTo(Size.of(200, 32));
    assertThat(List.of(info.tag("title"), info.tag("artist"), info.streams().get(1).language()))
        .extracting(Optional::orElseThrow)
        .containsExactly("Song", "Someone", "eng");
    Compare.assertColor(Media.thumbnail(out).asImage(), 0.01, 0.5, 0x0000ff, 10);
    try (VideoReader video = Media.video(out)) {
      assertThat(video.stream().allMatch(VideoFrame::isKeyFrame)).isTrue();
    }
    Media.thumbnail(clip).to(dir.resolve("still.jpg"));
    assertThat(
            Clips.numbers(
                Clips.make(
                    dir.resolve("c.mp4"), "-loop_input -i {} -t 1", dir.resolve("still.jpg"))))
        .hasSize(25);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-sameq | -q:v",
        "-newaudio | -map",
        "-vhook x | -vf",
        "-vcodek h264 | 'vcodec'",
        "-map 0:s | matches no stream",
        "-re | is for an input",
        "-vf hflip -c copy | filtered and copied",
        "-ss 2 -to 1 | -to must be after",
        "-c:v aac | takes audio",
        "-fps_mode often | cfr"
      })
  void mistakesGetTodaysWay(String flags, String hint) {
    assertThatThrownBy(() -> Clips.make(dir.resolve("b.mkv"), "-i {} " + flags, clip))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(hint);
    assertThat(Clips.filesIn(dir)).isEmpty();
  }

  @Test
  void noFlagIsIgnoredSilently() {
    assertThat(
            Clips.ffmpeg(
                    "-hwaccel auto -i {} -c copy -movflags +faststart -b:v 1M -s 64x64 {}",
                    clip,
                    dir.resolve("b.mkv"))
                .warnings())
        .extracting(warning -> warning.split(" ", -1)[0])
        .containsExactly("-movflags", "-b:v", "-s");
    assertThatThrownBy(() -> Clips.ffmpeg("-i {} {} -an", clip, dir.resolve("c.mkv")))
        .hasMessageContaining("after the last file");
    assertThatThrownBy(
            () -> Media.ffmpeg("-n", "-i", clip.toString(), dir.resolve("b.mkv").toString()).run())
        .hasMessageContaining("exists");
  }

  @Test
  void x264ComesWithTheGplBuildAndIsNamedWithout() {
    if (FfmpegBuild.current().license().startsWith("GPL")) {
      assertThat(
              Clips.ffmpeg("-i {} -crf 30 -preset fast {}", clip, dir.resolve("b.mp4"))
                  .plan()
                  .steps()
                  .get(0)
                  .codec())
          .isEqualTo("libx264");
      assertThat(Clips.numbers(dir.resolve("b.mp4"))).isEqualTo(Clips.upTo(75));
    } else {
      assertThatThrownBy(() -> Clips.make(dir.resolve("b.mp4"), "-i {} -c:v libx264", clip))
          .isInstanceOf(UnsupportedMediaException.class)
          .hasMessageContaining("ffmpeg-platform-gpl");
    }
  }

  @Property(seed = "4", tries = 600, shrinking = ShrinkingMode.OFF)
  void anyArgumentsGiveAJobOrAClearError(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    List<String> flags = new ArrayList<>(Flags.names());
    flags.addAll(new TreeSet<>(Flags.SYNONYMS.keySet()));
    flags.addAll(List.of("b", "g", "movflags", "nonsense", "crf", "threads", "sws_flags"));
    // These would write files, repeat for ever or wait.
    flags.removeIf(
        flag ->
            flag.matches(
                "progress|vstats.*|sdp_file|pass.*|stream_loop|re|readrate.*|itsoffset|itsscale|timelimit"));
    List<String> values =
        List.of(
            "0",
            "1",
            "-1",
            "2",
            "0.1",
            "999999999999",
            "",
            "copy",
            "0:v",
            "0:a:0",
            "[x]",
            "hflip",
            "anull",
            "mpeg4",
            "aac",
            "a=b",
            "64x48",
            "4:3",
            "pal-vcd",
            "gray",
            "stereo",
            "s16",
            "nan",
            ":",
            "é");
    List<String> specifiers = List.of("", "", "", "", "", ":v", ":a", ":0", ":s:v", ":x");
    List<String> line = new ArrayList<>();
    Consumer<String> place =
        where -> {
          for (int left = random.nextInt(3); left > 0; left--) {
            List<String> likely =
                flags.stream()
                    .filter(
                        flag ->
                            random.nextInt(30) == 0
                                || Flags.find(flag)
                                    .map(known -> known.where().matches("g|.*" + where + ".*"))
                                    .orElse(where.equals("o")))
                    .toList();
            String flag = likely.get(random.nextInt(likely.size()));
            line.add("-" + flag + specifiers.get(random.nextInt(specifiers.size())));
            if (Flags.find(flag)
                .map(Flags.Flag::takesValue)
                .orElse(Flags.SYNONYMS.getOrDefault(flag, "%").contains("%"))) {
              line.add(values.get(random.nextInt(values.size())));
            }
          }
        };
    place.accept("i");
    line.addAll(List.of("-f", "lavfi", "-i", "testsrc2=s=32x32:d=0.2[out0];sine=d=0.2[out1]"));
    place.accept("o");
    line.addAll(List.of("-f", "matroska", "-"));
    try {
      assertThat(
              FfmpegCommand.of(line).stdout(OutputStream.nullOutputStream()).run().plan().steps())
          .isNotEmpty();
    } catch (MediaException | IllegalArgumentException e) {
      assertThat(e)
          .as("%s", line)
          .isNotInstanceOf(NumberFormatException.class)
          .message()
          .hasSizeGreaterThan(12);
    } catch (RuntimeException e) {
      throw new AssertionError(line.toString(), e);
    }
  }

  @Test
  void aRateFactorGivesWayToAHighestRate() throws IOException {
    String noise = "-f lavfi -i testsrc2=s=320x240:d=4,noise=alls=20:allf=t -crf 23";
    Path capped = Clips.make(dir.resolve("capped.mp4"), noise + " -maxrate 400k -bufsize 400k");
    assertThat(Files.size(capped) * 8 / 4).isBetween(100_000L, 520_000L);
    assertThat(Clips.times(capped)).hasSize(100);
    assertThat(Files.size(Clips.make(dir.resolve("free.mp4"), noise)))
        .isGreaterThan(2 * Files.size(capped));
  }

  @Test
  void whatCannotBeObeyedIsSaid() {
    String source = "-f lavfi -i testsrc2=s=32x32:d=0.2 ";
    assertThat(
            Clips.ffmpeg(
                    source + "-c:v libopenh264 -q:v 2 -pix_fmt yuv444p {}", dir.resolve("said.mp4"))
                .warnings())
        .anyMatch(warning -> warning.startsWith("-q"))
        .anyMatch(warning -> warning.contains("cannot write yuv444p"));
    assertThatThrownBy(() -> Clips.ffmpeg(source + "-vf scale=16:16,subtitles=a.srt -f null -"))
        .hasMessageContaining("lacks libass");
    assertThatThrownBy(() -> Clips.ffmpeg(source + "-ss 9 -frames:v 1 {}", dir.resolve("late.jpg")))
        .hasMessageContaining("not one frame");
  }
}
