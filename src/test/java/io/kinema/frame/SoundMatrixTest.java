package io.kinema.frame;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.filter.AudioFifo;
import io.kinema.filter.FilterGraph;
import io.kinema.filter.Resampler;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.track.AudioReader;
import io.kinema.track.MediaWriter;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Sound of every sample format and of 1 to 16 channels, through every call that takes a frame. */
public class SoundMatrixTest {
  private static final int RATE = 8000;

  /** One step of 8-bit samples, the coarsest format. */
  private static final float STEP = 1f / 128;

  /**
   * Each channel has a level of its own, and each sample differs from its neighbours. Every format
   * holds these values exactly.
   */
  private static float[] pattern(int channels, int count) {
    float[] samples = new float[channels * count];
    for (int at = 0; at < samples.length; at++) {
      samples[at] = (8 * (at % channels) + 2 * (at / channels % 3) - 70) * STEP;
    }
    return samples;
  }

  private static float[] joined(Stream<AudioFrame> frames) {
    FloatBuffer all = FloatBuffer.allocate(1 << 16);
    frames.forEach(
        frame -> {
          try (frame) {
            all.put(frame.toFloats());
          }
        });
    return Arrays.copyOf(all.array(), all.position());
  }

  @ParameterizedTest
  @EnumSource(SampleFormat.class)
  void everySampleComesThrough(SampleFormat format) {
    for (int channels = 1; channels <= 16; channels++) {
      for (int count : new int[] {1, 2, 33, 1025}) {
        float[] wanted = pattern(channels, count);
        try (AudioFrame floats = AudioFrame.of(wanted, RATE, ChannelLayout.ofChannels(channels));
            AudioFrame frame = floats.convert(format)) {
          assertThat(frame.plane(format.isPlanar() ? channels - 1 : 0))
              .hasSize(count * format.bytesPerSample() * (format.isPlanar() ? 1 : channels));
          calls(frame)
              .forEach(
                  (call, found) ->
                      assertThat(found)
                          .as("%s of %s", call, frame)
                          .matches(samples -> Arrays.equals(samples, wanted), "is exact"));
        }
      }
    }
  }

  private static Map<String, float[]> calls(AudioFrame frame) {
    AudioSpec spec = frame.spec();
    Map<String, float[]> found = new LinkedHashMap<>();
    found.put("toFloats", frame.toFloats());
    found.put("toShorts", joined(Stream.of(AudioFrame.of(frame.toShorts(), RATE, spec.layout()))));
    for (SampleFormat other : SampleFormat.values()) {
      found.put("convert to " + other, joined(Stream.of(frame.convert(other))));
    }
    try (AudioFifo fifo = AudioFifo.of(spec)) {
      fifo.write(frame);
      found.put("fifo", joined(Stream.of(fifo.read(1), fifo.readRest()).flatMap(Optional::stream)));
    }
    try (Resampler resampler =
        Resampler.to(new AudioSpec(RATE, spec.layout(), SampleFormat.DOUBLE_PLANAR))) {
      found.put(
          "resampler",
          joined(Stream.of(resampler.resample(frame), resampler.finish()).flatMap(List::stream)));
    }
    try (FilterGraph graph = FilterGraph.of("areverse,volume=1,areverse")) {
      graph.send(frame);
      graph.end();
      found.put(
          "filters",
          joined(
              Stream.generate(graph::receiveAudio)
                  .takeWhile(Optional::isPresent)
                  .map(Optional::get)));
    }
    Output file = Output.memory("wav");
    try (MediaWriter writer =
        Media.writer(file).audio(RATE, spec.layout()).audioCodec("pcm_f32le").open()) {
      writer.write(new float[0]);
      writer.write(frame);
      writer.write(new short[0]);
      writer.finish();
    }
    try (AudioReader reader = Media.audio(Input.of(file.bytes()), spec)) {
      found.put(
          "writer and reader",
          joined(Stream.of(reader.read(1), reader.read(2000)).flatMap(Optional::stream)));
    }
    return found;
  }

  @ParameterizedTest
  @EnumSource(SampleFormat.class)
  void anotherRateKeepsEachChannelApart(SampleFormat format) {
    for (int channels = 1; channels <= 16; channels++) {
      ChannelLayout layout = ChannelLayout.ofChannels(channels);
      float[] one = pattern(channels, 1);
      List<AudioFrame> made = new ArrayList<>();
      try (AudioFrame floats = AudioFrame.of(one, RATE, layout);
          AudioFrame frame = floats.convert(format);
          Resampler resampler = Resampler.to(new AudioSpec(2 * RATE, layout, format))) {
        for (int sample = 0; sample < 100; sample++) {
          try (AudioFrame next = frame.withTime(ofSeconds(sample).dividedBy(RATE))) {
            made.addAll(resampler.resample(next));
          }
        }
        made.addAll(resampler.finish());
      }
      float[] found = joined(made.stream());
      assertThat(found).hasSize(200 * channels);
      assertThat(Arrays.copyOfRange(found, 100 * channels, 101 * channels))
          .containsExactly(one, within(2 * STEP));
    }
  }

  @ParameterizedTest
  @EnumSource(SampleFormat.class)
  void noFrameHasNoSamples(SampleFormat format) {
    for (int channels = 1; channels <= 16; channels++) {
      AudioSpec spec = new AudioSpec(RATE, ChannelLayout.ofChannels(channels), format);
      try (AudioFifo fifo = AudioFifo.of(spec);
          Resampler resampler = Resampler.to(spec);
          AudioFrame one = AudioFrame.silence(spec, 1);
          FilterGraph nothing = FilterGraph.of("atrim=start_sample=1")) {
        Stream.<Runnable>of(
                () -> AudioFrame.silence(spec, 0),
                () -> AudioFrame.of(new float[0], RATE, spec.layout()),
                () -> AudioFrame.of(new short[0], RATE, spec.layout()),
                () -> fifo.read(0))
            .forEach(
                call -> assertThatThrownBy(call::run).isInstanceOf(IllegalArgumentException.class));
        nothing.send(one);
        nothing.end();
        assertThat(nothing.receiveAudio()).isEmpty();
        assertThat(fifo.readRest()).isEmpty();
        assertThat(resampler.finish()).isEmpty();
      }
    }
  }
}
