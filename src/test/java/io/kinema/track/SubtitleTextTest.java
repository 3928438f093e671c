package io.kinema.track;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.codec.SubtitleEncoder;
import io.kinema.format.Muxer;
import io.kinema.frame.Cue;
import io.kinema.internal.Closing;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Subtitle files are read as their formats say, and text stays text. */
class SubtitleTextTest {
  @TempDir Path dir;

  private static List<String> texts(Path file) {
    try (SubtitleReader reader = Media.subtitles(file)) {
      return reader.readAll().stream().map(cue -> cue.text().strip()).toList();
    }
  }

  @Test
  void referencesAreResolvedAndBackslashesKept() throws IOException {
    Media.convert(
            Files.writeString(
                dir.resolve("a.vtt"),
                "WEBVTT\n\n00:01.000 --> 00:02.000\ncaf&#233;&nbsp;&#x263A; &#60;i\n"))
        .to(dir.resolve("a.srt"));
    assertThat(dir.resolve("a.srt")).content(UTF_8).contains("caf\u00e9\u00a0\u263a <i");
    assertThat(
            texts(
                Files.writeString(
                    dir.resolve("b.srt"),
                    "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}C:\\new\\house\n")))
        .containsExactly("C:\\new\\house");
  }

  @Test
  void oddCuesSpoilNoFile() throws IOException {
    Path spaces =
        Files.writeString(
            dir.resolve("a.vtt"),
            "WEBVTT\n\n00:01.000 --> 00:02.000\n \n2019\n\n00:03.000 --> 00:04.000\ntwo\n\n00:05.000 --> 00:06.000\n \nNOTEBOOK\n");
    assertThat(texts(spaces)).containsExactly("2019", "two", "NOTEBOOK");
    Path negative =
        Files.writeString(
            dir.resolve("a.srt"),
            "1\n-00:00:01,000 --> 00:00:02,000\none\n\n2\n00:00:03,000 --> 00:00:04,000\ntwo\n");
    assertThat(texts(negative)).containsExactly("one", "two");
    Media.convert(negative).to(dir.resolve("a.ass"));
    Files.writeString(
        dir.resolve("a.ass"),
        "Dialogue: 0,0:00:07.00,0:00:08.00,Default,,0,0,0,,up\u2028down\n",
        StandardOpenOption.APPEND);
    assertThat(texts(dir.resolve("a.ass"))).containsExactly("one", "two", "up\u2028down");
  }

  @ParameterizedTest
  @CsvSource({"webvtt,vtt", "subrip,srt", "ass,ass", "mov_text,mp4", "subrip,mkv", "webvtt,webm"})
  void plainTextReadsBackTheSame(String codec, String kind) {
    List<String> written =
        List.of(
            "C:\\dir {x} a<b & c --> d",
            "<i>not italic</i> &amp; {\\b1}",
            "new\\Nline \\h",
            "two\nlines",
            "12\n00:00:01,000 --> 00:00:02,000",
            "a\n\nb",
            "NOTE this",
            "\u0645\u0631\u062d\u0628\u0627 \ud83d\ude00");
    Path file = dir.resolve("a." + kind);
    try (SubtitleEncoder encoder = SubtitleEncoder.open(codec);
        Muxer out = Muxer.to(Output.of(file)).stream(encoder.parameters()).open()) {
      for (int i = 0; i < written.size(); i++) {
        Closing.handOver(
            encoder.encode(Cue.of(ofSeconds(i), ofSeconds(i + 1), written.get(i))),
            packet -> {
              try (packet) {
                out.write(0, packet);
              }
            });
      }
      out.finish();
    }
    assertThat(texts(file)).isEqualTo(written);
    for (String other : List.of("b.vtt", "b.srt", "b.ass")) {
      Media.convert(file).to(dir.resolve(other));
      assertThat(texts(dir.resolve(other))).as(other).isEqualTo(written);
    }
  }

  @Test
  void aFileInALegacyCodePageIsProbedButNotGuessedAt() throws IOException {
    Path file =
        Files.writeString(
            dir.resolve("a.srt"), "1\n00:00:01,000 --> 00:00:02,000\nd\u00e9j\u00e0\n", ISO_8859_1);
    assertThat(Clips.codecs(file)).containsExactly("subrip");
    assertThatThrownBy(() -> texts(file)).hasMessageContaining("charset");
  }
}
