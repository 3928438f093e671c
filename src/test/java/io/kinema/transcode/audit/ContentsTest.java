package io.kinema.transcode.audit;

import static io.kinema.testing.Described.flags;
import static io.kinema.testing.Described.stream;
import static io.kinema.testing.Described.tags;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Orientation;
import io.kinema.format.StreamInfo;
import io.kinema.internal.container.Capacity;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.SideData;
import io.kinema.testing.Described;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContentsTest {
  private static Contents planned(String tags, StreamInfo... streams) {
    List<StreamPlan> copies =
        StreamRef.all(List.of(Described.media(streams))).stream()
            .map(ref -> StreamPlan.copy(ref, ""))
            .toList();
    return Contents.planned(Described.output("o.mkv").withTags(tags(tags)), copies);
  }

  private static OutputProfile profile(String output) {
    return OutputProfile.of(OutputSpec.file(Path.of(output)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
title=a ENCODER=b major_brand=c BPS-eng=d  | title=a
company_name=a                             | company_name=a
company_name=a material_package_umid=b c=d | c=d
""")
  void whatDescribesTheMakingOfAFileDoesNotCount(String given, String counted) {
    assertThat(planned(given).tags()).isEqualTo(tags(counted));
  }

  @Test
  void aTrackIsDescribedAlikeWhenPlannedAndWhenFound() {
    StreamInfo turned =
        stream(Described.video().withOrientation(Orientation.TURN_90), "language=eng forced");
    StreamInfo cover = stream(Described.video(), "title=a attached_pic");
    List<Contents.Track> found = Contents.of(Described.media(turned, cover), Capacity.MP4).tracks();

    assertThat(
            planned(
                    "",
                    turned,
                    cover,
                    stream(Described.audio(), "language=und creation_time=1 a=und"))
                .tracks())
        .containsExactly(
            new Contents.Track(
                "0:0", "video", tags("language=eng"), flags("forced"), Set.of("turn"), false),
            new Contents.Track("0:1", "cover art", Map.of(), Set.of(), Set.of(), false),
            new Contents.Track("0:2", "audio", tags("a=und"), Set.of(), Set.of(), false));
    assertThat(found.get(0))
        .isEqualTo(
            new Contents.Track(
                "", "video", tags("language=eng"), flags("forced"), Set.of("turn"), false));
    assertThat(found.get(1).kind()).isEqualTo("cover art");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
o.mkv | title=a x=b | 2 | title=c y=d dub     | true
o.mp4 | title=a     | 2 | title=c dub default | true
o.avi | title=a     | 0 | title=c             | false
o.ogg | x=b         | 2 | title=c y=d         | false
""")
  void eachContainerKeepsItsShare(
      String output, String fileTags, int chapters, String marks, boolean turn) {
    List<Contents.Track> tracks =
        planned(
                "",
                stream(Described.video().withOrientation(Orientation.TURN_90), "title=c y=d dub"))
            .tracks();

    assertThat(new Contents(tags("title=a x=b"), 2, tracks).keptBy(profile(output)))
        .isEqualTo(
            new Contents(
                tags(fileTags),
                chapters,
                List.of(
                    new Contents.Track(
                        "0:0",
                        "video",
                        tags(marks),
                        flags(marks),
                        turn ? Set.of("turn") : Set.of(),
                        false))));
  }

  @ParameterizedTest
  @CsvSource({"'',default,''", "default,'',default"})
  void mp4SwitchesOnTheFirstTrackUnlessAnotherIsOn(
      String second, String keptFirst, String keptSecond) {
    assertThat(
            planned("", stream(Described.audio()), stream(Described.audio(), second))
                .keptBy(profile("o.mp4"))
                .tracks())
        .map(Contents.Track::flags)
        .containsExactly(flags(keptFirst), flags(keptSecond));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void onlyACopyKeepsDolbyVision(boolean encoded) {
    Contents.Track track =
        new Contents.Track(
            "0:0", "video", Map.of(), Set.of(), Set.of(SideData.DOLBY_VISION), encoded);

    assertThat(
            new Contents(Map.of(), 0, List.of(track))
                .keptBy(profile("o.mp4"))
                .tracks()
                .get(0)
                .sideData()
                .isEmpty())
        .isEqualTo(encoded);
  }

  @Test
  void theDefaultFlagTellsSomethingOnlyWhereThereIsAChoice() {
    StreamInfo sound = stream(Described.audio(), "default");
    StreamInfo cues = stream(Described.subtitles(), "default");

    assertThat(
            Stream.of(
                    planned("", sound, cues),
                    planned("", sound, sound),
                    planned("", cues),
                    planned("", cues, sound))
                .map(all -> all.tellingFlags(all.tracks().get(0)).size()))
        .containsExactly(0, 1, 0, 1);
  }

  @Test
  void onlyPlainPictureAndSoundAreBare() {
    assertThat(
            planned("", stream(Described.video(), "default"), stream(Described.audio())).isBare())
        .isTrue();
    assertThat(
            List.of(
                planned("a=b"),
                new Contents(Map.of(), 1, List.of()),
                planned("", stream(Described.audio(), "a=b")),
                planned("", stream(Described.audio(), "dub")),
                planned("", stream(Described.video().withOrientation(Orientation.TURN_90))),
                planned("", stream(Described.subtitles()))))
        .noneMatch(Contents::isBare);
  }
}
