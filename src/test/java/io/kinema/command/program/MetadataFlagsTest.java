package io.kinema.command.program;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.kinema.Media;
import io.kinema.core.Disposition;
import io.kinema.format.MediaInfo;
import io.kinema.testing.Clips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetadataFlagsTest {
  @TempDir static Path shared;
  @TempDir Path dir;

  @BeforeAll
  static void makeAFileWithTagsEverywhere() throws IOException {
    Path chapters =
        Files.writeString(
            shared.resolve("chapters"),
            ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=1\ntitle=Chapter\n");
    Clips.make(
        shared.resolve("a.mkv"),
        "-f lavfi -i sine=d=0.2 -i {} -c flac -metadata title=File -metadata:s title=Stream",
        chapters);
  }

  private MediaInfo copy(String flags) {
    return Media.probe(
        Clips.make(dir.resolve("b.mkv"), "-i {} -c copy " + flags, shared.resolve("a.mkv")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          -map_metadata 0 => File, Stream, [Chapter]
          -map_metadata -1 => none, none, [none]
          -map_metadata:s -1 => File, none, [Chapter]
          -map_metadata 0:s:0 => Stream, none, [Chapter]
          -map_metadata:s:a 0:c:0 => File, Chapter, [none]
          -map_metadata:c:0 0:g => none, Stream, [File]
          -map_chapters -1 -metadata TITLE= => none, Stream, []
          -metadata:c title=New -metadata:s:0 title=Other => File, Other, [New]
          """)
  void titlesGoWhereTheFlagsSay(String flags, String fileStreamAndChapters) {
    MediaInfo info = copy(flags);
    List<String> chapters = info.chapters().stream().map(chapter -> title(chapter.tags())).toList();
    assertThat(title(info.tags()) + ", " + title(info.streams().get(0).tags()) + ", " + chapters)
        .isEqualTo(fileStreamAndChapters);
  }

  private static String title(Map<String, String> tags) {
    return tags.getOrDefault("title", "none");
  }

  @Test
  void dispositionsAreAddedAndRemovedInOrder() {
    assertThat(copy("-disposition forced+comment-comment").streams().get(0).dispositions())
        .containsExactly(Disposition.FORCED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          -metadata title => -metadata takes KEY=VALUE
          -metadata:x a=b => 'x' is no metadata specifier
          -metadata:c:1 a=b => There is no chapter or program 'c:1'
          -map_metadata 0:s:v => finds no stream 's:v'
          -map_metadata 1 => from -1 to 0
          -streamid 1:5 => -streamid takes STREAM:ID
          -program name=a => -program takes title=
          """)
  void aMistakeIsNamed(String flags, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> copy(flags))
        .withMessageContaining(message);
  }
}
