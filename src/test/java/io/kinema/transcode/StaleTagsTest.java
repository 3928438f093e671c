package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.format.MediaInfo;
import io.kinema.frame.ChannelLayout;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tags that were measured on the sound last exactly as long as they are true. */
class StaleTagsTest {
  private static final String GAIN = "REPLAYGAIN_TRACK_GAIN";
  private static final List<String> GAINS = List.of(GAIN, "R128_ALBUM_GAIN", "iTunNORM");

  @TempDir Path dir;

  private Path song(String name, String scope) {
    return Clips.make(
        dir.resolve(name),
        "-f lavfi -i sine=d=1:r=48000 -ac 2"
            + Stream.concat(GAINS.stream(), Stream.of("iTunSMPB", "title"))
                .map(key -> " -metadata" + scope + " " + key + "=8.70")
                .collect(Collectors.joining()));
  }

  private static Map<String, String> tags(Path file) {
    MediaInfo info = Media.probe(file);
    Map<String, String> tags = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    tags.putAll(info.tags());
    info.streams().forEach(stream -> tags.putAll(stream.tags()));
    return tags;
  }

  @ParameterizedTest
  @CsvSource({"in.flac,''", "in.opus,''", "in.mka,:s"})
  void gainsSurviveAnotherCodecButNoChangeOfTheSound(String name, String scope) {
    Path source = song(name, scope);
    Conversion job = Media.convert(source).overwrite();
    Path out = dir.resolve("out.mka");
    assertThat(job.reencode().to(out).losses()).isEmpty();
    assertThat(tags(out).keySet())
        .map(key -> key.toLowerCase(Locale.ROOT))
        .contains("replaygain_track_gain", "r128_album_gain", "itunnorm")
        .doesNotContain("itunsmpb");
    for (Conversion changed :
        List.of(
            job.edit(Edit.loudness(-16)),
            job.edit(Edit.fadeIn(ofMillis(500))),
            job.from(ofMillis(500)),
            job.audio(audio -> audio.filter("volume=2")),
            job.audio(audio -> audio.layout(ChannelLayout.MONO)))) {
      assertThat(changed.to(out).losses())
          .filteredOn(loss -> loss.reason() == Loss.Reason.TAG)
          .singleElement()
          .satisfies(loss -> assertThat(loss.names()).hasSameSizeAs(GAINS));
      assertThat(tags(out))
          .containsKey("title")
          .doesNotContainKeys(GAIN, "R128_ALBUM_GAIN", "iTunNORM", "iTunSMPB");
    }
  }

  @Test
  void aGainThatTheUserSetsIsKept() {
    Path out = dir.resolve("out.flac");
    Media.convert(song("in.flac", "")).edit(Edit.loudness(-16)).tag(GAIN, "-2.00 dB").to(out);
    assertThat(tags(out)).containsEntry(GAIN, "-2.00 dB").doesNotContainKey("iTunNORM");
  }

  @Test
  void noGainIsLeftInTheHeaderOfAnMp3() {
    Conversion job = Media.convert(song("in.mp3", "")).overwrite();
    Path out = dir.resolve("out.mp3");
    job.to(out);
    assertThat(Reference.probe(out)).containsValue("Replay Gain");
    for (Conversion changed :
        List.of(job.from(ofMillis(500)).audio(Encoding.copy()), job.edit(Edit.loudness(-16)))) {
      changed.to(out);
      assertThat(Reference.probe(out)).doesNotContainValue("Replay Gain");
    }
  }
}
