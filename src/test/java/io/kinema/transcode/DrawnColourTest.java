package io.kinema.transcode;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Reference;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A picture that goes through a {@code BufferedImage} comes back in the video's colours. */
class DrawnColourTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "yuv420p,bt709,bt709,bt709,false",
    "yuv420p,bt470bg,smpte170m,bt470bg,false",
    "yuv420p,smpte432,bt709,bt709,true",
    "yuv420p10le,bt2020,smpte2084,bt2020nc,true",
    "yuv420p10le,bt2020,arib-std-b67,bt2020nc,true"
  })
  void tagsAndLookAreKept(
      String format, String primaries, String transfer, String matrix, boolean narrowed) {
    Path source =
        Clips.make(
            dir.resolve("in.mkv"),
            "-f lavfi -i color=0x605048:s=64x64:d=0.08 -c:v ffv1 -vf format=%s,setparams=color_primaries=%s:color_trc=%s:colorspace=%s"
                .formatted(format, primaries, transfer, matrix));
    Path out = dir.resolve("out.mkv");
    Result result =
        Media.convert(source).video(Encoding.of("ffv1").eachImage((image, at) -> {})).to(out);
    assertThat(Reference.probe(out))
        .containsEntry("streams.stream.0.color_primaries", primaries)
        .containsEntry("streams.stream.0.color_transfer", transfer)
        .containsEntry("streams.stream.0.color_space", matrix);
    Compare.assertColor(Clips.shown(out, 0), 0.5, 0.5, Clips.shown(source, 0).getRGB(32, 32), 5);
    assertThat(result.losses())
        .extracting(Loss::reason)
        .isEqualTo(narrowed ? List.of(Loss.Reason.COLOR) : List.of());
  }
}
