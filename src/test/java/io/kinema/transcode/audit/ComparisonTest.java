package io.kinema.transcode.audit;

import static io.kinema.testing.Described.tags;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Disposition;
import io.kinema.core.Loss;
import io.kinema.internal.Losses;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.SideData;
import io.kinema.testing.Described;
import io.kinema.track.encode.OutputProfile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonTest {
  private static Contents.Track track(String kind, String marks) {
    return new Contents.Track("0:1", kind, tags(marks), Described.flags(marks), Set.of(), false);
  }

  private static Contents of(Contents.Track... tracks) {
    return new Contents(Map.of(), 0, List.of(tracks));
  }

  private static List<Loss> compare(String output, Contents wanted, Contents found) {
    return Comparison.of(3, OutputProfile.of(OutputSpec.file(Path.of(output))), wanted, found);
  }

  private static String brief(List<Loss> losses) {
    return losses.stream()
        .map(loss -> loss.reason() + loss.names().toString())
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
o.mkv | title=a           | TITLE=a         | ''         | ''
o.mkv | title=a           | title=b         | ''         | TAG[title]
o.mkv | album_artist=a    | ALBUMARTIST=a   | ''         | ''
o.mkv | author=a          | artist=a        | ''         | ''
o.mkv | author=a artist=a | artist=a        | ''         | TAG[author]
o.mkv | author=a          | artist=b        | ''         | TAG[author]
o.mkv | date=2020         | date=2020-01-01 | ''         | ''
o.mkv | title=            | ''              | ''         | ''
o.mkv | x=a x-eng=a       | ''              | ''         | TAG[x]
o.mkv | x=a x-eng=b       | ''              | ''         | TAG[x, x-eng]
o.mkv | title=a           | ''              | title=a    | TAG[title]
o.ogg | title=a           | ''              | title=a    | ''
o.mp4 | timecode=1        | ''              | timecode=1 | ''
""")
  void aTagOfTheFileMayBeRenamedReformattedOrMoved(
      String output, String wanted, String found, String onTrack, String lost) {
    assertThat(
            brief(
                compare(
                    output,
                    new Contents(tags(wanted), 0, List.of()),
                    new Contents(tags(found), 0, List.of(track("audio", onTrack))))))
        .isEqualTo(lost);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
audio    | language=ger         | language=deu | ''
audio    | language=ger         | language=eng | LANGUAGE[ger]
audio    | ''                   | language=eng | ''
audio    | language=ger title=a | ''           | LANGUAGE[ger] TAG[title]
audio    | default dub comment  | dub          | FLAG[comment]
audio    | ''                   | default      | ''
subtitle | ''                   | default      | FLAG[default]
subtitle | default              | default      | ''
subtitle | forced               | forced       | ''
""")
  void aTrackKeepsItsLanguageTagsAndFlags(String kind, String wanted, String found, String lost) {
    assertThat(brief(compare("o.mkv", of(track(kind, wanted)), of(track(kind, found)))))
        .isEqualTo(lost);
  }

  @Test
  void tracksAreMatchedByTheirOrderWithinAKind() {
    Contents.Track first = track("audio", "title=a");
    List<Loss> losses =
        compare(
            "o.mkv",
            of(first, track("audio", "title=b"), track("cover art", "")),
            of(track("video", ""), first));

    assertThat(brief(losses)).isEqualTo("TRACK[] COVER[]");
    assertThat(losses.get(0))
        .isEqualTo(
            Losses.ofStream(
                Loss.Reason.TRACK,
                3,
                "0:1",
                "The audio of 0:1 is not found when o.mkv is read back"));
  }

  @Test
  void saysWhatIsMissingAndWhy() {
    Contents wanted = new Contents(tags("a=1 b=2"), 2, List.of(track("audio", "c=3")));
    String why = ": FFmpeg does not write that into this avi output";

    assertThat(compare("o.avi", wanted, of(track("audio", ""))))
        .map(Loss::message)
        .containsExactly(
            "o.avi lacks the tags a, b" + why,
            "o.avi has none of the 2 chapters" + why,
            "o.avi lacks the tag c of 0:1" + why);
    assertThat(compare("o.avi", wanted, new Contents(wanted.tags(), 1, wanted.tracks())))
        .map(Loss::message)
        .containsExactly("o.avi has 1 of the 2 chapters" + why);
    assertThat(compare("o.avi", wanted, wanted)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
o.mp4 | true  | encoding keeps only the first | encoding does not carry that over
o.avi | true  | encoding keeps only the first | this avi output
o.mp4 | false | this mp4 output               | this mp4 output
""")
  void blamesTheEncoderOnlyForWhatItLoses(
      String output, boolean encoded, String ofLayer, String ofData) {
    Contents wanted =
        of(
            new Contents.Track(
                "0:1",
                "video",
                Map.of(),
                Set.of(Disposition.MULTILAYER),
                Set.of(SideData.DOLBY_VISION),
                encoded));
    List<Loss> losses = compare(output, wanted, of(track("video", "")));

    assertThat(brief(losses)).isEqualTo("FLAG[multilayer] SIDE_DATA[Dolby Vision]");
    assertThat(losses.get(0).message()).endsWith(ofLayer);
    assertThat(losses.get(1).message()).endsWith(ofData);
    assertThat(compare(output, wanted, wanted)).isEmpty();
  }
}
