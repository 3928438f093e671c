package io.kinema.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.MediaType;
import io.kinema.core.OptionInfo;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.filter.FilterType;
import io.kinema.format.ContainerFormat;
import io.kinema.format.Demuxer;
import io.kinema.format.FfmpegBuild;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.Cue;
import io.kinema.frame.Packet;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
  @TempDir Path dir;

  @Test
  void describesWhatTheBuildCanDo() {
    assertThat(Codec.encoder("aac").sampleFormats()).containsExactly(SampleFormat.FLOAT_PLANAR);
    assertThat(Codec.encoder("opus").sampleRates()).contains(48000).doesNotContain(44100);
    assertThat(Codec.encoder("ac3").layouts()).contains(ChannelLayout.of("5.1"));
    assertThat(Codec.encoder("mpeg1video").frameRates()).contains(Rational.of(30000, 1001));
    assertThat(Codec.encoder("png").pixelFormats()).contains(PixelFormat.RGBA);
    assertThat(Codec.encoder("flac").capabilities()).contains(Codec.Capability.LOSSLESS);
    assertThat(Codec.findDecoder("h264").orElseThrow().profiles()).contains("High 10");
    assertThat(Codec.encoder("vp9").options()).extracting(OptionInfo::name).contains("crf");
    assertThat(ContainerFormat.of(Output.of("a.mkv")).supports("opus")).isTrue();
    assertThat(ContainerFormat.of(Output.of("a.mp4")).options())
        .extracting(OptionInfo::name)
        .contains("movflags");
    assertThat(FilterType.find("overlay").orElseThrow().inputs())
        .containsExactly(MediaType.VIDEO, MediaType.VIDEO);
    assertThat(FfmpegBuild.current().inputProtocols()).contains("https");
    assertThat(FfmpegBuild.current().license()).contains("GPL");
  }

  @Test
  void aMisspeltOptionGetsTheNearestName() {
    try (VideoFrame frame = VideoFrame.of(Compare.quadrants(64, 64)).convert(PixelFormat.YUV420P)) {
      assertThatThrownBy(() -> Encoder.named("vp9").option("cpu-usde", "4").open(frame))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("'cpu-used'");
    }
  }

  @Test
  void aFrameOfAnotherSizeNeverReachesTheEncoder() {
    try (VideoFrame frame = VideoFrame.of(Compare.quadrants(64, 64)).convert(PixelFormat.YUV420P);
        VideoFrame small = frame.scale(Size.of(16, 16))) {
      Encoder<VideoFrame> encoder = Encoder.named("mpeg4").frameRate(Rational.of(25)).open(frame);
      assertThatThrownBy(() -> encoder.encode(small))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("64x64");
      encoder.close();
      encoder.close();
      assertThatThrownBy(() -> encoder.encode(frame)).isInstanceOf(IllegalStateException.class);
    }
  }

  @Test
  void aBitstreamFilterMakesPacketsThatDecodeAlone() {
    ByteArrayOutputStream raw = new ByteArrayOutputStream();
    try (Demuxer demuxer =
            Demuxer.open(Input.of(Clips.numbered(dir.resolve("a.mp4"), 12, "25", "")));
        BitstreamFilter filter =
            BitstreamFilter.open(
                "h264_mp4toannexb", demuxer.info().streams().get(0).parameters())) {
      for (Packet packet : demuxer) {
        filter.filter(packet).forEach(out -> raw.writeBytes(out.data()));
      }
    }
    assertThat(raw.toByteArray()).startsWith(0, 0, 0, 1);
    assertThat(Clips.numbers(Input.of(raw.toByteArray()))).isEqualTo(Clips.upTo(12));
  }

  @Test
  void optionsCannotMakeAnEncoderExpectOtherFrames() {
    try (VideoFrame picture =
            VideoFrame.of(
                Size.of(16, 16), PixelFormat.YUV420P, new byte[256], new byte[64], new byte[64]);
        AudioFrame sound =
            AudioFrame.silence(
                new AudioSpec(48000, ChannelLayout.MONO, SampleFormat.FLOAT_PLANAR), 1024)) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Encoder.named("mpeg4").option("video_size", "4000x4000").open(picture))
          .withMessageContaining("must not change");
      assertThatIllegalArgumentException()
          .isThrownBy(
              () -> Encoder.named("ffv1").option("pixel_format", "yuva444p16le").open(picture))
          .withMessageContaining("must not change");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Encoder.named("aac").option("ch_layout", "5.1").open(sound))
          .withMessageContaining("must not change");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"srt", "webvtt", "ass", "mov_text"})
  void aCueOfPlainWordsIsEncodedAsTheyAre(String name) {
    try (SubtitleEncoder encoder = SubtitleEncoder.open(name);
        Packet packet =
            encoder.encode(Cue.of(ofSeconds(1), ofSeconds(2), "Hello,\nworld")).get(0)) {
      assertThat(new String(packet.data(), UTF_8))
          .containsPattern("Hello,(\r?\n|\\\\N)world")
          .doesNotContain("<font");
    }
  }
}
