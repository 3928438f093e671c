package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.Natives;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class FragmentIndexTest {
  private static final InputSpec INPUT = InputSpec.of(InputSpec.Kind.BYTES, "a");
  private static final String START = box("ftyp", "isom");

  private static String box(String type, String body) {
    return "\0\0\0" + (char) (8 + body.length()) + type + body;
  }

  private static String fragment(String time, int samples) {
    return box("moof", box(time, "") + box("trun", "\0".repeat(7) + (char) samples));
  }

  private static ByteSource source(String file) {
    return Sources.of(ByteBuffer.wrap(file.getBytes(ISO_8859_1)));
  }

  @Test
  void needsAFirstFragmentWithItsTimeAndEnoughSamples() throws IOException {
    assertThat(FragmentIndex.of(source(START + fragment("tfdt", 8)), INPUT)).isNotNull();
    assertThat(FragmentIndex.of(source(START + fragment("tfdt", 7)), INPUT)).isNull();
    assertThat(FragmentIndex.of(source(START + fragment("uuid", 8)), INPUT)).isNull();
    assertThat(FragmentIndex.of(source(fragment("tfdt", 8)), INPUT)).isNull();
  }

  @Test
  void looksAtSixteenBoxes() throws IOException {
    assertThat(FragmentIndex.of(source(START.repeat(15) + fragment("tfdt", 8)), INPUT)).isNotNull();
    assertThat(FragmentIndex.of(source(START.repeat(16) + fragment("tfdt", 8)), INPUT)).isNull();
  }

  @Test
  void leavesTheUsersOptionAlone() throws IOException {
    InputSpec own = INPUT.withOptions(Map.of(FragmentIndex.OPTION, "dts"));

    assertThat(FragmentIndex.of(source(START + fragment("tfdt", 8)), own)).isNull();
  }

  @Test
  void hidesOneBoxOfEarlyData() throws IOException {
    String data = box("mdat", "x");
    ByteSource file = source(START + data + fragment("tfdt", 8));
    ByteSource view =
        requireNonNull(FragmentIndex.of(file, INPUT)).view(file, new AVFormatContext(null));

    assertThat(view.readFully(15, 6)).asString(ISO_8859_1).isEqualTo("\11freex");
    assertThat(view.readFully(17, 2)).asString(ISO_8859_1).isEqualTo("re");
    assertThat(view.size()).isEqualTo(file.size());
    assertThat(FragmentIndex.of(source(START + data + data + fragment("tfdt", 8)), INPUT)).isNull();
  }

  @BeforeAll
  static void load() {
    Natives.load();
  }
}
