package io.kinema.track;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AudioReaderTest {
  private static final String SWEEP =
      "-f lavfi -i aevalsrc=0.5*sin(2*PI*(200+20*t)*t):s={}:d=14.5 ";

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "a.wav,pcm_s16le,44100",
    "a.flac,flac,44100",
    "a.mp3,mp3 -q:a 2,44100",
    "a.m4a,aac -aac_pns 0,44100",
    "a.opus,opus,48000",
    "a.mka,flac,44100",
    "a.mka,aac -aac_pns 0,44100",
    "a.webm,opus,48000",
    "a.aac,aac -aac_pns 0,44100",
    "a.ts,mp2,48000"
  })
  void seekingGivesTheSamplesOfSequentialReading(String name, String codec, int rate) {
    Path file = Clips.make(dir.resolve(name), SWEEP + "-c:a " + codec, rate);
    for (int outputRate : new int[] {rate, 16000}) {
      try (AudioReader audio =
          AudioReader.open(
              Input.of(file), new AudioSpec(outputRate, ChannelLayout.MONO, SampleFormat.FLOAT))) {
        float[] all = audio.readAll();
        for (int millis : new int[] {12340, 7010, 20, 13900, 1530}) {
          float[] part = audio.readAll(ofMillis(millis), ofMillis(millis + 100));
          assertThat(part).hasSize(outputRate / 10);
          // One sample off would give less than 30 dB.
          assertThat(
                  Compare.snr(part, all, (int) ((long) millis * outputRate / 1000), 0, part.length))
              .as("at %d ms, %d Hz", millis, outputRate)
              .isGreaterThan(55);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"a.mp3,44100", "a.m4a,44100", "a.opus,48000", "a.webm,48000"})
  void delayAndPaddingAreRemoved(String name, int rate) {
    float[] wanted = Clips.samples(Clips.make(dir.resolve("plain.wav"), SWEEP, rate));
    float[] found = Clips.samples(Clips.make(dir.resolve(name), SWEEP, rate));
    assertThat(found.length).isEqualTo(wanted.length);
    assertThat(Compare.snr(wanted, found, 0, rate, 13 * rate)).isGreaterThan(20);
  }

  @Test
  void chunksHaveOneSize() {
    List<Integer> sizes = new ArrayList<>();
    try (AudioReader audio =
        Media.audio(Clips.make(dir.resolve("a.flac"), "-f lavfi -i sine=r=8000:d=1"))) {
      for (AudioFrame chunk : audio.chunks(3000)) {
        assertThat(chunk.time()).isEqualTo(ofMillis(375L * sizes.size()));
        sizes.add(chunk.sampleCount());
      }
    }
    assertThat(sizes).containsExactly(3000, 3000, 2000);
  }

  @Test
  void everySampleArrivesWhenTheLayoutChanges() throws IOException {
    Path both = Clips.make(dir.resolve("a.ac3"), "-f lavfi -i sine=r=48000:d=1.024 -ac 2");
    Files.write(
        both,
        Files.readAllBytes(
            Clips.make(dir.resolve("b.ac3"), "-f lavfi -i sine=r=48000:d=1.024 -ac 6")),
        StandardOpenOption.APPEND);
    try (AudioReader audio =
        AudioReader.open(
            Input.of(both), new AudioSpec(48000, ChannelLayout.MONO, SampleFormat.FLOAT))) {
      assertThat(audio.readAll().length / 48000.0).isCloseTo(2.08, within(0.04));
    }
    Media.convert(both).to(dir.resolve("c.wav"));
    assertThat(Clips.seconds(dir.resolve("c.wav"))).isCloseTo(2.08, within(0.04));
    assertThat(Clips.seconds(Clips.make(dir.resolve("d.wav"), "-i {}", both)))
        .isCloseTo(2.08, within(0.04));
  }

  @Test
  void aRangeBeforeALateStreamIsSilence() {
    Path file =
        Clips.make(
            dir.resolve("late.mkv"),
            "-f lavfi -i color=s=32x32:d=6 -itsoffset 2 -f lavfi -i aevalsrc=0.5:s=8000:d=2 -c:a flac");
    try (AudioReader audio = Media.audio(file)) {
      assertThat(audio.duration()).contains(ofSeconds(4));
      float[] samples = audio.readAll(ofSeconds(1), ofSeconds(3));
      assertThat(Arrays.copyOfRange(samples, 0, 8000)).containsOnly(0);
      assertThat(Arrays.copyOfRange(samples, 8000, samples.length))
          .hasSize(8000)
          .containsOnly(0.5f);
      assertThat(audio.position()).isEqualTo(ofSeconds(3));
    }
    assertThat(Media.waveform(file).asPeaks(4)).containsExactly(0, 0, 0.5f, 0.5f);
  }
}
