package io.kinema.transcode;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.InvalidMediaException;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import io.kinema.testing.Required;
import io.kinema.worker.WorkerPool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlaylistTest {
  @TempDir Path dir;

  @Test
  void aKeyIsNamedWhereItEndsUp() {
    Path list = dir.resolve("new/deep/out.m3u8");
    Media.convert(Clips.withSound(dir.resolve("a.mp4"), 1))
        .to(Output.of(list).option("hls_enc", "1"));
    assertThat(list).content().contains("URI=\"out.m3u8.key\"").doesNotContain(".kinema");
    assertThat(Clips.filesIn(list.getParent()))
        .containsExactly("out.m3u8", "out.m3u8.key", "out0.ts");
  }

  @Test
  void aTransportStreamsSoundIsCopiedAsItIs() {
    Path file = Clips.withSound(dir.resolve("a.ts"), 1, "-c:v h264 -c:a aac");
    Media.convert(file).to(dir.resolve("hls/index.m3u8"));
    Media.convert(file).to(Output.of(dir.resolve("b.mkv")).live());
    Media.convert(file).to(dir.resolve("dash/index.mpd"));
    String packets = "-i {} -map 0:a -c copy -f data -";
    assertThat(Reference.run(packets, dir.resolve("hls/index0.ts")))
        .isEqualTo(Reference.run(packets, file));
    assertThat(Reference.run("-i {} -vn -f s16le -", dir.resolve("b.mkv")))
        .isEqualTo(Reference.run("-i {} -vn -f s16le -", file));
    assertThat(dir.resolve("dash/index.mpd")).content().contains("mp4a.40.2", "avc1.");
  }

  @Test
  void aLivePlaylistOfAFileListsAllItsSegments() throws IOException {
    Path list = dir.resolve("live/out.m3u8");
    Media.convert(Clips.withSound(dir.resolve("a.mp4"), 16)).to(Output.of(list).live());
    assertThat(Files.readAllLines(list)).contains("out0.ts", "out7.ts", "#EXT-X-ENDLIST");
  }

  @Test
  void outputsOfManyFilesMakeTheirFolderButNotWhenTheyFail() {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 1);
    assertThatThrownBy(
            () -> Media.convert(clip).from(ofSeconds(5)).to(dir.resolve("none/index.m3u8")))
        .isInstanceOf(InvalidMediaException.class);
    Media.convert(clip).to(Output.sequence(dir.resolve("frames/%04d.png")));
    Media.convert(clip).to(dir.resolve("dash/index.mpd"));
    Media.convert(clip).to(Output.segments(dir.resolve("parts/%d.mp4"), ofSeconds(1)));
    Media.storyboard(clip).to(dir.resolve("board/a.vtt"));
    try (WorkerPool pool = WorkerPool.builder().start()) {
      pool.convert(Input.of(clip)).to(dir.resolve("hls/index.m3u8"));
    }
    assertThat(Clips.filesIn(dir))
        .containsExactly("a.mp4", "board", "dash", "frames", "hls", "parts");
    assertThat(Clips.filesIn(dir.resolve("frames"))).hasSize(25);
    assertThat(Clips.numbers(Input.of(dir.resolve("hls/index.m3u8")).followReferences()))
        .isEqualTo(Clips.upTo(25));
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "ts"})
  void hevcIsNamedAsPlayersNeedIt(String kind) {
    Path file = dir.resolve("a." + kind);
    Fork.run(
            Stream.concat(
                    Stream.of(Required.program("ffmpeg")),
                    Clips.words(
                        "-v error -f lavfi -i testsrc2=s=320x180:d=1 -pix_fmt yuv420p10le -c:v libx265 {}",
                        file)
                        .stream())
                .toList(),
            Map.of())
        .succeeded();
    Conversion copy = Media.convert(file).video(Encoding.copy());
    copy.to(dir.resolve("b.mp4"));
    copy.to(dir.resolve("dash/b.mpd"));
    assertThat(Reference.probe(dir.resolve("b.mp4")))
        .containsEntry("streams.stream.0.codec_tag_string", "hvc1");
    assertThat(Clips.times(dir.resolve("b.mp4"))).hasSize(25);
    assertThat(dir.resolve("dash/b.mpd")).content().contains("codecs=\"hvc1.2.4.L60.90\"");
    assertThat(Media.convert(file).plan(dir.resolve("c.mp4")).steps().get(0).reason())
        .isEqualTo("not every player takes hevc in mp4");
  }
}
