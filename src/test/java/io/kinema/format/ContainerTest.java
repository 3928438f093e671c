package io.kinema.format;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.codec.VideoInfo;
import io.kinema.core.Disposition;
import io.kinema.core.MediaIOException;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.Packet;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContainerTest {
  @TempDir Path dir;

  private static void remux(Input input, Muxer.Builder target, boolean finish) {
    try (Demuxer demuxer = Demuxer.open(input)) {
      demuxer
          .info()
          .streams()
          .forEach(
              stream ->
                  target.stream(
                      stream.parameters(),
                      Map.of("language", "fra"),
                      Set.of(Disposition.FORCED),
                      0x200 + stream.index()));
      try (Muxer muxer = target.open()) {
        for (Packet packet : demuxer) {
          muxer.write(packet.streamIndex(), packet);
        }
        if (finish) {
          muxer.finish();
        }
      }
    }
  }

  @Test
  void tagsChaptersDispositionsAndAttachmentsAreWritten() {
    Path file = dir.resolve("b.mkv");
    try (Demuxer demuxer = Demuxer.open(Input.of(Clips.withSound(dir.resolve("a.mp4"), 2)));
        Muxer muxer =
            Muxer.to(Output.of(file)).stream(demuxer.info().streams().get(0)).stream(
                    demuxer.info().streams().get(1).parameters(),
                    Map.of("language", "fra"),
                    Set.of(Disposition.FORCED),
                    0)
                .attachment("note.txt", "text/plain", new byte[] {1, 2, 3})
                .tag("title", "Añejo \"日本\"")
                .chapter(Chapter.of("One", Duration.ZERO, ofSeconds(1)))
                .open()) {
      for (Packet packet : demuxer) {
        muxer.write(packet.streamIndex(), packet);
      }
      muxer.finish();
    }
    MediaInfo info = Media.probe(file);
    assertThat(info.tag("title")).contains("Añejo \"日本\"");
    assertThat(info.chapters())
        .extracting(chapter -> chapter.title().orElseThrow())
        .containsExactly("One");
    assertThat(info.select("a:m:language:fra"))
        .singleElement()
        .satisfies(stream -> assertThat(stream.dispositions()).contains(Disposition.FORCED));
    assertThat(info.select("t").get(0).parameters().extradata()).containsExactly(1, 2, 3);
    assertThat(info.toJson())
        .contains(
            "\"title\": \"Añejo \\\"日本\\\"\"", "\"sample_rate\": \"48000\"", "\"width\": 192");
    assertThat(Clips.numbers(file)).isEqualTo(Clips.upTo(50));
  }

  @Test
  void programsAndIdsSelectStreams() {
    remux(
        Input.of(Clips.withSound(dir.resolve("a.mp4"), 1)),
        Muxer.to(Output.of(dir.resolve("b.ts")))
            .program(new Program(7, List.of(0), Map.of()))
            .program(new Program(9, List.of(1), Map.of())),
        true);
    MediaInfo info = Media.probe(dir.resolve("b.ts"));
    assertThat(info.select("p:9")).extracting(StreamInfo::codec).containsExactly("aac");
    assertThat(info.select("#0x200")).extracting(StreamInfo::codec).containsExactly("h264");
  }

  @Test
  void anUnfinishedFileLeavesTheOldOne() throws IOException {
    Path source = Clips.withSound(dir.resolve("a.mp4"), 1);
    Path old = Files.writeString(dir.resolve("b.mkv"), "old");
    assertThatThrownBy(() -> remux(Input.of(source), Muxer.to(Output.of(old)), true))
        .isInstanceOf(MediaIOException.class)
        .hasMessageContaining("overwrite()");
    remux(Input.of(source), Muxer.to(Output.of(old).overwrite()), false);
    assertThat(old).hasContent("old");
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4", "b.mkv");
  }

  @Test
  void seekingLandsOnTheKeyFrameBefore() {
    try (Demuxer demuxer = Demuxer.open(Input.of(Clips.withSound(dir.resolve("a.mp4"), 2)))) {
      demuxer.select(0);
      demuxer.seek(ofMillis(1300));
      Packet packet = demuxer.read().orElseThrow();
      assertThat(packet.isKeyFrame()).isTrue();
      assertThat(packet.pts().orElseThrow() * packet.timeBase().toDouble())
          .isCloseTo(1.2, within(1e-6));
    }
  }

  @Test
  void anOptionThatNothingTakesIsAnError() {
    Path file = Clips.withSound(dir.resolve("a.mp4"), 1);
    assertThatThrownBy(() -> Media.probe(Input.of(file).option("ignore_editlst", "1")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("'ignore_editlist'");
    assertThatThrownBy(
            () ->
                remux(
                    Input.of(file),
                    Muxer.to(Output.of(dir.resolve("b.mp4")).option("movflag", "+faststart")),
                    true))
        .hasMessageContaining("'movflags'");
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4");
  }

  @Test
  void probeTellsWhatAPlayerShows() {
    Path plain =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i testsrc2=s=720x576:r=ntsc:d=0.2,setsar=64/45,setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc=smpte2084 -c:v vp9 -pix_fmt yuv420p10le -cpu-used 8");
    VideoInfo video =
        Media.probe(Clips.make(dir.resolve("b.mp4"), "-display_rotation -90 -i {} -c copy", plain))
            .video()
            .orElseThrow();
    assertThat(video.displaySize()).isEqualTo(Size.of(576, 1024));
    assertThat(video.orientation()).isEqualTo(Orientation.TURN_90);
    assertThat(video.frameRate()).contains(Rational.of(30000, 1001));
    assertThat(video.color().transfer()).contains("smpte2084");
    assertThat(video.hdr()).isPresent();
  }

  @Test
  void anInputOpensNothingButItself() throws IOException {
    Clips.make(
        dir.resolve("list.m3u8"),
        "-i {} -c copy -hls_time 1 -hls_list_size 0",
        Clips.withSound(dir.resolve("a.mp4"), 2));
    Files.writeString(dir.resolve("script.mp4"), "ffconcat version 1.0\nfile a.mp4\n");
    for (String name : List.of("list.m3u8", "script.mp4")) {
      Path file = dir.resolve(name);
      for (Input input : List.of(Input.of(file), Input.of(Files.readAllBytes(file)))) {
        assertThatThrownBy(() -> Media.probe(input))
            .isInstanceOf(UnsupportedMediaException.class)
            .hasMessageContaining("followReferences()");
      }
      assertThat(Clips.numbers(Input.of(file).followReferences())).isEqualTo(Clips.upTo(50));
    }
  }
}
