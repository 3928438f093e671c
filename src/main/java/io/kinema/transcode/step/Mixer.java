package io.kinema.transcode.step;

import static java.util.Objects.requireNonNull;

import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.access.Silence;
import io.kinema.internal.Closing;
import io.kinema.internal.Escape;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import io.kinema.track.audio.AudioTrack;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds another sound, which it reads as far as the frames have come. The sum has the wider of the
 * two layouts, and a limiter keeps it from clipping.
 */
public final class Mixer extends FrameStep {
  /** Holds peaks just under full scale, and neither delays nor levels the rest. */
  public static final String LIMITER = "alimiter=limit=0.98:level=0:latency=1";

  private final InputSpec input;
  private final int stream;
  private final double volume;
  private final Damage losses;
  private @Nullable AudioTrack added;
  private @Nullable Graph graph;
  private long position;

  public Mixer(InputSpec input, int stream, double volume, Damage losses) {
    this.input = input;
    this.stream = stream;
    this.volume = volume;
    this.losses = losses;
  }

  @Override
  protected void edit(NativeFrame frame) {
    try (frame) {
      long start = Samples.position(frame);
      AudioTrack track = track(frame.params());
      if (graph == null) {
        position = start;
        track.seek(start);
      }
      NativeFrame read = track.chunk(frame.samples());
      try (NativeFrame other = read != null ? read : Silence.of(track.spec, frame.samples())) {
        stamp(other, start);
        graph = graph != null ? graph : build(frame, other);
        graph.send(0, frame);
        graph.send(1, other);
        graph.drain(this::emitMixed);
      }
    }
  }

  private AudioTrack track(FrameParameters sound) {
    if (added == null) {
      String specifier = Integer.toString(stream);
      String layout;
      try (AudioTrack own = AudioTrack.open(input, specifier, null, false)) {
        ChannelLayout other = own.spec.layout();
        layout = other.channels() > sound.channels() ? other.name() : sound.layout();
      }
      AudioSpec spec =
          new AudioSpec(sound.sampleRate(), ChannelLayout.of(layout), SampleFormat.FLOAT);
      added = AudioTrack.open(input, specifier, spec, false);
    }
    return added;
  }

  private Graph build(NativeFrame own, NativeFrame other) {
    String mix =
        "aformat=f=fltp:cl=%s[own];volume=%s[added];[own][added]amix=normalize=0:duration=first,%s"
            .formatted(Escape.filterValue(other.params().layout()), volume, LIMITER);
    return Graph.build(
        GraphSpec.singleThreaded(Filtering.keepingFormat(mix, own)), List.of(own, other));
  }

  @Override
  protected void describe(NativeFrame example) {
    try (example) {
      FrameParameters own = example.params();
      String layout = track(own).spec.layout().name();
      emit(
          NativeFrame.describing(
              FrameParameters.ofAudio(own.format(), own.sampleRate(), layout, own.timeBase())));
    }
  }

  private void emitMixed(NativeFrame frame) {
    position = stamp(frame, position);
    emit(frame);
  }

  @Override
  protected void flush() {
    if (graph != null) {
      graph.end(0);
      graph.end(1);
      graph.drain(this::emitMixed);
      requireNonNull(added).input.packets().damage().losses().forEach(losses::note);
    }
  }

  @Override
  public void close() {
    Closing.all(graph, added);
  }
}
