package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.testing.Clips;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A remux excuses only those lost parts that the user's change was meant to remove. */
class UnlistedPartsTest {
  @TempDir Path dir;

  private Path wavWith(String chunk, String body) throws IOException {
    Path file = Clips.make(dir.resolve("in.wav"), "-f lavfi -i sine=d=0.1");
    byte[] plain = Files.readAllBytes(file);
    ByteBuffer all =
        ByteBuffer.allocate(plain.length + 8 + body.length()).order(ByteOrder.LITTLE_ENDIAN);
    all.put(plain)
        .put(chunk.getBytes(ISO_8859_1))
        .putInt(body.length())
        .put(body.getBytes(ISO_8859_1));
    return Files.write(file, all.putInt(4, all.capacity() - 8).array());
  }

  private Path wavWithId3(String frame) throws IOException {
    return wavWith("id3 ", "ID3\3\0\0\0\0\0\16" + frame + "\0\0\0\4\0\0\0abc");
  }

  private List<String> lost(Tagging job) {
    return job.to(dir.resolve("out.wav")).losses().stream()
        .filter(loss -> loss.reason() == Loss.Reason.SIDE_DATA)
        .flatMap(loss -> loss.names().stream())
        .toList();
  }

  @Test
  void newChaptersDoNotExcuseCuePoints() throws IOException {
    Tagging job = Media.tag(wavWith("cue ", "\0\0\0\0")).chapters(List.of());

    assertThat(lost(job)).containsExactly("the chunk cue");
    assertThatThrownBy(job::inPlace)
        .isInstanceOf(UnsupportedMediaException.class)
        .hasMessageEndingWith("the chunk cue");
  }

  @ParameterizedTest
  @ValueSource(strings = {"SYLT", "GEOB"})
  void removingTagsDoesNotExcuseLyricsOrObjects(String frame) throws IOException {
    assertThat(lost(Media.tag(wavWithId3(frame)).withoutTags()))
        .containsExactly("the ID3 frame " + frame);
  }

  @Test
  void removingTagsExcusesTags() throws IOException {
    assertThat(lost(Media.tag(wavWithId3("WOAR")).withoutTags())).isEmpty();
  }

  @Test
  void newChaptersDoNotExcuseTags() throws IOException {
    assertThat(lost(Media.tag(wavWithId3("WOAR")).chapters(List.of())))
        .containsExactly("the chunk ID3", "the ID3 frame WOAR");
  }
}
