package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.core.TimeRange;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

/** The Spring Boot example's test plays ladders in a browser. */
class LadderTest {
  @TempDir Path dir;

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(found -> found.group(1)).toList();
  }

  private String ladder(Ladder job, String name) throws IOException {
    job.overwrite().to(dir.resolve("out").resolve(name));
    return Files.readString(dir.resolve("out").resolve(name));
  }

  @Test
  void aStringNamesTheManifestToPlanAndToStart() {
    Ladder job = Media.ladder(Clips.withSound(dir.resolve("a.mp4"), 1));
    Path master = dir.resolve("out/master.m3u8");
    assertThat(job.plan(master.toString())).isEqualTo(job.plan(master));
    assertThat(master).doesNotExist();
    try (Running running = job.start(master.toString())) {
      running.await();
    }
    assertThat(Clips.numbers(Input.of(master).followReferences())).isEqualTo(Clips.upTo(25));
  }

  private Path film() throws IOException {
    Path cues =
        Files.writeString(dir.resolve("a.srt"), "1\n00:00:01,000 --> 00:00:02,000\nHallo\n");
    return Clips.make(
        dir.resolve("a.mkv"),
        "-f lavfi -i {} -f lavfi -i sine=d=5 -f lavfi -i sine=d=2 -i {} -map 0 -map 1 -map 2 -map 3 -c:v h264 -b:v 2M -ac:a:1 6 -c:a aac -metadata:s:a:0 language=eng -metadata:s:a:1 language=fre -metadata:s:a:1 title={} -metadata:s:s language=ger",
        "testsrc2=s=854x480:d=1.7[a];smptebars=s=854x480:d=3.3[b];[a][b]concat",
        cues,
        "\"A\"&<B>\n#EXT");
  }

  @Test
  void aMasterPlaylistTellsTheTruthAboutAlignedRenditions() throws IOException {
    String master = ladder(Media.ladder(film()).segmentLength(ofSeconds(1)), "master.m3u8");
    assertThat(find("RESOLUTION=(\\w+)", master))
        .as("the middle one first, with stereo and then with surround")
        .containsExactly("640x360", "854x480", "426x240", "640x360", "854x480", "426x240");
    assertThat(find(",AUDIO=\"(\\w+)", master))
        .containsExactly("audio", "audio", "audio", "surround", "surround", "surround");
    assertThat(find("TYPE=(.*),DEFAULT", master))
        .containsExactly(
            "AUDIO,GROUP-ID=\"audio\",NAME=\"English\",LANGUAGE=\"en\"",
            "AUDIO,GROUP-ID=\"audio\",NAME=\"'A'&<B> #EXT\",LANGUAGE=\"fr\"",
            "AUDIO,GROUP-ID=\"surround\",NAME=\"English\",LANGUAGE=\"en\"",
            "AUDIO,GROUP-ID=\"surround\",NAME=\"'A'&<B> #EXT\",LANGUAGE=\"fr\"",
            "SUBTITLES,GROUP-ID=\"subtitles\",NAME=\"Deutsch\",LANGUAGE=\"de\"");
    assertThat(find("CHANNELS=\"(\\d)", master)).containsExactly("1", "2", "1", "6");
    List<String> variants = find("\n([^#].*)", master);
    for (int i = 0; i < variants.size(); i++) {
      Path playlist = dir.resolve("out").resolve(variants.get(i));
      double sound =
          Math.max(
              peak(dir.resolve("out/master-audio-1/index.m3u8")),
              peak(dir.resolve("out/master-audio-2" + (i < 3 ? "" : "-surround") + "/index.m3u8")));
      assertThat(Double.parseDouble(find(":BANDWIDTH=(\\d+)", master).get(i)))
          .isCloseTo(peak(playlist) + sound, withinPercentage(2));
      Map<String, String> read =
          Reference.probe(playlist, "-show_streams -show_frames -skip_frame nokey");
      assertThat(find("CODECS=\"(.*?)\"", master).get(i))
          .matches(
              "avc1\\.64..%02x,mp4a\\.40\\.2"
                  .formatted(Integer.parseInt(read.get("streams.stream.0.level"))));
      assertThat(read.get("streams.stream.0.profile")).contains("High");
      assertThat(find("EXTINF:([\\d.]+)", Files.readString(playlist)))
          .startsWith("1.000000", "1.000000", "1.000000", "1.000000")
          .hasSize(5);
      assertThat(
              read.entrySet().stream()
                  .filter(field -> field.getKey().endsWith(".pts_time"))
                  .map(Map.Entry::getValue))
          .contains("0.000000", "1.000000", "2.000000", "3.000000", "4.000000");
    }
    assertThat(
            Reference.run(
                        "-i {} -f s16le -ac 1 -ar 8000 -",
                        dir.resolve("out/master-audio-2/index.m3u8"))
                    .length
                / 16000.0)
        .as("short sound is padded")
        .isCloseTo(5, within(0.1));
    Path cues = dir.resolve("out/master-subtitles-1/index.vtt");
    assertThat(cues)
        .content()
        .startsWith("WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:0,LOCAL:00:00:00.000\n\n");
    assertThat(new String(Reference.run("-i {} -f srt -", cues), UTF_8))
        .containsPattern("00:00:01,0[0-2]\\d --> 00:00:02,0[0-2]\\d\\s+Hallo");
  }

  @Test
  void surroundSoundAlsoComesInStereoAndBothAreAsLoudAsAsked() throws IOException {
    Path concert =
        Clips.make(
            dir.resolve("a.flac"),
            "-f lavfi -i {}",
            "sine=d=2:r=96000,pan=5.1|FL=c0|FR=c0|FC=c0|BL=c0|BR=c0");
    Result result = Media.ladder(concert).edit(Edit.loudness(-20)).to(dir.resolve("out/a.m3u8"));
    assertThat(result.losses())
        .extracting(Loss::reason)
        .containsOnlyOnce(Loss.Reason.SAMPLE_RATE)
        .doesNotContain(Loss.Reason.CHANNELS, Loss.Reason.LOUDNESS);
    List<String> variants = find("\n([^#].*)", Files.readString(dir.resolve("out/a.m3u8")));
    assertThat(variants).hasSize(2);
    for (int i = 0; i < 2; i++) {
      Path playlist = dir.resolve("out").resolve(variants.get(i));
      assertThat(Reference.probe(playlist))
          .containsEntry("streams.stream.0.channels", i == 0 ? "2" : "6")
          .containsEntry("streams.stream.0.sample_rate", "48000");
      assertThat(
              Media.analyze(Input.of(playlist).followReferences())
                  .run()
                  .loudness()
                  .orElseThrow()
                  .integrated())
          .isCloseTo(-20, within(1.0));
    }
  }

  private static double peak(Path playlist) throws IOException {
    double peak = 0;
    for (String entry : find("EXTINF:([\\d.]+,\n.*)", Files.readString(playlist))) {
      double seconds = Double.parseDouble(entry.split(",\n", -1)[0]);
      peak =
          Math.max(
              peak,
              seconds < 0.5
                  ? 0
                  : 8 * Files.size(playlist.resolveSibling(entry.split(",\n", -1)[1])) / seconds);
    }
    return peak;
  }

  @Test
  void aDashManifestIsWellFormedWhateverTheTitles() throws Exception {
    ladder(Media.ladder(film()).rendition(240), "100% $a$.mpd");
    Document manifest =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(dir.resolve("out/100% $a$.mpd").toFile());
    assertThat(manifest.getElementsByTagName("AdaptationSet").getLength()).isEqualTo(5);
    assertThat(
            find(
                "channel_configuration:2011\" value=\"(\\d)",
                Files.readString(dir.resolve("out/100% $a$.mpd"))))
        .containsExactly("1", "2", "6");
    assertThat(manifest.getElementsByTagName("Label").item(2).getTextContent())
        .endsWith(" (surround)");
    assertThat(manifest.getElementsByTagName("Label").item(1).getTextContent())
        .isEqualTo("\"A\"&<B> #EXT");
    assertThat(
            dir.resolve("out")
                .resolve(manifest.getElementsByTagName("BaseURL").item(0).getTextContent()))
        .content()
        .contains("Hallo");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.m3u8", "a.mpd"})
  void pictureAndSoundStayTogetherThroughEdits(String name) throws IOException {
    ladder(
        Media.ladder(Clips.flashAndBeep(dir.resolve("a.mp4"), 5, ""))
            .edit(Edit.remove(TimeRange.ofSeconds(1, 2.2)))
            .segmentLength(ofSeconds(1)),
        name);
    Media.convert(Input.of(dir.resolve("out").resolve(name)).followReferences())
        .reencode()
        .to(dir.resolve("back.mp4"));
    List<Double> flashes = Clips.flashes(dir.resolve("back.mp4"));
    List<Double> beeps = Clips.beeps(dir.resolve("back.mp4"));
    assertThat(List.of(flashes, beeps))
        .allSatisfy(
            times ->
                assertThat(times.stream().map(time -> Math.round(10 * time)))
                    .containsExactly(5L, 13L, 23L, 33L));
    // FFmpeg's DASH reader counts AAC's delay of 21 ms into the start.
    assertThat(flashes.get(3))
        .isCloseTo(beeps.get(3), within(name.endsWith("mpd") ? 0.025 : 0.005));
  }

  @Test
  void portraitSilentHdrAndSoundAloneWork() throws IOException {
    Path portrait =
        Clips.make(
            dir.resolve("a.mkv"),
            "-f lavfi -i testsrc2=s=361x641:r=120:d=1 -c:v ffv1 -vf format=yuv420p10le,setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc");
    String master = ladder(Media.ladder(portrait), "a.m3u8");
    assertThat(master).doesNotContain("AUDIO", "mp4a").contains("FRAME-RATE=60.000");
    assertThat(find("RESOLUTION=(\\w+)", master)).containsExactly("240x426", "360x640");
    assertThat(Reference.probe(dir.resolve("out/a-360x640/index.m3u8")))
        .containsEntry("streams.stream.0.color_transfer", "bt709");

    Result named =
        Media.ladder(portrait)
            .rendition(1080)
            .rendition(720)
            .rendition(144, 100_000)
            .to(dir.resolve("named/a.m3u8"));
    assertThat(find("RESOLUTION=(\\w+)", Files.readString(dir.resolve("named/a.m3u8"))))
        .containsExactly("144x256", "360x640");
    assertThat(named.losses())
        .extracting(Loss::reason)
        .contains(Loss.Reason.RESOLUTION)
        .containsOnlyOnce(Loss.Reason.COLOR);

    assertThat(
            ladder(
                Media.ladder(Clips.make(dir.resolve("b.flac"), "-f lavfi -i sine=d=2")), "b.m3u8"))
        .contains("CODECS=\"mp4a.40.2\"\n")
        .doesNotContain("RESOLUTION");
    assertThat(
            Double.parseDouble(Reference.probe(dir.resolve("out/b.m3u8")).get("format.duration")))
        .isCloseTo(2, within(0.06));
  }

  @Test
  void aLadderAppearsWholeOrNotAtAll() throws IOException {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 2);
    Path master = dir.resolve("deep/er/master.m3u8");
    assertThatThrownBy(
            () ->
                Media.ladder(clip)
                    .onProgress(
                        progress -> {
                          if (progress.fraction().orElseThrow() == 1) {
                            throw new IllegalStateException("late");
                          }
                        })
                    .to(master))
        .hasRootCauseMessage("late");
    assertThat(Clips.filesIn(dir)).containsExactly("a.mp4");
    Media.ladder(clip).segmentLength(ofMillis(500)).to(master);
    Media.ladder(clip).overwrite().to(master);
    assertThat(Clips.filesIn(master.resolveSibling("master-192x64")))
        .containsExactly("index.m3u8", "index0.m4s", "init.mp4");
    Files.delete(master);
    assertThatThrownBy(() -> Media.ladder(clip).to(master)).hasMessageContaining("exists");
    assertThat(Clips.filesIn(master.getParent()))
        .containsExactly("master-192x64", "master-audio-1");
    assertThatThrownBy(() -> Media.ladder(clip).to(dir.resolve("a.mp4")))
        .hasMessageContaining(".m3u8");
  }
}
