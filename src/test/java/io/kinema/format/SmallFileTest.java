package io.kinema.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.track.AudioReader;
import io.kinema.track.MediaWriter;
import io.kinema.track.VideoReader;
import java.awt.image.BufferedImage;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Writes a tiny file, and reads it through the less usual calls. */
class SmallFileTest {
  private static Input film;

  @BeforeAll
  static void write() {
    Output memory = Output.memory("mov");
    try (MediaWriter writer =
        MediaWriter.to(memory)
            .video(10)
            .videoCodec("png")
            .audio(8000, ChannelLayout.MONO)
            .audioCodec("pcm_s16le")
            .tag("title", "x".repeat(101))
            .open()) {
      BufferedImage image = new BufferedImage(16, 8, BufferedImage.TYPE_3BYTE_BGR);
      for (int frame = 0; frame < 20; frame++) {
        writer.write(image, Duration.ofMillis(100L * frame));
        writer.write(new short[800]);
      }
      assertThatIllegalArgumentException()
          .isThrownBy(() -> writer.write(image, Duration.ofMillis(1900)));
      writer.finish();
    }
    film = Input.of(memory.bytes()).named("film");
  }

  @Test
  void itsDescriptionReadsWell() {
    MediaInfo info = Demuxer.probe(film);
    assertThat(info.toString())
        .startsWith("film: mov,mp4")
        .contains(
            "\n  #0 video: png, 16x8, rgb24, 10 fps",
            "\n  #1 audio: pcm_s16le, 8000 Hz, mono, 128 kbit/s",
            "\n  title = " + "x".repeat(100) + "...");
    assertThat(Chapter.of("Intro", Duration.ZERO, Duration.ofSeconds(1)).toString())
        .endsWith(" Intro");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Chapter.of("", Duration.ofSeconds(1), Duration.ZERO));
    assertThat(new TileGrid(Size.of(4, 2), Orientation.TURN_90, List.of()))
        .hasToString("2x4 in 0 tiles");
  }

  @Test
  void aDemuxerSeeksAndStartsOver() {
    try (Demuxer demuxer = Demuxer.open(film)) {
      demuxer.select(0);
      for (int millis : new int[] {1500, 0}) {
        demuxer.seek(Duration.ofMillis(millis));
        try (Packet packet = demuxer.read().orElseThrow()) {
          assertThat(Times.duration(packet.pts().orElseThrow(), packet.timeBase()))
              .hasMillis(millis);
        }
      }
      assertThat(demuxer.damage()).isEmpty();
    }
  }

  @Test
  void aGeneratedInputOnlyStartsOver() {
    Input generated = Input.generated("color=s=2x2:r=10:d=0.3,setfield=tff");
    try (Demuxer demuxer = Demuxer.open(generated)) {
      assertThat(demuxer.info().video().orElseThrow().interlaced()).isTrue();
      assertThat(demuxer).hasSize(3);
      demuxer.seek(Duration.ZERO);
      assertThat(demuxer).hasSize(3);
      assertThatThrownBy(() -> demuxer.seek(Duration.ofMillis(100)))
          .isInstanceOf(UnsupportedMediaException.class);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Demuxer.open(generated.option("probesize", "1")));
  }

  @Test
  void readersPickAStreamBySpecifier() {
    try (VideoReader video = VideoReader.open(film, "v:0");
        AudioReader audio = AudioReader.open(film, "a:0")) {
      assertThat(video).hasToString("VideoReader[film, stream 0: png]");
      assertThat(video.estimatedFrameCount()).hasValue(20);
      assertThat(video.range(18, 30).map(VideoFrame::time).toList())
          .containsExactly(Duration.ofMillis(1800), Duration.ofMillis(1900));
      assertThat(audio.readAll(Duration.ofMillis(500), Duration.ofSeconds(1))).hasSize(4000);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> video.between(Duration.ofSeconds(1), Duration.ZERO));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> audio.readAll(Duration.ofSeconds(1), Duration.ZERO));
      assertThatIllegalArgumentException().isThrownBy(() -> audio.read(0));
    }
  }

  @Test
  void aWriterRefusesWhatItWasNotOpenedFor() {
    Output wave = Output.memory("wav");
    assertThatIllegalStateException().isThrownBy(() -> MediaWriter.to(wave).open());
    assertThatThrownBy(() -> MediaWriter.to(wave).video(10).open())
        .hasMessageEndingWith("that format holds none");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> MediaWriter.to(wave).audio(8000, ChannelLayout.MONO).audioCodec("png").open());
    try (MediaWriter writer = MediaWriter.to(Output.memory("mov")).video(10).open()) {
      assertThatIllegalStateException()
          .isThrownBy(() -> writer.write(new float[1]))
          .withMessageContaining("without audio");
      assertThatIllegalStateException()
          .isThrownBy(writer::finish)
          .withMessage("Nothing was written to memory");
    }
    assertThatIllegalStateException().isThrownBy(wave::bytes);
  }

  @Test
  void anOutputsUriMustBeAbsoluteAndShowsNoPassword() {
    assertThatIllegalArgumentException().isThrownBy(() -> Output.of(URI.create("out.mp4")));
    assertThatIllegalArgumentException().isThrownBy(() -> Input.of(URI.create("in.mp4")));
    assertThat(Output.of(URI.create("HTTP://me:secret@localhost/a.ts")).toString())
        .startsWith("http://")
        .doesNotContain("secret");
  }
}
