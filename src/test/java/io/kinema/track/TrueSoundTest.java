package io.kinema.track;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.Limits;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Nginx;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Levels, times and lengths of sound are the file's own. */
class TrueSoundTest {
  @TempDir Path dir;

  private static double peak(float[] samples) {
    return IntStream.range(0, samples.length)
        .mapToDouble(i -> Math.abs(samples[i]))
        .max()
        .orElseThrow();
  }

  @Test
  void aDownmixStaysWithinFullScale() {
    Path six =
        Clips.make(
            dir.resolve("a.wav"),
            "-f lavfi -i aevalsrc=0.9*sin(1400*t):s=48000:d=1 -af pan=5.1|FL=c0|FR=c0|FC=c0|LFE=c0|BL=c0|BR=c0 -c:a pcm_f32le");
    try (AudioReader audio =
        Media.audio(six, new AudioSpec(16000, ChannelLayout.MONO, SampleFormat.FLOAT))) {
      assertThat(peak(audio.readAll())).isBetween(0.8, 1.0);
    }
    Media.convert(six).to(dir.resolve("a.mp3"));
    Media.convert(six).audio(audio -> audio.filter("aformat=cl=stereo")).to(dir.resolve("b.wav"));
    assertThat(peak(Clips.samples(dir.resolve("a.mp3")))).isBetween(0.8, 1.0);
    assertThat(peak(Clips.samples(dir.resolve("b.wav")))).isBetween(0.8, 1.0);
  }

  @Test
  void aGapKeepsItsTimeInEveryWayOfReading() {
    Path whole =
        Clips.make(
            dir.resolve("whole.webm"),
            "-f lavfi -i aevalsrc='if(between(t,4,4.2),0.8,0.01)*sin(5500*t)':s=48000:d=5");
    Path file =
        Clips.make(
            dir.resolve("a.webm"),
            "-i {} -c copy -bsf:a {}",
            whole,
            "noise=drop='between(pts*tb\\,1\\,2)'");
    assertThat(Clips.beeps(file))
        .singleElement()
        .satisfies(time -> assertThat(time).isCloseTo(4, within(0.02)));
    try (AudioReader audio = Media.audio(file)) {
      assertThat(
              StreamSupport.stream(audio.spliterator(), false)
                  .mapToLong(AudioFrame::sampleCount)
                  .sum())
          .isCloseTo(5 * 48000, within(500L));
    }
  }

  @ParameterizedTest
  @CsvSource({"mp3,-q:a 2 -write_xing 0", "aac,-q:a 1"})
  void aLengthThatIsNotStatedIsMeasuredOrMarked(String kind, String flags) throws IOException {
    Path file =
        Clips.make(
            dir.resolve("a." + kind),
            "-f lavfi -i aevalsrc='if(gt(t,3),random(0)-0.5,0)':s=44100:d=10 " + flags);
    assertThat(Clips.seconds(file)).isCloseTo(10, within(0.1));
    assertThat(Media.probe(file).isDurationEstimated()).isFalse();
    try (Nginx server = new Nginx(Files.createDirectory(dir.resolve("server")))) {
      Files.copy(file, server.root.resolve("a"));
      MediaInfo remote = Media.probe(Input.of(server.url("/a")));
      assertThat(remote.isDurationEstimated()).isTrue();
      assertThat(remote.toJson()).contains("duration_estimated");
    }
  }

  @Test
  void anMp3WithJunkInFrontIsStillAnMp3() throws IOException {
    byte[] mp3 =
        Files.readAllBytes(
            Clips.make(
                dir.resolve("a.mp3"), "-f lavfi -i sine=d=2 -write_xing 0 -id3v2_version 0"));
    for (int length : List.of(7, 1000, 40_000, 300_000)) {
      byte[] junk = new byte[length];
      new Random(length).nextBytes(junk);
      for (byte[] front :
          List.of(
              junk,
              new byte[length],
              "<html>Warning</html>\n".repeat(length / 21 + 1).getBytes(UTF_8))) {
        byte[] both = ByteBuffer.allocate(front.length + mp3.length).put(front).put(mp3).array();
        Input upload =
            Input.of(Files.write(dir.resolve("upload.mp3"), both)).limits(Limits.forUploads());
        assertThat(Media.probe(upload).format()).as("after %s bytes", length).isEqualTo("mp3");
      }
    }
  }

  @Test
  void refusalsNameTheirCause() {
    Path locked =
        Clips.withSound(
            dir.resolve("a.mp4"),
            1,
            "-encryption_scheme cenc-aes-ctr -encryption_key "
                + "ab".repeat(16)
                + " -encryption_kid "
                + "cd".repeat(16));
    assertThatThrownBy(() -> Media.thumbnail(locked).asImage())
        .isInstanceOf(UnsupportedMediaException.class)
        .hasMessageContaining("encrypted");
    assertThatThrownBy(() -> Clips.samples(locked)).hasMessageContaining("encrypted");
    assertThatThrownBy(() -> Media.convert(locked).to(dir.resolve("b.mkv")))
        .hasMessageContaining("encrypted");
    assertThat(Clips.numbers(Input.of(locked).option("decryption_key", "ab".repeat(16))))
        .isEqualTo(Clips.upTo(25));
    Path rare = Clips.withSound(dir.resolve("a.nut"), 1);
    assertThatThrownBy(
            () ->
                Media.probe(
                    Input.of(rare).named("upload").limits(Limits.defaults().withFormats("mov"))))
        .hasMessageContaining("nut");
  }

  @Test
  void javaSoundReportsTheWholeLengthOrNone() throws Exception {
    Path file =
        Clips.make(
            dir.resolve("a.flac"),
            "-f lavfi -i anoisesrc=d=60:r=96000 -ac 2 -compression_level 0 -f ogg");
    assertThat(Files.size(file)).isGreaterThan(9 << 20);
    assertThat((Long) AudioSystem.getAudioFileFormat(file.toFile()).getProperty("duration"))
        .isCloseTo(60_000_000L, within(100_000L));
    try (InputStream stream = new BufferedInputStream(Files.newInputStream(file))) {
      assertThat(AudioSystem.getAudioFileFormat(stream).getProperty("duration")).isNull();
    }
  }
}
