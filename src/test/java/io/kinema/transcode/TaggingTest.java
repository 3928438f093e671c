package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.Chapter;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Reference;
import io.kinema.testing.TaggedFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TaggingTest {
  @TempDir Path dir;

  private Path image(String name, String colour) {
    return Clips.make(dir.resolve(name), "-f lavfi -i color={}:s=32x32:d=0.04", colour);
  }

  @Test
  void everyStreamIsCopiedEvenIfAConversionWouldEncodeIt() throws IOException {
    Path cues =
        Files.writeString(dir.resolve("a.srt"), "1\n00:00:00,100 --> 00:00:00,300\nHello\n");
    Path file =
        Clips.make(
            dir.resolve("a.mp4"),
            "-f lavfi -i testsrc2=s=64x64:d=1 -f lavfi -i sine=d=1 -i {} -map 0 -map 0 -map 1 -map 1 -map 2 -c:v:0 mpeg4 -c:v:1 vp9 -c:a:0 alac -c:a:1 ac3 -c:s mov_text -metadata artist=Ada -metadata:s:a:1 language=fra",
            cues);
    List<String> before =
        IntStream.range(0, 5).mapToObj(i -> Clips.packets(file, Integer.toString(i))).toList();
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
    Result result =
        Media.tag(file)
            .tag("title", "Caf\u00e9; a=b")
            .chapters(List.of(Chapter.of("One", Duration.ZERO, ofSeconds(1))))
            .inPlace();
    assertThat(result.losses()).isEmpty();
    assertThat(IntStream.range(0, 5).mapToObj(i -> Clips.packets(file, Integer.toString(i))))
        .isEqualTo(before);
    assertThat(Reference.probe(file))
        .containsEntry("format.tags.title", "Caf\u00e9; a=b")
        .containsEntry("format.tags.artist", "Ada")
        .containsEntry("streams.stream.3.tags.language", "fra")
        .containsEntry("chapters.chapter.0.tags.title", "One");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-r-----");
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4", "a.srt");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.mp3", "a.m4a", "a.flac", "a.opus", "a.mka"})
  void aCoverIsAddedReplacedAndRemovedAndTheSoundStays(String name) throws IOException {
    Path file =
        Clips.make(
            dir.resolve(name), "-f lavfi -i sine=d=1" + (name.endsWith("mka") ? " -c:a flac" : ""));
    float[] sound = Clips.samples(file);
    Path red = image("red.jpg", "red");
    Media.tag(file).tag("title", "Song").cover(red).inPlace();
    assertThat(Reference.run("-i {} -map 0:v -c copy -f image2pipe -", file))
        .isEqualTo(Files.readAllBytes(red));
    assertThat(Media.tag(file).cover(image("blue.bmp", "blue")).inPlace().losses()).isEmpty();
    assertThat(Clips.codecs(file)).hasSize(2);
    Compare.assertColor(Media.thumbnail(file).asImage(), 0.5, 0.5, 0x0000ff, 8);
    Media.tag(file).withoutCovers().inPlace();
    assertThat(Clips.codecs(file)).hasSize(1);
    assertThat(Reference.probe(file)).containsValue("Song");
    assertThat(Clips.samples(file)).isEqualTo(sound);
  }

  @Test
  void aFileThatWouldLoseSomethingStaysAsItIs() throws IOException {
    byte[] whole =
        Files.readAllBytes(Clips.withSound(dir.resolve("whole.mp4"), 2, "-movflags +faststart"));
    Path cut = Files.write(dir.resolve("cut.mp4"), Arrays.copyOf(whole, whole.length / 2));
    Path broadcast = Clips.withSound(dir.resolve("a.ts"), 1);
    Path misnamed =
        Files.copy(Clips.withSound(dir.resolve("a.mkv"), 1), dir.resolve("really-matroska.mp4"));
    for (Path file : List.of(cut, broadcast, misnamed)) {
      byte[] before = Files.readAllBytes(file);
      assertThatThrownBy(() -> Media.tag(file).tag("title", "New").inPlace())
          .isInstanceOf(UnsupportedMediaException.class)
          .hasMessageContaining("unchanged");
      assertThat(file).hasBinaryContent(before);
    }
    assertThatThrownBy(() -> Media.tag(broadcast).cover(image("a.png", "red")).inPlace())
        .hasMessageContaining("holds none");
    assertThatThrownBy(() -> Media.tag(misnamed).tag("a", "b").overwrite().to(misnamed))
        .hasMessageContaining("also an input");
    assertThat(Media.tag(broadcast).tag("title", "New").to(dir.resolve("b.ts")).losses())
        .extracting(Loss::reason)
        .contains(Loss.Reason.TAG);
    assertThat(Clips.filesIn(dir)).noneMatch(name -> name.startsWith("."));
  }

  @Test
  void whatFfmpegCannotReadIsNotLostInSilence() throws IOException {
    byte[] plain = Files.readAllBytes(Clips.make(dir.resolve("plain.wav"), "-f lavfi -i sine=d=1"));
    byte[] chunks = "iXML\3\0\0\0<a>\0smpl\0\0\0\0".getBytes(ISO_8859_1);
    ByteBuffer bytes =
        ByteBuffer.allocate(plain.length + chunks.length)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(plain)
            .put(chunks);
    Path loops =
        Files.write(dir.resolve("loops.wav"), bytes.putInt(4, bytes.capacity() - 8).array());
    assertThatThrownBy(() -> Media.tag(loops).tag("title", "New").inPlace())
        .isInstanceOf(UnsupportedMediaException.class)
        .hasMessageContainingAll("unchanged", "iXML", "smpl");
    assertThat(loops).hasBinaryContent(bytes.array());
    assertThat(Media.tag(loops).tag("title", "New").to(dir.resolve("copy.wav")).losses())
        .flatExtracting(Loss::names)
        .containsExactly("the chunk iXML", "the chunk smpl");
    assertThat(
            Media.tag(new TaggedFiles(dir, 1).make("v24.mp3"))
                .tag("title", "New")
                .to(dir.resolve("other.mka"))
                .losses())
        .flatExtracting(Loss::names)
        .contains("the ID3 frame POPM", "the separate values of TPE1", "APE tag MP3GAIN_MINMAX");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.wav", "a.aiff", "a.caf", "a.wma", "a.avi", "a.mka", "a.webm", "a.wv"})
  void anotherContainerIsTaggedInPlaceIfNothingIsMissing(String name) {
    Path file = Clips.make(dir.resolve(name), "-f lavfi -i sine=d=1 -metadata title=Old");
    String packets = Clips.packets(file, "0");
    Media.tag(file).tag("title", "New").inPlace();
    assertThat(Reference.probe(file)).containsEntry("format.tags.title", "New");
    assertThat(Clips.packets(file, "0")).isEqualTo(packets);
  }
}
