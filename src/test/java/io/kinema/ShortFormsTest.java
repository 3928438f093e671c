package io.kinema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.kinema.core.MediaIOException;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.track.AudioReader;
import io.kinema.track.MediaWriter;
import io.kinema.track.SubtitleReader;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Encoding;
import io.kinema.transcode.Running;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShortFormsTest {
  @TempDir Path dir;

  @Test
  void aCodecKeepsTheOtherSettings() {
    Path out = dir.resolve("b.mkv");
    try (Running job =
        Media.convert(Clips.withSound(dir.resolve("a.mp4"), 1))
            .fit(96, 96)
            .video(video -> video.codec("mpeg4"))
            .start(out)) {
      job.await();
    }
    assertThat(Clips.codecs(out)).containsExactly("mpeg4", "aac");
    assertThat(Media.probe(out).video().orElseThrow().size()).isEqualTo(Size.of(96, 32));
    assertThat(Clips.numbers(out)).isEqualTo(Clips.upTo(25));
    assertThatThrownBy(() -> Encoding.copy().codec("h264")).hasMessageContaining("copied stream");
  }

  @Test
  void readersTellWhatTheirInputHolds() throws IOException {
    Path cues = Files.writeString(dir.resolve("a.srt"), "1\n00:00:00,000 --> 00:00:00,300\nHi\n");
    Path file =
        Clips.make(
            dir.resolve("a.mkv"),
            "-i {} -i {} -c copy",
            Clips.withSound(dir.resolve("a.mp4"), 1),
            cues);
    MediaInfo probed = Media.probe(file);
    try (VideoReader video = Media.video(file);
        AudioReader audio = Media.audio(file);
        SubtitleReader subtitles = Media.subtitles(file);
        InputStream upload = Files.newInputStream(file);
        VideoReader streamed = Media.video(Input.of(upload).spooled())) {
      video.frame(3).close();
      assertThat(List.of(video.info(), audio.info(), subtitles.info())).containsOnly(probed);
      assertThat(streamed.info().video()).isEqualTo(probed.video());
      assertThat(video.read().map(Clips::numberOf)).contains(4);
    }
  }

  @Test
  void audioIsConvertedAsItIsRead() {
    Path file =
        Clips.make(dir.resolve("a.flac"), "-f lavfi -i aevalsrc=0.5*sin(2*PI*440*t):s=48000:d=1");
    float[] wanted = new float[16000];
    for (int i = 0; i < wanted.length; i++) {
      wanted[i] = (float) Math.sin(2 * Math.PI * 440 * i / 16000) / 2;
    }
    try (AudioReader audio =
        Media.audio(file, new AudioSpec(16000, ChannelLayout.MONO, SampleFormat.FLOAT))) {
      assertThat(Compare.snr(wanted, audio.readAll(), 0, 100, 15000)).isGreaterThan(60);
    }
  }

  /** The MPEG-4 encoder makes one slice for each thread. */
  @Test
  void theThreadsOfAnInputReachTheEncoder() {
    Input clip = Input.generated("testsrc2=s=640x480:d=0.2");
    byte[] byInput = Media.convert(clip.threads(4)).asBytes("avi");
    assertThat(byInput)
        .isEqualTo(Media.convert(clip).video(video -> video.option("threads", "4")).asBytes("avi"))
        .isNotEqualTo(Media.convert(clip.threads(1)).asBytes("avi"));
    assertThatThrownBy(() -> clip.threads(0)).hasMessageContaining("from 1 to 1024");
  }

  @Test
  void aWriterTakesCodecsBitRatesAndAFileThatExists() throws IOException {
    Path file = Files.writeString(dir.resolve("a.mkv"), "old");
    MediaWriter.Builder builder =
        Media.writer(file)
            .video(25)
            .audio(48000, ChannelLayout.MONO)
            .videoBitRate(400_000)
            .videoCodec("vp8")
            .audioCodec("ac3")
            .audioBitRate(128_000);
    assertThatThrownBy(builder::open).hasMessageContaining("exists");
    try (MediaWriter writer = builder.overwrite().open();
        VideoReader video = Media.video(Input.generated("testsrc2=s=320x240:d=8"))) {
      for (VideoFrame frame : video) {
        writer.write(frame);
        writer.write(new float[1920]);
      }
      writer.finish();
    }
    assertThat(Clips.codecs(file)).containsExactly("vp8", "ac3");
    assertThat(Media.probe(file).streams().get(1).parameters().bitRate()).hasValue(128_000);
    assertThat(Files.size(file)).isCloseTo(400_000 + 128_000, withinPercentage(20));
    assertThatThrownBy(() -> Media.writer(Output.nowhere()).video(25).audioBitRate(1).open())
        .hasMessageContaining("did not add");
  }

  @Test
  void aWriterThatFailedToOpenItsFileCanTryAgain() throws IOException {
    Path folder = Files.createDirectory(dir.resolve("gone"));
    try (MediaWriter writer = Media.writer(folder.resolve("a.mkv")).video(25).open()) {
      Files.delete(folder);
      assertThatThrownBy(() -> writer.write(Compare.quadrants(64, 64)))
          .isInstanceOf(MediaIOException.class);
      Files.createDirectory(folder);
      writer.finish();
    }
    assertThat(Clips.codecs(folder.resolve("a.mkv"))).containsExactly("h264");
  }
}
