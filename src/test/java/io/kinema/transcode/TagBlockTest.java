package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.CancelledException;
import io.kinema.core.Result;
import io.kinema.format.Chapter;
import io.kinema.internal.io.ByteSink;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Sources;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.tag.Copier;
import io.kinema.internal.tag.TagBlock;
import io.kinema.internal.tag.TagChange;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import io.kinema.testing.TaggedFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tagging the formats whose tag block is edited where it is. */
class TagBlockTest {
  @TempDir Path dir;

  static List<String> kinds() {
    return TaggedFiles.KINDS;
  }

  private static String text(Path file) throws IOException {
    return Files.readString(file, ISO_8859_1);
  }

  private static String packets(Path file) {
    return new String(
            Reference.run("-copyts -i {} -map 0:V? -map 0:a -c copy -f framecrc -", file), UTF_8)
        .replaceAll("(?m)^#extradata.*", "");
  }

  private static Optional<String> tag(Path file, String key) {
    return Reference.probe(file).entrySet().stream()
        .filter(field -> field.getKey().endsWith(".tags." + key))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** Noise, so that it takes several pages of Ogg and more than any padding. */
  private Path cover() {
    return Clips.make(
        dir.resolve("cover.png"), "-f lavfi -i color=s=256x256:d=0.04,format=rgb24,noise=alls=100");
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void whatIsNamedChangesAndAllElseStays(String kind) throws IOException {
    Path file = new TaggedFiles(dir, 1).make(kind);
    String packets = packets(file);
    String artist = tag(file, "artist").orElseThrow();
    Path cover = cover();
    Result result =
        Media.tag(file)
            .tag("title", "\u65e5\u672c; a=b")
            .tag("track", "3/12")
            .tag("date", "2024-05-17")
            .tag("mood", "calm")
            .cover(cover)
            .inPlace();
    assertThat(result.losses()).isEmpty();
    assertThat(
            Stream.of("title", "track", "date", "mood", "artist")
                .map(key -> tag(file, key).orElse("none")))
        .containsExactly("\u65e5\u672c; a=b", "3/12", "2024-05-17", "calm", artist);
    assertThat(Reference.run("-i {} -map 0:disp:attached_pic -c copy -f image2pipe -", file))
        .isEqualTo(Files.readAllBytes(cover));
    assertThat(packets(file)).isEqualTo(packets);

    Media.tag(file).tag("title", "").tag("mood", "").withoutCovers().inPlace();
    assertThat(List.of(tag(file, "title"), tag(file, "mood"), Media.probe(file).coverArt()))
        .containsOnly(Optional.empty());
    assertThat(text(file)).contains(TaggedFiles.SECRET).doesNotContain("Old");
    assertThat(packets(file)).isEqualTo(packets);
    assertThat(Clips.filesIn(dir)).noneMatch(name -> name.startsWith("."));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"v23.mp3", "v24.mp3", "a.flac", "a.opus", "last.m4a", "first.mp4", "keys.mov"})
  void chaptersAreAddedReplacedAndRemoved(String kind) throws IOException {
    Path file = new TaggedFiles(dir, 2).make(kind);
    String packets = packets(file);
    for (List<Chapter> chapters :
        List.of(
            List.of(
                Chapter.of("Eins \u00e4", Duration.ZERO, ofMillis(500)),
                Chapter.of("\u4e8c", ofMillis(500), ofSeconds(2))),
            List.of(Chapter.of("Late", ofMillis(750), ofSeconds(2))),
            List.<Chapter>of())) {
      Media.tag(file).chapters(chapters).inPlace();
      Media.tag(file).tag("album", "Another change " + chapters.size()).inPlace();
      assertThat(
              Media.probe(file).chapters().stream()
                  .map(
                      chapter ->
                          chapter.start().plus(Media.probe(file).startTime()).toMillis()
                              + " "
                              + chapter.title()))
          .containsExactlyElementsOf(
              chapters.stream()
                  .map(chapter -> chapter.start().toMillis() + " " + chapter.title())
                  .toList());
      assertThat(packets(file)).isEqualTo(packets);
    }
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void droppingTagsLeavesNoTraceOfThem(String kind) throws IOException {
    Path file = new TaggedFiles(dir, 3).make(kind);
    String packets = packets(file);
    Media.tag(file).withoutTags().tag("album", "Only").inPlace();
    assertThat(text(file)).doesNotContain("Old", "Ann");
    assertThat(tag(file, "album")).contains("Only");
    assertThat(packets(file)).isEqualTo(packets);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4})
  void id3KeepsItsVersionAndItsCopiesAtTheEndFollow(int version) throws IOException {
    Path file = new TaggedFiles(dir, 4).make("v2" + version + ".mp3");
    Media.tag(file).tag("title", "Newer").tag("comment", "Sehr gut").inPlace();
    assertThat(text(file))
        .startsWith("ID3" + (char) version)
        .contains(
            "Title\0Newer",
            "TAGNewer\0",
            "deu\0Sehr gut",
            "iTunNORM",
            "MP3GAIN_MINMAX",
            "\0" + TaggedFiles.SECRET + "\0");
  }

  @Test
  void aMovieThatStartsAtOnceStillDoesAndTakesAPhonesTags() throws IOException {
    Path file = new TaggedFiles(dir, 5).make("first.mp4");
    Output copy = Output.memory("mp4");
    Media.tag(Input.of(Files.newInputStream(file)))
        .tag("location", "+48.85+002.29/")
        .tag("creation_time", "2020-01-02T03:04:05Z")
        .tag("com.apple.quicktime.model", "Phone")
        .to(copy);
    Path written = Files.write(dir.resolve("copy.mp4"), copy.bytes());
    assertThat(text(written)).containsSubsequence("moov", "mdat", TaggedFiles.SECRET);
    assertThat(Reference.probe(written))
        .containsEntry("format.tags.location", "+48.85+002.29/")
        .containsEntry("format.tags.creation_time", "2020-01-02T03:04:05.000000Z")
        .containsEntry("format.tags.com_apple_quicktime_model", "Phone")
        .containsEntry("format.tags.title", "Old");
  }

  @Test
  void offsetsThatPassFourGibibytesGetWider() throws IOException {
    byte[] small =
        Files.readAllBytes(
            Clips.make(dir.resolve("small.m4a"), "-f lavfi -i sine=d=1 -movflags faststart"));
    String text = new String(small, ISO_8859_1);
    int table = text.indexOf("stco") + 12;
    ByteBuffer.wrap(small).putInt(table, -16);
    ByteSource file = Sources.of(ByteBuffer.wrap(small));
    OutputSpec output = OutputSpec.of(OutputSpec.Kind.MEMORY, "copy");
    try (Watchdog watchdog = new Watchdog(output);
        ByteSink sink = Sinks.open(output, watchdog)) {
      TagBlock.MP4
          .edit(file, new TagChange(Map.of("title", "x".repeat(500)), false, null, false, null))
          .writeTo(new Copier(file, sink, position -> {}));
      sink.commit();
    }
    byte[] copy = output.result().get();
    assertThat(ByteBuffer.wrap(copy).getLong(new String(copy, ISO_8859_1).indexOf("co64") + 12))
        .isEqualTo((1L << 32) - 16 + copy.length - small.length);
  }

  @Test
  void aValueThatTheFormatCannotHoldIsRefused() throws IOException {
    for (Map.Entry<String, String> wrong :
        Map.of("last.m4a", "track", "a.flac", "a=b").entrySet()) {
      Path file = new TaggedFiles(dir, 6).make(wrong.getKey());
      byte[] before = Files.readAllBytes(file);
      assertThatThrownBy(() -> Media.tag(file).tag(wrong.getValue(), "first").inPlace())
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining(wrong.getValue());
      assertThat(file).hasBinaryContent(before);
    }
  }

  @Test
  void anInterruptLeavesTheFileAsItWas() throws IOException {
    Path file = new TaggedFiles(dir, 7).make("first.mp4");
    byte[] before = Files.readAllBytes(file);
    assertThatThrownBy(
            () ->
                Media.tag(file)
                    .tag("title", "New")
                    .onProgress(now -> Thread.currentThread().interrupt())
                    .inPlace())
        .isInstanceOf(CancelledException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(file).hasBinaryContent(before);
    assertThat(Clips.filesIn(dir)).containsExactly("first.mp4");
  }
}
