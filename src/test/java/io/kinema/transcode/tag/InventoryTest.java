package io.kinema.transcode.tag;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.io.Sources;
import io.kinema.transcode.tag.FilePart.Kind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InventoryTest {
  private static final String MATROSKA = "1a45dfa380";

  private static Optional<List<FilePart>> of(byte[] file) throws IOException {
    return Inventory.of(Sources.of(ByteBuffer.wrap(file)));
  }

  private static List<FilePart> ofText(String file) throws IOException {
    return of(file.getBytes(ISO_8859_1)).orElseThrow();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
"""
22b59d8570742d4252 | OTHER    | the language pt-BR
447b8570742d4252   | TAGS     | a tag's language pt-BR
68ca811e           | TAGS     | tags at the level 30
67c88367c880       | TAGS     | nested tags
437c83667261       | CHAPTERS | a chapter's language fra
988101             | CHAPTERS | a chapter's hidden flag of 1
45dd8101           | CHAPTERS | an edition's ordered flag of 1
b682b680           | CHAPTERS | nested chapters
45b98045b980       | CHAPTERS | a second edition of the chapters
80808080           | CHAPTERS | a chapter's second name
b98100             | OTHER    | a track's enabled flag of 0
738480             | OTHER    | the Matroska element 7384
""")
  void listsMatroskasElements(String elements, Kind kind, String name) throws IOException {
    assertThat(of(HexFormat.of().parseHex(MATROSKA + elements)))
        .hasValue(List.of(new FilePart(kind, name)));
  }

  @Test
  void usualSettingsAreNoParts() throws IOException {
    assertThat(of(HexFormat.of().parseHex(MATROSKA + "988100b9810168ca8132"))).hasValue(List.of());
  }

  @Test
  void tellsApeCoversAndLyricsFromTags() throws IOException {
    String items = "\1\0\0\0\0\0\0\0Mood\0a" + "\1\0\0\0\2\0\0\0Cover Art (Back)\0b";
    String footer = "APETAGEX\0\0\0\0" + (char) (items.length() + 32) + "\0".repeat(19);

    assertThat(ofText("wvpk" + items + footer + "LYRICSBEGIN000011LYRICS200"))
        .containsExactly(
            new FilePart(Kind.TAGS, "APE tag Mood"),
            new FilePart(Kind.COVERS, "APE tag Cover Art (Back)"),
            new FilePart(Kind.OTHER, "Lyrics3 tag"));
  }

  @Test
  void listsFlacsBlocks() throws IOException {
    String comments = "\0\0\0\0\2\0\0\0\3\0\0\0A=1\3\0\0\0a=2";

    assertThat(ofText("fLaC\5\0\0\0\2\0\0\0\204\0\0" + (char) comments.length() + comments))
        .containsExactly(
            new FilePart(Kind.CHAPTERS, "the cue sheet"),
            new FilePart(Kind.OTHER, "a block of another program's data"),
            new FilePart(Kind.TAGS, "the separate values of A"));
  }

  @Test
  void aBoxIsNoTagForItsName() throws IOException {
    assertThat(ofText("\0\0\0\10ftyp\0\0\0\30moov\0\0\0\20udta\0\0\0\10tags"))
        .containsExactly(new FilePart(Kind.OTHER, "the box tags"));
  }

  @Test
  void anUnknownOrDamagedStructureHasNoList() throws IOException {
    assertThat(of("FLV\1".getBytes(ISO_8859_1))).isEmpty();
    assertThat(of(HexFormat.of().parseHex(MATROSKA + "0000"))).isEmpty();
  }

  @Test
  void countsRepeatedParts() {
    assertThat(Inventory.missing(List.of("a", "a", "a", "b"), List.of("b", "a", "c")))
        .containsExactly("a");
  }
}
