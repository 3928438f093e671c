package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Programs get each loss, and people one sentence for each kind. */
class WarningsTest {
  @TempDir Path dir;

  /** Makes timecode tracks, and gives them other codes. */
  private Path withDataTracks(String... codes) throws IOException {
    Path made =
        Clips.make(
            dir.resolve("made.mov"),
            "-f lavfi -i color=s=64x64:r=25:d=0.2 "
                + "-map 0 ".repeat(codes.length)
                + "-c:v mpeg4 -timecode 01:00:00:00");
    String bytes = Files.readString(made, ISO_8859_1);
    for (String code : codes) {
      bytes = bytes.replaceFirst("(?s)(stsd.{12})tmcd", "$1" + code);
    }
    return Files.writeString(dir.resolve("in.mov"), bytes, ISO_8859_1);
  }

  @Test
  void dataTracksAreNamedInOneSentenceAndStayLossesOfTheirOwn() throws IOException {
    Result result =
        Media.convert(withDataTracks("mebx", "gpmd", "mebx")).to(dir.resolve("out.mp4"));
    assertThat(result.losses())
        .allMatch(loss -> loss.reason() == Loss.Reason.TRACK)
        .extracting(loss -> loss.source().orElseThrow())
        .containsExactly("0:1", "0:2", "0:3", "0:4", "0:5");
    assertThat(result.warnings())
        .satisfiesExactly(
            videos -> assertThat(videos).contains("mpeg4 video of 0:1 and 0:2: another"),
            data ->
                assertThat(data)
                    .contains(
                        "lacks the timed metadata of 0:3 and 0:5, and the GPS telemetry of 0:4: "));
  }

  @Test
  void onlyTagsOfTheContentAreMissed() {
    Path source =
        Clips.make(
            dir.resolve("in.nut"),
            "-f lavfi -i sine=d=0.2 -map 0 -map 0 -c:a flac -metadata encoder-eng=7.1 -metadata firmware=HD7"
                + " -metadata product_name=Soap -metadata:s software-deu=x -metadata:s mood=calm");
    Result result = Media.convert(source).to(dir.resolve("out.mp4"));
    assertThat(result.losses())
        .flatMap(Loss::names)
        .containsExactly("product_name", "mood", "mood");
    assertThat(result.warnings())
        .singleElement()
        .asString()
        .contains("the tag product_name, and the tag mood of 0:0 and 0:1: ");
  }

  @Test
  void aStrictJobSaysWhichStreamsItDidNotDecode() {
    Path source = Clips.withSound(dir.resolve("in.mp4"), 1);
    Conversion job = Media.convert(Input.of(source).strict()).overwrite();
    Path out = dir.resolve("out.mp4");
    assertThat(job.plan(out).losses())
        .extracting(loss -> loss.source().orElseThrow())
        .containsExactly("0:0", "0:1");
    assertThat(job.to(out).warnings())
        .singleElement()
        .asString()
        .contains("not decoded", "0:0 and 0:1");
    assertThat(job.reencode().to(out).warnings()).isEmpty();
  }

  @Test
  void anMxfFileKeepsItsTimecodeWithoutAWarning() {
    Path source =
        Clips.make(
            dir.resolve("in.mxf"), "-f lavfi -i color=s=64x64:r=25:d=0.2 -timecode 01:02:03:04");
    Path out = dir.resolve("out.mp4");
    assertThat(Media.convert(source).to(out).warnings()).isEmpty();
    assertThat(Reference.probe(out)).containsEntry("streams.stream.0.tags.timecode", "01:02:03:04");
  }
}
