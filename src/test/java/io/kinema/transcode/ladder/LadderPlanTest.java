package io.kinema.transcode.ladder;

import static io.kinema.testing.Described.audio;
import static io.kinema.testing.Described.media;
import static io.kinema.testing.Described.stream;
import static io.kinema.testing.Described.video;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Losses;
import io.kinema.internal.io.OutputSpec;
import io.kinema.testing.Clips;
import io.kinema.testing.Described;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.transcode.plan.KeyFrames;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LadderPlanTest {
  private static final LadderSpec USUAL = new LadderSpec(List.of(), 4_000_000);

  private static LadderPlan plan(LadderSpec ladder, MediaInfo input) {
    return new LadderPlan(Described.job("a.m3u8"), ladder, List.of(input));
  }

  private static List<TargetSpec> targets(LadderPlan plan) {
    return plan.job(Path.of("a.m3u8")).targets();
  }

  private static EncodingSpec encoding(LadderPlan plan, int part) {
    return targets(plan).get(part).mappings().get(0).encoding();
  }

  private static String folder(TargetSpec target) {
    return target.output().path().getParent().toString();
  }

  @Test
  void eachRenditionAndTrackIsAnOutput() {
    LadderPlan plan =
        plan(
            USUAL,
            media(
                stream(video()),
                stream(audio("aac", 48_000, 6)),
                stream(audio()),
                stream(Described.of(MediaType.SUBTITLE, "dvd_subtitle")),
                stream(Described.subtitles())));

    assertThat(targets(plan))
        .map(
            target ->
                "%s %s %s %s"
                    .formatted(
                        target.mappings().get(0).streams(),
                        folder(target),
                        target.output().format(),
                        target.dropsTags()))
        .containsExactly(
            "0:0 a-640x360 hls false",
            "0:0 a-426x240 hls true",
            "0:1 a-audio-1 hls true",
            "0:1 a-audio-1-surround hls true",
            "0:2 a-audio-2 hls true",
            "0:4 a-subtitles-1 webvtt true");
    assertThat(Stream.of(2, 3, 4).map(part -> encoding(plan, part).encoder().layout()))
        .containsExactly("stereo", null, null);
    assertThat(targets(plan).get(0).output().options()).containsEntry("hls_time", "4000000us");
    assertThat(targets(plan).get(5).output().options()).isEmpty();
    assertThat(targets(plan).get(5).output().path()).hasFileName("index.vtt");
    assertThat(plan.losses(List.of())).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1,4000,0", "10,4000,0 4000", "11,4000,0 4000 8000", "3,1010,0 1040 2040"})
  void segmentsStartAtFramesAndTheLastIsNotShort(int seconds, long segment, String starts) {
    KeyFrames keys =
        encoding(
                plan(USUAL.withSegment(1000 * segment), media("avi", seconds, "", stream(video()))),
                0)
            .keyFrames();

    assertThat(keys.times().stream().distinct().map(time -> Long.toString(time.toMillis())))
        .isEqualTo(Described.words(starts));
    assertThat(keys.exclusive()).isTrue();
  }

  @Test
  void aRenditionHasABitRateOrACeiling() {
    LadderPlan plan =
        plan(
            USUAL.withRenditions(
                List.of(new LadderSpec.Rendition(1080, 0), new LadderSpec.Rendition(360, 9000))),
            media(stream(video("h264", 1920, 1080, 25))));

    assertThat(encoding(plan, 0).encoder().options()).isEqualTo(Map.of("g", "201"));
    assertThat(encoding(plan, 0).encoder().ceiling())
        .isEqualTo(new EncoderSettings.Ceiling(6_000_000, 20));
    assertThat(encoding(plan, 1).encoder().options()).containsEntry("b", "9000");
    assertThat(encoding(plan, 1).encoder().fit()).isEqualTo(Size.of(640, 360));
  }

  @ParameterizedTest
  @CsvSource({"638,300,0", "500,358,0", "637,357,1"})
  void aRenditionLargerThanThePictureIsALoss(int width, int height, int losses) {
    assertThat(
            plan(
                    USUAL.withRenditions(List.of(new LadderSpec.Rendition(360, 0))),
                    media(stream(video("h264", width, height, 25))))
                .losses(List.of()))
        .hasSize(losses);
  }

  @Test
  void soundAbove48KilohertzIsResampled() {
    LadderPlan plan = plan(USUAL, media(stream(audio("flac", 48_001, 2))));

    assertThat(encoding(plan, 0).encoder().sampleRate()).isEqualTo(48_000);
    assertThat(plan.losses(List.of())).map(Loss::reason).containsExactly(Loss.Reason.SAMPLE_RATE);
  }

  @Test
  void subtitlesAloneMakeNoLadder() {
    assertThatThrownBy(() -> plan(USUAL, media(stream(Described.subtitles()))))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("neither picture nor sound");
  }

  @ParameterizedTest
  @CsvSource({"a.b.mpd,a.b-audio-1", "a b.mpd,a_b-17063-audio-1"})
  void foldersHaveSafeNamesThatStayApart(String manifest, String folder) {
    assertThat(
            targets(
                new LadderPlan(Described.job(manifest), USUAL, List.of(media(stream(audio()))))))
        .map(LadderPlanTest::folder)
        .containsExactly(folder);
  }

  @Test
  void whatTheManifestCarriesIsNotLostAndNothingIsSaidTwice() {
    Loss fileTag = Losses.ofOutput(Loss.Reason.TAG, 0, "a");
    Loss colour = Losses.ofStream(Loss.Reason.COLOR, 0, "0:0", "b");

    assertThat(
            plan(USUAL, Described.film())
                .losses(
                    List.of(
                        fileTag,
                        colour,
                        Losses.ofStream(Loss.Reason.COLOR, 1, "0:0", "b"),
                        Losses.ofStream(Loss.Reason.TAG, 0, "0:0", "c"),
                        Losses.ofStream(Loss.Reason.LANGUAGE, 0, "0:0", "d"),
                        Losses.ofStream(Loss.Reason.FLAG, 0, "0:0", "e"))))
        .containsExactly(fileTag, colour);
  }

  @ParameterizedTest
  @CsvSource({"true,index0.m4s", "false,index0.m4s index1.m4s index2.m4s"})
  void segmentsOfALongerLadderGoOnlyWhenOverwriting(
      boolean overwrite, String left, @TempDir Path root) throws IOException {
    Path manifest = root.resolve("a.mpd");
    LadderPlan plan =
        new LadderPlan(
            Described.job("a.mpd")
                .withTarget(
                    TargetSpec.DEFAULT.withOutput(
                        OutputSpec.file(manifest).withOverwrite(overwrite))),
            USUAL,
            List.of(media(stream(audio()))));
    Path folder = plan.staged(manifest).targets().get(0).output().path().getParent();
    for (String number : List.of("0", "1", "2")) {
      Files.createFile(folder.resolve(Part.segment(number)));
    }
    plan.removeSurplus(manifest, List.of(1));

    assertThat(Clips.filesIn(folder)).isEqualTo(Described.words(left));
  }

  @Test
  void streamsThatCannotBeDecodedAreLeftOut() {
    LadderPlan plan =
        plan(
            USUAL,
            media(stream(video("h264", 0, 0, 25)), stream(audio().withCodec(0)), stream(audio())));

    assertThat(targets(plan))
        .map(target -> target.mappings().get(0).streams())
        .containsExactly("0:2");
  }

  /** The files are what FFmpeg would have left: a header, a segment and a playlist. */
  @ParameterizedTest
  @CsvSource({"a.m3u8,NAME=\"(.*?)\",DEFAULT=YES", "a.mpd,<Label>(.*?)<,value=\"main\""})
  void tracksGetNamesOfTheirOwnAndOneIsTheDefault(
      String name, String label, String mark, @TempDir Path root) throws IOException {
    Path manifest = root.resolve(name);
    LadderPlan plan =
        new LadderPlan(
            Described.job(name),
            USUAL,
            List.of(
                media(
                    stream(audio(), "title="),
                    stream(audio(), "language=ger default"),
                    stream(audio(), "title=Deutsch default"),
                    stream(Described.subtitles()))));
    Path header = Clips.make(root.resolve("header.mp4"), "-f lavfi -i anullsrc=d=0.1 -c:a aac");
    for (TargetSpec target : plan.staged(manifest).targets()) {
      Path playlist = Files.writeString(target.output().path(), "#EXTINF:4.0,\nindex0.m4s\n");
      Files.write(playlist.resolveSibling("index0.m4s"), new byte[500]);
      Files.copy(header, playlist.resolveSibling(Part.HEADER));
    }

    assertThat(plan.writeManifest(manifest)).containsExactly(1, 1, 1, 1);
    String text = Files.readString(manifest);
    assertThat(Pattern.compile(label).matcher(text).results().map(found -> found.group(1)))
        .containsExactly("Audio", "Deutsch", "Deutsch 3", "Subtitles");
    assertThat(text).containsOnlyOnce(mark).containsSubsequence("Deutsch", mark, "Deutsch 3");
  }
}
