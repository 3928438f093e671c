package io.kinema.format.access;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_TOP_FIELD_FIRST;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_BB;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_TT;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.RawMedia;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The frames of source filters, as raw packets. It stands in for the lavfi device, which would need
 * libavdevice.
 */
final class GeneratedSource implements DescribedSource {
  private final InputSpec input;
  private final Damage damage = new Damage(false);
  private final Watchdog watchdog;
  private final Handle<AtomicReference<Graph>> handle;

  /**
   * The graph's output for each stream: labels {@code out0}, {@code out1} and so on set the order.
   */
  private final List<Integer> outputs;

  private final long[] positions;
  private final GraphSpec spec;
  private final MediaInfo info;

  /** Read early, since only a frame tells its colours and fields. */
  private final Map<Integer, NativeFrame> firstFrames = new HashMap<>();

  private Set<Integer> selected;

  GeneratedSource(InputSpec input) {
    this.input = input;
    List<Graph.Pad> pads = Graph.inspect(input.url()).outputs();
    Set<String> options = input.options().keySet();
    Settings.require(
        options.isEmpty(), "A generated input takes no options; set %s on its filters", options);
    Comparator<Integer> byLabel =
        Comparator.comparing((Integer pad) -> pads.get(pad).label().length())
            .thenComparing(pad -> pads.get(pad).label());
    outputs = IntStream.range(0, pads.size()).boxed().sorted(byLabel).toList();
    positions = new long[outputs.size()];
    selected = Set.copyOf(outputs);
    spec =
        new GraphSpec(
            input.url(),
            Map.of(),
            none -> Times.UNKNOWN,
            pad -> pads.get(pad).type() == MediaType.AUDIO ? "aformat=u8|s16|s32|flt|dbl" : "",
            input.limits(),
            true);
    watchdog = new Watchdog(input);
    Map<Integer, NativeFrame> held = firstFrames;
    handle =
        Handle.ofBlocking(
            "demuxer",
            new AtomicReference<>(Graph.build(spec, List.of())),
            graph -> Closing.all(graph.get(), () -> Closing.all(held.values())),
            watchdog::abort);
    info = Closing.onFailure(handle, () -> handle.call(this::describe));
  }

  @Override
  public MediaInfo info() {
    return info;
  }

  private MediaInfo describe(AtomicReference<Graph> current) {
    Graph graph = requireNonNull(current.get());
    List<StreamInfo> streams =
        IntStream.range(0, outputs.size()).mapToObj(stream -> describe(graph, stream)).toList();
    return Infos.media(
        input.name(), "lavfi", Optional.empty(), OptionalLong.empty(), Map.of(), streams);
  }

  private StreamInfo describe(Graph graph, int stream) {
    int output = outputs.get(stream);
    NativeFrame first = graph.receive(output, true);
    if (first != null) {
      firstFrames.put(stream, first);
    }
    Parameters parameters =
        RawMedia.describe(
            first != null ? first.params() : graph.outputParams(output), graph.outputRate(output));
    if (first != null && first.isInterlaced()) {
      boolean topFirst = first.call(frame -> (frame.flags() & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0);
      parameters = parameters.withFieldOrder(topFirst ? AV_FIELD_TT : AV_FIELD_BB);
    }
    return Infos.stream(
        stream, DecoderSpec.of(parameters, input), Optional.empty(), OptionalLong.empty());
  }

  @Override
  public Damage damage() {
    return damage;
  }

  @Override
  public @Nullable NativePacket read() {
    return handle.<@Nullable NativePacket>call(this::read);
  }

  private @Nullable NativePacket read(AtomicReference<Graph> current) {
    Graph graph = requireNonNull(current.get());
    while (selected.stream().anyMatch(stream -> !graph.isFinished(outputs.get(stream)))) {
      watchdog.begin("read " + input.name());
      int stream =
          IntStream.range(0, positions.length)
              .filter(i -> !graph.isFinished(outputs.get(i)))
              .boxed()
              .min(Comparator.comparingLong(i -> positions[i]))
              .orElseThrow();
      NativeFrame early = firstFrames.remove(stream);
      try (NativeFrame frame = early != null ? early : graph.receive(outputs.get(stream), true)) {
        if (frame != null) {
          positions[stream] = frame.startMicros();
          if (selected.contains(stream)) {
            return RawMedia.pack(frame, stream);
          }
        }
      }
    }
    return null;
  }

  @Override
  public void select(Set<Integer> streams) {
    handle.run(graph -> selected = Set.copyOf(streams));
  }

  @Override
  public boolean rewind() {
    handle.run(
        current -> {
          Closing.all(current.getAndSet(Graph.build(spec, List.of())));
          Arrays.fill(positions, 0);
          Closing.all(firstFrames.values());
          firstFrames.clear();
        });
    return true;
  }

  @Override
  public void close() {
    handle.close();
  }
}
