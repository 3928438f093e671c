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
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import io.kinema.testing.TaggedFiles;
import io.kinema.transcode.tag.Copier;
import io.kinema.transcode.tag.TagBlock;
import io.kinema.transcode.tag.TagChange;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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

  private Path withId3(int version, String frames, String name, String flags) throws IOException {
    Path file = Clips.make(dir.resolve(name), "-f lavfi -i sine=d=1 -fflags bitexact " + flags);
    String size = "\0\0" + (char) (frames.length() >> 7) + (char) (frames.length() & 127);
    return Files.writeString(
        file, "ID3" + (char) version + "\0\0" + size + frames + text(file), ISO_8859_1);
  }

  private static String frame(String id, String body) {
    return id + "\0\0" + (char) (body.length() >> 8) + (char) (body.length() & 255) + "\0\0" + body;
  }

  @Test
  void theHabitsOfOldTaggersDoNoHarm() throws IOException {
    String picture = "\0image/jpeg\0\4\0" + "x".repeat(600);
    Path plainSizes =
        withId3(
            4,
            frame("APIC", picture) + frame("TPE1", "\0Ann") + "\0\0junk",
            "a.mp3",
            "-id3v2_version 0");
    Media.tag(plainSizes).tag("album", "New").inPlace();
    assertThat(text(plainSizes)).contains(picture + "TPE1");

    Path twice =
        withId3(
            3,
            frame("TXXX", "\0comment\0Old") + frame("COMM", "\0eng\0Old"),
            "b.mp3",
            "-id3v2_version 0");
    Media.tag(twice)
        .tag("comment", "New")
        .tag("date", "2020-05-01T10:20:30Z")
        .tag("lyrics-deu", "La")
        .inPlace();
    assertThat(text(twice))
        .contains("comment\0New", frame("COMM", "\0eng\0New"), frame("USLT", "\0deu\0La"));
    assertThat(tag(twice, "date")).contains("2020-05-01 10:20");

    Path foreign = withId3(3, frame("TIT2", "\0Old") + frame("TPE1", "\0Ann"), "c.flac", "");
    Media.tag(foreign).tag("title", "New").inPlace();
    assertThat(text(foreign)).doesNotContain("Old").contains("ARTIST=Ann", "TITLE=New");
  }

  @Test
  void removingTheLocationRemovesAPhonesToo() {
    Path file =
        Clips.make(
            dir.resolve("a.mov"),
            "-f lavfi -i sine=d=1 -movflags use_metadata_tags -metadata com.apple.quicktime.location.ISO6709=+48.85+002.29/ -metadata title=Kept");
    Media.tag(file).tag("location", "").inPlace();
    assertThat(Reference.probe(file))
        .doesNotContainValue("+48.85+002.29/")
        .containsEntry("format.tags.title", "Kept");
  }

  @Test
  void aPrivateFileIsPrivateWhileItIsTagged() throws IOException {
    Path file = new TaggedFiles(dir, 8).make("a.flac");
    Set<String> seen = new HashSet<>();
    Media.tag(file)
        .tag("title", "New")
        .onProgress(
            now ->
                Clips.filesIn(dir).stream()
                    .filter(name -> name.startsWith("."))
                    .forEach(name -> seen.add(permissions(dir.resolve(name)))))
        .inPlace();
    assertThat(seen).containsExactly("rwx------");
  }

  private static String permissions(Path path) {
    try {
      return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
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
