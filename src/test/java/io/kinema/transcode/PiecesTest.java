package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import io.kinema.testing.Required;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PiecesTest {
  @TempDir Path dir;

  private static Input convert(SplitConversion job, Piece piece) {
    Output memory = Output.memory("piece");
    job.convert(piece, memory);
    return Input.of(memory.bytes());
  }

  @ParameterizedTest
  @CsvSource({
    "a.mp4, mp4, -c:v mpeg4 -bf 2 -q:v 2, 0",
    "a.mkv, mkv, -c:v h264 -vf setpts=PTS+floor(N/7)+90*floor(N/150) -fps_mode passthrough, 0",
    "a.mov, webm, -c:v h264 -g 100, 1030"
  })
  void piecesGiveTheFramesTimesAndSoundOfOneGo(String name, String format, String flags, int from) {
    Conversion whole =
        Media.convert(Clips.withSound(dir.resolve(name), 10, flags))
            .from(ofMillis(from))
            .reencode();
    whole.to(dir.resolve("whole." + format));
    SplitConversion job = whole.inPieces(format);
    List<Piece> pieces = job.split(4);
    assertThat(pieces).hasSize(4);
    List<Input> done = new ArrayList<>(pieces.stream().map(piece -> convert(job, piece)).toList());
    Collections.reverse(done);
    assertThat(job.assemble(done, Output.of(dir.resolve("joined." + format))).losses()).isEmpty();
    assertThat(Clips.numbers(dir.resolve("joined." + format)))
        .hasSizeGreaterThan(200)
        .isEqualTo(Clips.numbers(dir.resolve("whole." + format)));
    assertThat(Clips.times(dir.resolve("joined." + format)))
        .isEqualTo(Clips.times(dir.resolve("whole." + format)));
    float[] joined = Clips.samples(dir.resolve("joined." + format));
    float[] wanted = Clips.samples(dir.resolve("whole." + format));
    assertThat(joined.length).isEqualTo(wanted.length);
    assertThat(
            IntStream.range(0, wanted.length)
                .filter(at -> !(Math.abs(joined[at] - wanted[at]) <= 0.01f))
                .limit(5))
        .as("samples that differ")
        .isEmpty();
  }

  @Test
  void piecesThatDoNotBelongTogetherAreRefused() {
    Conversion whole = Media.convert(Clips.withSound(dir.resolve("a.mp4"), 4)).reencode();
    SplitConversion job = whole.inPieces("mp4");
    List<Piece> pieces = job.split(9);
    Input first = convert(job, pieces.get(0));
    Output last = Output.memory("piece");
    job.convert(pieces.get(1), last);
    Output out = Output.of(dir.resolve("b.mp4"));
    assertThatThrownBy(() -> job.assemble(List.of(first), out))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("none starts at 00:00:02");
    assertThatThrownBy(
            () ->
                job.assemble(
                    List.of(first, Input.of(Arrays.copyOf(last.bytes(), last.bytes().length - 30))),
                    out))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("not a whole piece");
    assertThatThrownBy(
            () ->
                job.assemble(
                    List.of(first, convert(whole.fit(96, 96).inPieces("mp4"), pieces.get(1))), out))
        .isInstanceOf(UnsupportedMediaException.class)
        .hasMessageContaining("other settings");
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4");
    assertThat(whole.edit(Edit.speed(2)).inPieces("mp4").split(2)).isEmpty();
  }

  /** Large enough for a plain conversion to take two pieces, where the encoder gains by that. */
  private Path large(String name, String filters) {
    Required.that(Codec.findEncoder("libopenh264").isPresent(), "OpenH264");
    return Clips.make(
        dir.resolve(name),
        "-f lavfi -i {} -f lavfi -i sine=d=12 -c:v mjpeg -c:a aac",
        Clips.numberedSource(300, "25") + ",scale=1152:576:flags=neighbor,setsar=1" + filters);
  }

  private static Set<String> partThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.startsWith("kinema-part"))
        .collect(Collectors.toSet());
  }

  @Test
  void aPlainConversionUsesPiecesAndStillInterleavesCancelsAndReports() {
    Conversion job =
        Media.convert(Input.of(large("a.mkv", "")).threads(2)).video(Encoding.of("libopenh264"));
    Set<String> seen = new HashSet<>();
    List<Double> fractions = new ArrayList<>();
    job.onProgress(
            progress -> {
              seen.addAll(partThreads());
              fractions.add(progress.fraction().orElseThrow());
            })
        .to(dir.resolve("b.mp4"));
    assertThat(seen).hasSize(2);
    assertThat(fractions).isSorted().endsWith(1.0);
    assertThat(Clips.numbers(dir.resolve("b.mp4"))).isEqualTo(Clips.upTo(300));
    Map<String, String> packets =
        Reference.probe(dir.resolve("b.mp4"), "-show_entries packet=dts_time,pos");
    List<Double> stored =
        IntStream.iterate(0, i -> packets.containsKey("packets.packet." + i + ".pos"), i -> i + 1)
            .boxed()
            .sorted(
                Comparator.comparingLong(
                    i -> Long.parseLong(packets.get("packets.packet." + i + ".pos"))))
            .map(i -> Double.valueOf(packets.get("packets.packet." + i + ".dts_time")))
            .toList();
    assertThat(stored).hasSizeGreaterThan(700).isSorted();

    assertThatThrownBy(
            () ->
                job.onProgress(
                        progress -> {
                          throw new IllegalStateException("enough");
                        })
                    .to(dir.resolve("c.mp4")))
        .hasRootCauseMessage("enough");
    assertThat(partThreads()).isEmpty();
    assertThat(Clips.filesIn(dir)).containsExactly("a.mkv", "b.mp4");
  }

  @Test
  void aSizeThatChangesMidwayMakesTheJobStartOverInOneGo() throws IOException {
    List<String> parts =
        List.of(
            large("wide.mkv", ",trim=end_frame=100").toString(),
            large("narrow.mkv", ",scale=576:288,trim=start_frame=100,setpts=N").toString());
    Path list =
        Files.writeString(
            dir.resolve("list.txt"),
            "file '%s'\nduration 4\nfile '%s'\n".formatted(parts.get(0), parts.get(1)));
    Reference.run("-f concat -safe 0 -i {} -an -c copy {}", list, dir.resolve("both.mkv"));
    Media.convert(Input.of(dir.resolve("both.mkv")).threads(2))
        .video(Encoding.of("libopenh264"))
        .to(dir.resolve("b.mp4"));
    assertThat(Clips.numbers(dir.resolve("b.mp4"))).isEqualTo(Clips.upTo(300));
    assertThat(Reference.probe(dir.resolve("b.mp4"), "-show_entries frame=width").values())
        .containsOnly("1152");
  }
}
