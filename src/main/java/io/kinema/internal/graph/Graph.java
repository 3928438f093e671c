package io.kinema.internal.graph;

import static org.bytedeco.ffmpeg.global.avfilter.AV_BUFFERSINK_FLAG_NO_REQUEST;
import static org.bytedeco.ffmpeg.global.avfilter.av_buffersink_get_frame_flags;
import static org.bytedeco.ffmpeg.global.avfilter.av_buffersrc_add_frame_flags;
import static org.bytedeco.ffmpeg.global.avfilter.av_buffersrc_get_nb_failed_requests;
import static org.bytedeco.ffmpeg.global.avfilter.av_buffersrc_parameters_alloc;
import static org.bytedeco.ffmpeg.global.avfilter.av_buffersrc_parameters_set;
import static org.bytedeco.ffmpeg.global.avfilter.av_filter_iterate;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_get_by_name;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_alloc;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_alloc_filter;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_config;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_free;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_send_command;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_init_str;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_link;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_SEARCH_CHILDREN;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_uninit;
import static org.bytedeco.ffmpeg.global.avutil.av_free;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_get_double;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Expressions;
import io.kinema.internal.Handle;
import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.Secrets;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avfilter.AVBufferSrcParameters;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.jspecify.annotations.Nullable;

/** Owns one configured {@code AVFilterGraph}, whose inputs keep their parameters. */
public final class Graph implements AutoCloseable {
  /** An open end of a description, with its filter's name. The label is empty if it has none. */
  public record Pad(String label, MediaType type, String filter) {}

  /** The open ends of a description, in its order. */
  public record Pads(List<Pad> inputs, List<Pad> outputs) {
    public boolean isChainOf(MediaType type) {
      return Stream.of(inputs, outputs)
          .allMatch(ends -> ends.size() == 1 && ends.get(0).type() == type);
    }
  }

  private final Handle<AVFilterGraph> handle;
  private final GraphSpec spec;
  private final List<FrameParameters> inputs = new ArrayList<>();
  private final List<AVFilterContext> sources = new ArrayList<>();
  private final List<AVFilterContext> sinks = new ArrayList<>();
  private final List<FrameParameters> outputs = new ArrayList<>();
  private final List<Rational> outputRates = new ArrayList<>();
  private final BitSet finished = new BitSet();
  private final BitSet closedInputs = new BitSet();

  private Graph(GraphSpec spec) {
    Natives.loadFilters();
    this.spec = spec;
    AVFilterGraph empty = Errors.allocated(avfilter_graph_alloc());
    handle = Handle.of("filter graph", empty, graph -> avfilter_graph_free(graph));
  }

  /** Parses a description, to check it and to learn its open ends. */
  public static Pads inspect(String description) {
    // Filters that report when they are freed have nothing to say yet.
    Consumer<Log.Line> listener = Log.listen(null);
    try (Graph trial = new Graph(GraphSpec.singleThreaded(description))) {
      Segment segment = trial.handle.call(graph -> Segment.parse(graph.nb_threads(1), description));
      return new Pads(pads(segment.inputs()), pads(segment.outputs()));
    } finally {
      Log.listen(listener);
    }
  }

  private static List<Pad> pads(List<Segment.End> ends) {
    return ends.stream().map(end -> new Pad(end.label(), end.type(), end.name())).toList();
  }

  /** Builds a graph for frames like {@code examples}, one for each input. */
  public static Graph build(GraphSpec spec, List<NativeFrame> examples) {
    return Closing.setUp(
        new Graph(spec), built -> built.handle.run(graph -> built.wire(graph, examples)));
  }

  private void wire(AVFilterGraph graph, List<NativeFrame> examples) {
    Options.set(graph, spec.options(), "a filter graph");
    Segment segment = Segment.parse(graph, spec.description());
    if (segment.inputs().size() != examples.size()) {
      throw new IllegalArgumentException(
          "The filters '%s' have %s inputs, not %s"
              .formatted(spec.description(), segment.inputs().size(), examples.size()));
    }
    for (Segment.End input : segment.inputs()) {
      link(addSource(graph, examples.get(sources.size())), 0, input.filter(), input.pad());
    }
    segment.outputs().forEach(output -> addSink(graph, output));
    Flips.contain(graph);
    GraphMemory.capQueues(graph, inputs, spec.limits());
    Errors.check(
        avfilter_graph_config(graph, null),
        "set up the filters '" + Secrets.hide(spec.description()) + "'");
    GraphMemory.checkSizes(graph, spec.limits());
    for (AVFilterContext sink : sinks) {
      outputs.add(Links.params(sink));
      outputRates.add(Links.frameRate(sink));
    }
  }

