package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.format.Demuxer;
import io.kinema.format.MediaInfo;
import io.kinema.frame.Packet;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import io.kinema.testing.Required;
import io.kinema.testing.TaggedFiles;
import io.kinema.transcode.tag.Inventory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** After a change and its undoing, mutagen and exiftool read all that they read before. */
@Tag("slow")
class TagsAsOthersReadThemTest {
  private static final String MUTAGEN =
      """
      import hashlib, mutagen, mutagen.apev2, sys
      file = mutagen.File(sys.argv[1])
      found = list(file.tags.items()) if file is not None and file.tags else []
      found += [('picture', picture.write()) for picture in getattr(file, 'pictures', [])]
      found += [('unknown', frame) for frame in getattr(getattr(file, 'tags', None), 'unknown_frames', [])]
      found += [('chapter', (each.start, each.title)) for each in getattr(file, 'chapters', None) or []]
      try: found += list(mutagen.apev2.APEv2(sys.argv[1]).items())
      except mutagen.apev2.error: pass
      for key, value in found:
          text = str(value.text) if hasattr(value, 'text') else ascii(value)
          print(ascii(key), text if len(text) < 200 else hashlib.md5(text.encode()).hexdigest())
      if file is not None: print('length', round(file.info.length, 3) if file.info.length and 'MP3' not in type(file).__name__ else '')
      """;

  /** Where things lie in the file, and what follows from that. */
  private static final String LAYOUT =
      "\\[(System|ExifTool)].*|\\S+\\s+(ID3Size|Free|MediaDataOffset|\\w+Offset|\\w+Start)\\s.*|\\[Composite]\\s+(Duration|AvgBitrate).*";

  @TempDir Path dir;

  private static List<String> readings(Path file) {
    Required.that(
        Fork.run(List.of("/usr/bin/env", "/usr/bin/python3", "-c", "import mutagen"), Map.of())
                .exit()
            == 0,
        "python3-mutagen");
    Fork mutagen = Fork.run(List.of("/usr/bin/python3", "-c", MUTAGEN, file.toString()), Map.of());
    return Stream.concat(
            mutagen.exit() == 0 ? mutagen.text().lines() : Stream.of(),
            Reference.exiftool("-m -a -u -s -G1 {}", file)
                .lines()
                .filter(line -> !line.matches(LAYOUT)))
        .toList();
  }

  private static List<Long> packets(Path file) {
    List<Long> sums = new ArrayList<>();
    try (Demuxer demuxer = Demuxer.open(Input.of(file))) {
      for (Packet packet : demuxer) {
        if (!demuxer.info().streams().get(packet.streamIndex()).isCoverArt()) {
          sums.add(31L * Arrays.hashCode(packet.data()) + packet.pts().orElse(0));
        }
      }
    }
    return sums;
  }

  private void assertUndoable(Path file) {
    List<String> before = readings(file);
    List<Long> packets = packets(file);
    MediaInfo info = Media.probe(file);
    String title =
        info.tag("title")
            .or(
                () ->
                    info.format().equals("ogg")
                        ? info.streams().get(0).tag("title")
                        : Optional.empty())
            .orElse("");
    Path cover =
        Clips.make(
            dir.resolve("cover.png"),
            "-f lavfi -i color=s=200x200:d=0.04,format=rgb24,noise=alls=100");
    boolean addsCover = info.coverArt().isEmpty();

    Tagging change =
        Media.tag(file).tag("title", "Caf\u00e9 title").tag("my_own", "x".repeat(5000));
    assertThat((addsCover ? change.cover(cover) : change).inPlace().losses()).isEmpty();
    assertThat(readings(file))
        .as("changed %s", file)
        .filteredOn(line -> line.contains("Caf"))
        .isNotEmpty();
    assertThat(packets(file)).isEqualTo(packets);

    Tagging undoing = Media.tag(file).tag("title", title).tag("my_own", "");
    (addsCover ? undoing.withoutCovers() : undoing).inPlace();
    assertThat(Inventory.missing(before, readings(file))).as("lost from %s", file).isEmpty();
    assertThat(packets(file)).isEqualTo(packets);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void ofSeededFilesWithUnknownParts(long seed) throws IOException {
    for (String kind : TaggedFiles.KINDS) {
      assertUndoable(new TaggedFiles(dir, 7919 * seed).make(kind));
    }
  }

  static Stream<Path> realFiles() {
    Path folder = Path.of(System.getProperty("kinema.media"));
    return Clips.filesIn(folder).stream()
        .filter(name -> name.matches(".*\\.(mp3|flac|ogg|opus|m4a|mp4|mov|3gp)"))
        .map(folder::resolve);
  }

  @ParameterizedTest
  @MethodSource("realFiles")
  @EnabledIfSystemProperty(
      named = "kinema.media",
      matches = ".+",
      disabledReason = "needs -Dkinema.media=FOLDER")
  void ofRealFiles(Path file) throws IOException {
    assertUndoable(Files.write(dir.resolve(file.getFileName()), Files.readAllBytes(file)));
  }

  @Test
  void aReplacedFileKeepsItsAccessList() throws IOException {
    Path file = new TaggedFiles(dir, 1).make("v24.mp3");
    // The owner and user 1234 may read and write; the group may do nothing.
    String set =
        "import os, struct, sys; os.setxattr(sys.argv[1], 'system.posix_acl_access', struct.pack('<I', 2) + b''.join(struct.pack('<HHi', *rule) for rule in [(1, 6, -1), (2, 6, 1234), (4, 0, -1), (16, 6, -1), (32, 0, -1)]))";
    List<String> get =
        List.of(
            Required.program("python3"),
            "-c",
            "import os, sys; print(os.getxattr(sys.argv[1], 'system.posix_acl_access'))",
            file.toString());
    Fork.run(List.of(Required.program("python3"), "-c", set, file.toString()), Map.of())
        .succeeded();
    String rules = Fork.run(get, Map.of()).succeeded().text();
    Files.setAttribute(file, "user:xdg.tags", UTF_8.encode("favourite"));
    Media.tag(file).tag("title", "New").inPlace();
    Media.convert(dir.resolve("bare.mp3")).overwrite().to(file);
    assertThat(Fork.run(get, Map.of()).succeeded().text()).isEqualTo(rules);
    assertThat((byte[]) Files.getAttribute(file, "user:xdg.tags"))
        .asString(UTF_8)
        .isEqualTo("favourite");
  }
}
