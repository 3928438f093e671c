package io.kinema.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.filter.AudioFifo;
import io.kinema.filter.FilterGraph;
import io.kinema.filter.Resampler;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.Cue;
import io.kinema.frame.Packet;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Crafted;
import io.kinema.track.SubtitleReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The settings and refusals of the public codecs and filters. */
class FacadesTest {
  private static final AudioSpec MONO = new AudioSpec(8000, ChannelLayout.MONO, SampleFormat.S16);

  private static VideoFrame grey() {
    return VideoFrame.of(Size.of(2, 2), PixelFormat.GRAY, new byte[] {1, 2, 3, 4});
  }

  @Test
  void aPictureGoesThroughEncoderFilterAndDecoder() {
    List<String> damage = new ArrayList<>();
    try (VideoFrame picture = grey();
        Encoder<VideoFrame> encoder =
            Encoder.named("rawvideo")
                .option("threads", "1")
                .timeBase(Rational.of(1, 50))
                .open(picture);
        Packet packet = encoder.encodeKeyFrame(picture).get(0);
        BitstreamFilter filter = BitstreamFilter.open("null", encoder.parameters());
        Packet filtered = filter.filter(packet).get(0);
        Packet cut = Packet.of(new byte[1]);
        Decoder<VideoFrame> decoder =
            Decoder.video(filter.parameters())
                .named("rawvideo")
                .option("threads", "1")
                .skipDamage(damage::add)
                .open()) {
      assertThat(filter.parameters().timeBase()).isEqualTo(Rational.of(1, 50));
      assertThat(List.of(encoder, filter, decoder))
          .hasToString("[Encoder[rawvideo, 2x2 gray], BitstreamFilter[null], Decoder[rawvideo]]");
      assertThat(filter.finish()).isEmpty();
      assertThatIllegalStateException().isThrownBy(() -> filter.filter(packet));
      assertThat(decoder.decode(cut)).isEmpty();
      assertThat(damage).hasSize(1);
      assertThat(decoder.finish()).isEmpty();
      decoder.reset();
      decoder.skipUnreferenced(false);
      try (VideoFrame decoded = decoder.decode(filtered).get(0)) {
        assertThat(decoded.plane(0)).containsExactly(1, 2, 3, 4);
      }
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Decoder.audio(encoder.parameters()))
          .withMessage("The stream is video, not audio");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> SubtitleDecoder.open(encoder.parameters()))
          .withMessage("The stream is video, not subtitle");
    }
  }

  @Test
  void anEncoderRefusesWhatItCannotTake() {
    try (VideoFrame picture = grey()) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Encoder.named("flac").open(picture))
          .withMessage("The encoder flac takes audio, not video");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Encoder.named("mpeg4").open(picture))
          .withMessageEndingWith("not gray; convert() the frames");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SubtitleEncoder.open("flac"))
        .withMessage("The encoder flac takes audio, not subtitles");
  }

  @Test
  void pictureSubtitlesAreEncodedAndDecodedAgain() {
    Cue cue;
    try (SubtitleReader reader = SubtitleReader.open(Input.of(Crafted.pictureSubtitle()), "s:0")) {
      cue = reader.readAll().get(0);
    }
    try (SubtitleEncoder encoder =
            SubtitleEncoder.open("dvdsub", "", Optional.of(Size.of(192, 64)), Map.of());
        SubtitleEncoder text = SubtitleEncoder.open("webvtt");
        Packet packet = encoder.encode(cue).get(0);
        SubtitleDecoder decoder = SubtitleDecoder.open(encoder.parameters())) {
      assertThat(decoder.decode(packet).orElseThrow().bitmaps()).hasToString("[32x16 at 8,40]");
      assertThat(decoder.screen()).contains(Size.of(192, 64));
      assertThat(decoder.header()).isEmpty();
      assertThat(List.of(encoder, decoder))
          .hasToString("[SubtitleEncoder[dvdsub], SubtitleDecoder[dvd_subtitle]]");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> text.encode(cue))
          .withMessage("The encoder webvtt takes text, not pictures");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> encoder.encode(Cue.of(Duration.ZERO, Duration.ofSeconds(1), "Hi")))
          .withMessage("The encoder dvdsub takes pictures, not text");
    }
    try (SubtitleEncoder dvb =
        SubtitleEncoder.open("dvbsub", "", Optional.of(Size.of(192, 64)), Map.of())) {
      List<Packet> packets = dvb.encode(cue);
      assertThat(packets.get(1).pts().orElseThrow() - packets.get(0).pts().orElseThrow())
          .isEqualTo(1_000_000);
      packets.forEach(Packet::close);
    }
  }

  @Test
  void aFifoHoldsOneKindOfSamples() {
    try (AudioFifo fifo = AudioFifo.of(MONO);
        AudioFrame mono = AudioFrame.silence(MONO, 5);
        AudioFrame floats = mono.convert(SampleFormat.FLOAT)) {
      fifo.write(mono);
      assertThat(fifo.size()).isEqualTo(5);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> fifo.write(floats))
          .withMessage("The FIFO holds 8000 Hz mono s16, not 8000 Hz mono flt");
      fifo.clear();
      assertThat(fifo.readRest()).isEmpty();
    }
  }

  @Test
  void aResamplerChecksItsOptions() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Resampler.to(MONO, Map.of("filter_sise", "8")))
        .withMessageContaining("filter_size");
    try (Resampler resampler = Resampler.to(MONO, Map.of("filter_size", "8"))) {
      assertThat(resampler).hasToString("Resampler[to 8000 Hz mono s16]");
    }
  }

  @Test
  void aGraphChecksItsPads() {
    try (FilterGraph graph = FilterGraph.of("[in]hflip");
        AudioFrame sound = AudioFrame.silence(MONO, 1);
        VideoFrame picture = grey()) {
      assertThat(graph.inputs())
          .containsExactly(new FilterGraph.Pad(0, Optional.of("in"), MediaType.VIDEO));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> graph.send(sound))
          .withMessage("Pad 0 carries video, not audio");
      assertThatIllegalStateException().isThrownBy(graph::end);
      graph.send(picture);
      graph.end();
      assertThatIllegalStateException()
          .isThrownBy(() -> graph.send(picture))
          .withMessage("Input 0 has ended");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FilterGraph.of("nullsink"))
        .withMessageEndingWith("have no output");
  }
}