  private AVFilterContext addSource(AVFilterGraph graph, NativeFrame example) {
    FrameParameters params = example.params();
    if (params.isVideo()) {
      Pixels.requireConvertible(params);
    }
    String kind = params.isVideo() ? "buffer" : "abuffer";
    AVFilterContext source = addFilter(graph, kind, "input " + sources.size());
    AVBufferSrcParameters parameters = Errors.allocated(av_buffersrc_parameters_alloc());
    try {
      Times.write(params.timeBase(), parameters.format(params.format()).time_base());
      if (params.isVideo()) {
        parameters.width(params.width()).height(params.height());
        parameters.color_space(params.matrix()).color_range(params.range());
        Times.write(params.pixelAspect(), parameters.sample_aspect_ratio());
        Times.write(spec.inputRates().apply(sources.size()), parameters.frame_rate());
      } else {
        Layouts.write(params.layout(), parameters.sample_rate(params.sampleRate()).ch_layout());
      }
      Errors.check(av_buffersrc_parameters_set(source, parameters), "feed filters with " + params);
      Errors.check(avfilter_init_str(source, (String) null), "feed filters with " + params);
    } finally {
      av_channel_layout_uninit(parameters.ch_layout());
      av_free(parameters);
    }
    inputs.add(params);
    sources.add(source);
    return source;
  }

  private void addSink(AVFilterGraph graph, Segment.End output) {
    Segment.End last = output;
    String tail = spec.tails().apply(sinks.size());
    if (!tail.isEmpty()) {
      Segment more = Segment.parse(graph, tail);
      Segment.End first = more.inputs().get(0);
      link(output.filter(), output.pad(), first.filter(), first.pad());
      last = more.outputs().get(0);
    }
    String kind = output.type() == MediaType.VIDEO ? "buffersink" : "abuffersink";
    AVFilterContext sink = addFilter(graph, kind, "output " + sinks.size());
    Errors.check(avfilter_init_str(sink, (String) null), "add a filter output");
    link(last.filter(), last.pad(), sink, 0);
    sinks.add(sink);
  }

  static List<AVFilterContext> filtersOfKind(AVFilterGraph graph, String kind) {
    return IntStream.range(0, graph.nb_filters())
        .mapToObj(graph::filters)
        .filter(each -> Memory.text(each.filter().name()).equals(kind))
        .toList();
  }

  static AVFilterContext addFilter(AVFilterGraph graph, String kind, String name) {
    return Errors.allocated(avfilter_graph_alloc_filter(graph, avfilter_get_by_name(kind), name));
  }

  private void link(AVFilterContext from, int fromPad, AVFilterContext to, int toPad) {
    Errors.checkArgument(
        avfilter_link(from, fromPad, to, toPad),
        "connect the filters '" + spec.description() + "'");
  }

  public FrameParameters inputParams(int input) {
    return inputs.get(input);
  }

  public FrameParameters outputParams(int output) {
    return outputs.get(output);
  }

  public Rational outputRate(int output) {
    return outputRates.get(output);
  }

  /** Queues a frame, which stays the caller's. Returns false if this input wants no more. */
  public boolean send(int input, NativeFrame frame) {
    FrameParameters params = frame.params();
    if (!inputs.get(input).hasSameMemoryLayout(params)) {
      throw new IllegalArgumentException(
          "The filters were set up for " + inputs.get(input) + ", not " + params);
    }
    try (NativeFrame own = Pictures.regular(frame)) {
      own.rebase(inputs.get(input).timeBase());
      return handle.call(
          graph -> {
            int code =
                closedInputs.get(input)
                    ? Errors.EOF
                    : own.call(data -> av_buffersrc_add_frame_flags(sources.get(input), data, 0));
            if (code == Errors.EOF) {
              closedInputs.set(input);
              return false;
            }
            Errors.check(code, "filter a frame");
            return true;
          });
    }
  }

