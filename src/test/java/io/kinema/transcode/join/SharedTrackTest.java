package io.kinema.transcode.join;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Samples;
import io.kinema.testing.Described;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharedTrackTest {
  /** Each word is a track's language, with a star if it is the default. */
  private static MediaInfo clip(Parameters facts, String tracks) {
    return Described.media(
        Described.words(tracks).stream()
            .map(track -> Described.stream(facts, "language=" + track.replace("*", " default")))
            .toArray(StreamInfo[]::new));
  }

  /** Each word of the result has the stream of each clip in turn. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
AUDIO    | eng ger  | deu eng  | 01 10
AUDIO    | eng fra  | eng      | 00
AUDIO    | eng fra* | fra eng  | 01 10
AUDIO    | eng fra* | spa* ita | 10
AUDIO    | eng*     | spa ita* | 01
AUDIO    | eng* fra | spa fra* | 00 11
AUDIO    | eng* fra | eng und  | 00 11
AUDIO    | eng* und | eng fra  | 00 11
AUDIO    | ''       | eng fra  | -0 -1
AUDIO    | eng      | ''       | 0-
AUDIO    | ''       | ''       | ''
SUBTITLE | eng*     | fra*     | ''
SUBTITLE | eng fra  | und fra  | 00 11
""")
  void pairsByLanguageThenTheMainSoundsThenInOrder(
      MediaType type, String first, String second, String expected) {
    Parameters facts = type == MediaType.AUDIO ? Described.audio() : Described.subtitles();

    assertThat(SharedTrack.find(List.of(clip(facts, first), clip(facts, second)), type))
        .map(
            track ->
                track.parts().stream()
                    .map(part -> part.map(stream -> Integer.toString(stream.index())).orElse("-"))
                    .collect(Collectors.joining()))
        .isEqualTo(Described.words(expected));
  }

  @Test
  void streamsOfAnotherTypeOrOfNoKnownRateAreLeftOut() {
    MediaInfo clip =
        Described.media(
            Described.stream(Described.video()),
            Described.stream(Described.audio().withSampleRate(0)),
            Described.stream(Described.audio()));

    assertThat(SharedTrack.find(List.of(clip), MediaType.AUDIO))
        .map(track -> track.first().index())
        .containsExactly(2);
  }

  @ParameterizedTest
  @CsvSource({"s16,false", "s32p,true"})
  void theSoundHoldsThatOfEveryClip(String format, boolean deep) {
    SharedTrack track =
        new SharedTrack(
            List.of(
                Optional.of(
                    Described.stream(
                        Described.audio("flac", 96_000, 1).withFormat(Samples.formatId(format)))),
                Optional.empty(),
                Optional.of(Described.stream(Described.audio("aac", 44_100, 6)))));

    assertThat(track.sound())
        .isEqualTo(
            new AudioSpec(
                96_000, ChannelLayout.of("5.1"), deep ? SampleFormat.S32 : SampleFormat.FLOAT));
  }
}
