package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.testing.Hex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeifHeaderTest {
  private static final String START = box("ftyp", "heic\0\0\0\0");

  private static String text(String hex) {
    return new String(Hex.bytes(hex), ISO_8859_1);
  }

  private static String box(String type, String body) {
    return text("%08x".formatted(8 + body.length())) + type + body;
  }

  /** Lists item 1, in a place of this length. */
  private static String meta(int length) {
    return box(
        "meta",
        box("iloc", text("00000000 4400 0001 0001 0000 0001 00000100 %08x".formatted(length)))
            + box("infe", text("02000000 0001 0000") + "hvc1"));
  }

  private static HeifHeader header(String text) {
    return new HeifHeader(text.getBytes(ISO_8859_1));
  }

  private static HeifHeader read(String text) throws IOException {
    byte[] file = text.getBytes(ISO_8859_1);
    return HeifHeader.read(Sources.of(ByteBuffer.wrap(file)), Arrays.copyOf(file, 16), "f");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
00000000 4400 0001 0001 0000 0001 00000100 00000009                   | 02000000 0001     | av01 | false
00000000 4400 0001 0001 0000 0001 00000100 00000000                   | 02000000 0001     | av01 | true
00000000 4400 0001 0001 0000 0001 00000100 00000000                   | 02000000 0001     | Exif | false
00000000 4400 0001 0002 0000 0001 00000100 00000009                   | 02000000 0001     | hvc1 | true
00000000 4400 0001 0001 0000 0002 00000100 00000000                   | 02000000 0001     | hvc1 | false
00000000 0100 0002 0001 0000 0001 09 0001 0000 0001 00                | 02000000 0001     | hvc1 | true
01000000 2120 0001 0001 0000 0000 0100 0001 0000 09                   | 02000000 0001     | hvc1 | false
01000000 2120 0001 0001 0000 0000 0100 0001 0909 00                   | 02000000 0001     | hvc1 | true
02000000 0100 00000001 00010001 0000 0000 0001 09                     | 03000000 00010001 | hvc1 | false
02000000 0100 00000001 00010001 0000 0000 0001 09                     | 03000000 00010002 | hvc1 | true
""")
  void findsPicturesWithoutData(String places, String item, String type, boolean empty) {
    assertThat(
            header(box("iloc", text(places)) + box("infe", text(item + "0000") + type))
                .hasEmptyPicture())
        .isEqualTo(empty);
  }

  @Test
  void aListThatIsCutShortCountsAsEmpty() {
    assertThat(header("iloc\0\0").hasEmptyPicture()).isTrue();
    assertThat(HeifHeader.NONE.hasEmptyPicture()).isFalse();
  }

  @Test
  void followsBoxesToAListFarIntoTheFile() throws IOException {
    String before = START + box("meta", "") + box("mdat", "x".repeat(1 << 18));

    assertThat(read(before + meta(9)).exists()).isTrue();
    assertThat(read(before + box("moov", "") + meta(9)).exists()).isFalse();
    assertThatThrownBy(() -> read(before + meta(0)))
        .hasMessage("Cannot open f: it lists a picture that has no data");
  }

  @Test
  void searchesTheStartWhereSizesAreBroken() throws IOException {
    assertThat(read(START + "\0\0\0\3free" + meta(9)).exists()).isTrue();
    assertThat(read(box("ftyp", "isom\0\0\0\0") + "\0\0\0\3free" + meta(9)).exists()).isFalse();
    assertThat(read(box("ftyp", "isom\0\0\0\0") + "\0\0\0\3" + meta(9).substring(4)).exists())
        .isTrue();
  }

  @Test
  void knowsPreviewsOfTheMainPicture() {
    String references = box("thmb", "\1\2\0\1\0\7") + box("thmb", "\0\3\0\1\0\6");

    assertThat(header(references + box("pitm", "\0\0\0\0\0\7")).isPreview(0x102)).isTrue();
    assertThat(header(references + box("pitm", "\0\0\0\0\0\7")).isPreview(3)).isFalse();
    assertThat(header(references + box("pitm", "\1\0\0\0\0\7")).isPreview(0x102)).isFalse();
    assertThat(header(references + box("pitm", "\0\0\0\0\0")).isPreview(0x102)).isFalse();
    assertThat(header(references).isPreview(0x102)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha, true",
    "urn:mpeg:hevc:2015:auxid:1, true",
    "urn:mpeg:hevc:2015:auxid:2, false"
  })
  void tellsAlphaFromDepth(String name, boolean alpha) {
    assertThat(header(name).declaresAlpha()).isEqualTo(alpha);
  }
}