  /** Ends an input where its last frame ends. */
  public void end(int input) {
    handle.run(
        graph -> {
          if (!closedInputs.get(input)) {
            closedInputs.set(input);
            Errors.check(
                av_buffersrc_add_frame_flags(sources.get(input), null, 0), "end a filter input");
          }
        });
  }

  /** Returns the next frame, or null if none is ready. {@code work} lets filters run for it. */
  public @Nullable NativeFrame receive(int output, boolean work) {
    MediaType type = outputs.get(output).type();
    return handle.<@Nullable NativeFrame>call(
        graph ->
            isFinished(output) ? null : NativeFrame.receive(type, to -> pull(output, work, to)));
  }

  private boolean pull(int output, boolean work, AVFrame frame) {
    int flags = work ? 0 : AV_BUFFERSINK_FLAG_NO_REQUEST;
    int code = av_buffersink_get_frame_flags(sinks.get(output), frame, flags);
    if (Errors.isDrained(code)) {
      finished.set(output, code == Errors.EOF);
      Log.flush();
      return false;
    }
    if (code == Errors.NO_MEMORY) {
      Log.flush();
      throw GraphMemory.exceeded(spec.limits());
    }
    Errors.check(code, "filter a frame");
    Times.write(outputs.get(output).timeBase(), frame.time_base());
    return true;
  }

  /** Hands each frame that the first output has ready over to {@code owner}. */
  public void drain(Consumer<NativeFrame> owner) {
    for (NativeFrame frame; (frame = receive(0, true)) != null; ) {
      owner.accept(frame);
    }
  }

  public boolean isFinished(int output) {
    return finished.get(output);
  }

  /** Tells whether the graph has asked this input for a frame since it last got one. */
  public boolean isStarved(int input) {
    return !closedInputs.get(input)
        && handle.call(graph -> av_buffersrc_get_nb_failed_requests(sources.get(input)) > 0);
  }

  /** Returns a figure that the first filter of a kind publishes as an option. */
  public double reading(String kind, String option) {
    return handle.call(
        graph -> {
          AVFilterContext filter = filtersOfKind(graph, kind).get(0);
          double[] value = new double[1];
          int code = av_opt_get_double(filter, option, AV_OPT_SEARCH_CHILDREN, value);
          Errors.check(code, "read " + option + " of " + kind);
          return value[0];
        });
  }

  /** Changes a setting of a running filter. */
  public void command(String target, String name, String value) {
    Expressions.requireShallow(value);
    handle.run(
        graph -> {
          List<Integer> before = Links.innerSizes(graph, sinks);
          List.of(target, name, value).forEach(Memory::checkText);
          int code = avfilter_graph_send_command(graph, target, name, value, new byte[256], 256, 0);
          if (!Links.innerSizes(graph, sinks).equals(before)) {
            // The filters further on would overrun the buffers that they made for the old size.
            handle.close();
            throw new IllegalArgumentException(
                "Only the last filter may change its size by a command, and %s is not; this graph is closed"
                    .formatted(target));
          }
          Errors.checkArgument(code, "send the command " + name + " to the filter " + target);
        });
  }

  /** Runs frames through a description with one output, and returns its first frame. */
  public static NativeFrame apply(String description, NativeFrame... inputs) {
    try (Graph graph = build(GraphSpec.singleThreaded(description), List.of(inputs))) {
      for (int input = 0; input < inputs.length; input++) {
        graph.send(input, inputs[input]);
        graph.end(input);
      }
      NativeFrame result = graph.receive(0, true);
      if (result == null) {
        throw new InvalidMediaException("The filters '" + description + "' gave no frame");
      }
      return result;
    }
  }

  public static List<String> filterNames() {
    Natives.loadFilters();
    return Memory.iterate(position -> av_filter_iterate(position)).stream()
        .map(filter -> Memory.text(filter.name()))
        .toList();
  }

  @Override
  public void close() {
    handle.close();
    Log.flush();
  }
}
