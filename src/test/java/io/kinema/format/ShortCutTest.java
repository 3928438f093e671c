package io.kinema.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.kinema.Media;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.testing.Clips;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.ShownSize;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The quick ways of opening a file give what FFmpeg's full analysis gives. */
class ShortCutTest {
  @TempDir Path dir;

  private static void assertSameAsInFull(Path file) {
    // Any option turns the short cut off.
    MediaInfo full = Media.probe(Input.of(file).option("max_probe_packets", "2500"));
    assertThat(Media.probe(file).toJson().lines().toList())
        .containsExactlyElementsOf(full.toJson().lines().toList());
    try (MediaSource quick =
        MediaSource.whole(
            IoAccess.spec(Input.of(file)), DemuxRequest.Depth.TIMES, ShownSize.NONE)) {
      assertThat(quick.info().startTime()).isEqualTo(full.startTime());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-c:a aac",
        "-c:a opus -ac 2 -color_range pc",
        "-c:a ac3 -aspect 21:9 -colorspace bt709",
        "-c:a flac -output_ts_offset 3",
        "-an -r 30000/1001 -s 640x362"
      })
  void onGeneratedFiles(String flags) {
    Stream.of("a.mp4", "a.mkv")
        .forEach(name -> assertSameAsInFull(Clips.withSound(dir.resolve(name), 2, flags)));
  }

  @TestFactory
  Stream<DynamicTest> onRealFiles() {
    String folder = System.getProperty("kinema.media", "");
    assumeTrue(!folder.isEmpty(), "needs -Dkinema.media=FOLDER");
    return Clips.filesIn(Path.of(folder)).stream()
        .filter(name -> name.matches(".*\\.(mp4|mov|m4a|mk[av]|webm|3gp)"))
        .map(
            name -> DynamicTest.dynamicTest(name, () -> assertSameAsInFull(Path.of(folder, name))));
  }
}
