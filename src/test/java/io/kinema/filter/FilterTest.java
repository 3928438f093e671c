package io.kinema.filter;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.Notation;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Compare;
import java.time.Duration;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class FilterTest {
  @Test
  void aGraphHasManyInputsAndOutputs() {
    try (FilterGraph graph =
            FilterGraph.of("[a][b]hstack,split[whole][copy];[copy]hflip[flipped]");
        VideoFrame picture = VideoFrame.of(Compare.quadrants(32, 32))) {
      graph.send(0, picture);
      assertThat(graph.receiveVideo()).isEmpty();
      assertThat(graph.needs(1)).isTrue();
      graph.send(1, picture);
      graph.end();
      assertThat(graph.outputs())
          .extracting(pad -> pad.label().orElseThrow())
          .containsExactly("whole", "flipped");
      Compare.assertColor(graph.receiveVideo(0).orElseThrow().toImage(), 0.6, 0.1, 0xff0000, 0);
      Compare.assertColor(graph.receiveVideo(1).orElseThrow().toImage(), 0.6, 0.1, 0x00ff00, 0);
    }
  }

  @Test
  void rowsThatRunBackwardsInMemoryAreReadInOrder() {
    try (FilterGraph graph = FilterGraph.of("vflip");
        VideoFrame picture =
            VideoFrame.of(Size.of(2, 3), PixelFormat.GRAY, new byte[] {1, 2, 3, 4, 5, 6})) {
      graph.send(picture);
      try (VideoFrame flipped = graph.receiveVideo().orElseThrow()) {
        assertThat(flipped.plane(0)).containsExactly(5, 6, 3, 4, 1, 2);
      }
    }
  }

  @Property(seed = "7", tries = 200)
  void escapedTextStaysText(
      @ForAll
          @net.jqwik.api.constraints.Chars({
            'a', '\\', '\'', ':', ',', ';', '[', ']', '=', ' ', '%', '\n', 'é'
          })
          @net.jqwik.api.constraints.NotEmpty
          String text) {
    try (FilterGraph graph =
            FilterGraph.of(
                "color=s=16x16,metadata=add:key=note:value=" + FilterGraph.escape(text));
        VideoFrame frame = graph.receiveVideo().orElseThrow()) {
      assertThat(frame.metadata()).containsEntry("note", text);
    }
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> FilterGraph.of("hflp")).hasMessageContaining("'hflip'");
    assertThatThrownBy(() -> FilterGraph.of("scale=widht=3")).hasMessageContaining("'width'");
  }

  @Test
  void theResamplerKeepsPitchAndLength() {
    float[] tone = new float[44100];
    float[] wanted = new float[16000];
    for (int i = 0; i < tone.length; i++) {
      tone[i] = (float) Math.sin(2 * Math.PI * 440 * i / 44100) / 2;
    }
    for (int i = 0; i < wanted.length; i++) {
      wanted[i] = (float) Math.sin(2 * Math.PI * 440 * i / 16000) / 2;
    }
    AudioSpec target = new AudioSpec(16000, ChannelLayout.MONO, SampleFormat.S16_PLANAR);
    try (Resampler resampler = Resampler.to(target);
        AudioFifo fifo = AudioFifo.of(target)) {
      resampler.resample(AudioFrame.of(tone, 44100, ChannelLayout.MONO)).forEach(fifo::write);
      resampler.finish().forEach(fifo::write);
      assertThat(fifo.read(16001)).isEmpty();
      assertThat(Compare.snr(wanted, fifo.read(15000).orElseThrow().toFloats(), 0, 100, 15000))
          .isGreaterThan(60);
      AudioFrame rest = fifo.readRest().orElseThrow();
      assertThat(rest.sampleCount()).isEqualTo(1000);
      assertThat(rest.time()).isEqualTo(Duration.ofNanos(937_500_000));
    }
  }

  @Test
  void notationsAreFfmpegs() {
    assertThat(Expression.evaluate("if(gt(w,h),w,h)+1k", Map.of("w", 3, "h", 5))).isEqualTo(1005);
    assertThat(Notation.size("hd720")).isEqualTo(Size.of(1280, 720));
    assertThat(Notation.frameRate("ntsc")).isEqualTo(Rational.of(30000, 1001));
    assertThat(Notation.time("1:30.5")).isEqualTo(ofMillis(90500));
    assertThat(ChannelLayout.of("stereo+FC").channelNames()).containsExactly("FL", "FR", "FC");
    assertThat(ChannelLayout.of("5.1").channels()).isEqualTo(6);
  }

  @Test
  void aGraphReportsItsFrameRate() {
    assertThat(
            Media.probe(Input.generated("testsrc2=r=30000/1001")).video().orElseThrow().frameRate())
        .contains(Rational.of(30000, 1001));
  }

  @Test
  void aCommandCannotResizeFramesUnderLaterFilters() {
    try (FilterGraph last = FilterGraph.of("testsrc2,scale=16:16");
        FilterGraph inner = FilterGraph.of("testsrc2,scale=16:16,unsharp")) {
      last.command("scale", "w", "200");
      assertThat(last.receiveVideo().orElseThrow().width()).isEqualTo(200);
      assertThatIllegalArgumentException().isThrownBy(() -> inner.command("scale", "w", "2000"));
      assertThatIllegalStateException().isThrownBy(inner::receiveVideo);
    }
  }

  @Test
  void anExpressionCannotOverflowTheStack() {
    assertThat(Expression.evaluate("1+".repeat(4000) + "1")).isEqualTo(4001);
    String deep = "1+".repeat(30000) + "1";
    assertThatIllegalArgumentException().isThrownBy(() -> Expression.evaluate(deep));
    assertThatIllegalArgumentException().isThrownBy(() -> FilterGraph.of("select=" + deep));
  }

  @Test
  void aBayerPictureWithoutAWholeCellIsRefused() {
    try (VideoFrame row =
            VideoFrame.of(Size.of(32, 1), PixelFormat.of("bayer_bggr8"), new byte[32]);
        FilterGraph graph = FilterGraph.of("format=rgb24")) {
      assertThatThrownBy(row::toImage).isInstanceOf(UnsupportedMediaException.class);
      assertThatThrownBy(() -> graph.send(row)).isInstanceOf(UnsupportedMediaException.class);
    }
  }
}
