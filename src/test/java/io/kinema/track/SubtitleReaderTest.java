package io.kinema.track;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.InvalidMediaException;
import io.kinema.frame.Cue;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Crafted;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SubtitleReaderTest {
  private static final Map<String, String> FILES =
      Map.of(
          "srt",
              "1\n00:00:00,500 --> 00:00:01,500\n<i>Déjà</i> vu\n\n2\n00:00:02,000 --> 00:00:03,000\nTwo\nlines €\n",
          "vtt",
              "WEBVTT\n\nSTYLE\n::cue { color: red }\n\nNOTE a remark\n\nfirst\n00:00.500 --> 00:01.500 align:left\n<i>Déjà</i> vu\n\n00:02.000 --> 00:03.000\nTwo\nlines €\n",
          "ass",
              """
          [Script Info]
          ScriptType: v4.00+

          [Events]
          Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
          Dialogue: 0,0:00:00.50,0:00:01.50,Default,,0,0,0,,{\\i1}Déjà{\\i0} vu
          Dialogue: 0,0:00:02.00,0:00:03.00,Default,,0,0,0,,Two\\Nlines €
          """);
  private static final List<String> CUES =
      List.of(
          "00:00:00.500 --> 00:00:01.500 Déjà vu", "00:00:02.000 --> 00:00:03.000 Two\nlines €");

  @TempDir Path dir;

  private static List<String> cues(Input input) {
    try (SubtitleReader reader = Media.subtitles(input)) {
      return reader.readAll().stream().map(Cue::toString).toList();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"srt", "vtt", "ass"})
  void filesAsPeopleSaveThemGiveTheSameCues(String kind) throws IOException {
    String text = FILES.get(kind);
    for (byte[] saved :
        List.of(
            text.getBytes(UTF_8),
            ("\ufeff" + text).getBytes(UTF_8),
            text.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_16),
            text.getBytes(StandardCharsets.UTF_16LE),
            text.replace("\n", "\r").getBytes(UTF_8),
            ("\n\n" + text.strip()).getBytes(UTF_8))) {
      Path file = Files.write(dir.resolve("saved." + kind), saved);
      assertThat(cues(Input.of(file))).isEqualTo(CUES);
      assertThat(cues(Input.of(Clips.make(dir.resolve("out.mkv"), "-i {}", file)))).isEqualTo(CUES);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"srt", "vtt", "ass"})
  void aLegacyEncodingMustBeNamed(String kind) throws IOException {
    Charset windows = Charset.forName("windows-1252");
    Path file = Files.write(dir.resolve("a." + kind), FILES.get(kind).getBytes(windows));
    assertThatThrownBy(() -> cues(Input.of(file)))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("not UTF-8")
        .hasMessageContaining("charset()");
    assertThatThrownBy(() -> Media.convert(file).to(dir.resolve("b.mkv")))
        .hasMessageContaining("not UTF-8");
    assertThat(cues(Input.of(file).charset(windows))).isEqualTo(CUES);
    assertThat(
            cues(
                Input.of(
                    Clips.make(
                        dir.resolve("c.mp4"), "-sub_charenc cp1252 -i {} -c:s mov_text", file))))
        .isEqualTo(CUES);
  }

  @Test
  void aBrokenTimeIsNamedRatherThanSkipped() {
    assertThatThrownBy(
            () ->
                cues(
                    Input.of(
                        FILES.get("srt").replace("00:00:02,000", "00:0O:02,000").getBytes(UTF_8))))
        .hasMessageContaining("line 6");
  }

  @Test
  void picturesComeWithTheirPlaceAndTimes() throws IOException {
    Path sup = Files.write(dir.resolve("a.sup"), Crafted.pictureSubtitle());
    try (SubtitleReader reader = Media.subtitles(sup)) {
      Cue cue = reader.readAll().get(0);
      assertThat(cue.start()).isEqualTo(ofSeconds(1));
      assertThat(cue.end()).contains(ofSeconds(2));
      assertThat(cue.bitmaps().get(0)).hasToString("32x16 at 8,40");
      assertThat(cue.bitmaps().get(0).toImage().getRGB(5, 5)).isEqualTo(0xffffffff);
    }
    Path burnt =
        Clips.make(
            dir.resolve("b.mkv"),
            "-copyts -f lavfi -i color=s=192x64:d=3 -i {} -filter_complex [0:v][1:s]overlay=eof_action=pass -c:v ffv1",
            sup);
    for (int millis : new int[] {500, 1500, 2500}) {
      Compare.assertColor(
          Media.thumbnail(burnt).at(ofMillis(millis)).asImage(),
          0.1,
          0.75,
          millis == 1500 ? 0xffffff : 0,
          4);
    }
  }

  @Test
  void aReversedCueIsReportedAndTheRestIsRead() {
    String text =
        "1\n00:00:04,000 --> 00:00:03,900\nbackwards\n\n2\n00:00:05,000 --> 00:00:06,000\nStep1:go --> then stop\n";
    try (SubtitleReader reader = Media.subtitles(Input.of(text.getBytes(UTF_8)))) {
      assertThat(reader.readAll()).extracting(Cue::text).containsExactly("Step1:go --> then stop");
      assertThat(reader.damage())
          .singleElement()
          .asString()
          .contains("line 2", "ends before it starts");
    }
  }
}
