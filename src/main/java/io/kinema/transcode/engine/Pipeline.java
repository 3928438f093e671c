package io.kinema.transcode.engine;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Result;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.Graph;
import io.kinema.track.encode.Fit;
import io.kinema.track.source.Cues;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.PacketProducer;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamAction.Encode;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.FrameCounts;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Builds the stages that a plan needs, and connects them. */
final class Pipeline implements AutoCloseable {
  final List<Stage> stages = new ArrayList<>();
  final List<SourceStage> sources = new ArrayList<>();
  private final List<MuxStage> outputs = new ArrayList<>();
  private final List<MuxStream> streams = new ArrayList<>();
  private final Attempt attempt;
  private final JobPlan jobPlan;

  private final FrameSources frameSources;
  private @Nullable PacketProducer producer;
  private final Map<Integer, FrameLane> graphLanes = new TreeMap<>();
  private final List<AutoCloseable> helpers = new ArrayList<>();

  Pipeline(Attempt attempt) {
    this.attempt = attempt;
    jobPlan = attempt.plan();

    attempt.inputs().forEach(input -> sources.add(new SourceStage(attempt, sources.size())));
    frameSources = new FrameSources(attempt, sources, this::own);
  }

  /** Keeps a stage to be run, or a helper of one, and closes it in the end. */
  private <T extends AutoCloseable> T own(T part) {
    if (part instanceof Stage stage) {
      stages.add(stage);
    } else {
      helpers.add(part);
    }
    return part;
  }

  void build() {
    jobPlan.outputs().forEach(output -> addOutput(outputs.size(), output));
    ComplexGraph graph = jobPlan.graph();
    if (graph != null) {
      addGraph("graph", graph, List.copyOf(graphLanes.values()));
    }
    List<SourceStage> used = sources.stream().filter(SourceStage::isUsed).toList();
    if (used.size() > 1 || graph != null || producer != null) {
      used.forEach(source -> source.paceWith(attempt.pacer()));
    }
    stages.addAll(used);
  }

  private void addOutput(int index, OutputPlan output) {
    List<Lane> lanes = new ArrayList<>();
    for (StreamPlan stream : output.streams()) {
      Pace pace = new Pace(idleTime(stream));
      lanes.add(new Lane(attempt, index, lanes.size(), pace, new FrameCounts()));
    }
    MuxStage mux = own(new MuxStage(attempt, index, lanes));
    outputs.add(mux);
    streams.addAll(mux.streams);
    boolean limited = output.shortest() || output.limitsFrames();
    boolean several = output.streams().stream().filter(StreamPlan::isContinuous).count() > 1;
    boolean refusesEmpty = output.shortest() && attempt.follows(Rule.REFUSE_EMPTY);
    SyncQueue syncQueue = limited && several ? own(new SyncQueue(refusesEmpty)) : null;
    for (MuxStream stream : mux.streams) {
      if (!stream.lane.plan().isAttached()) {
        connect(stream, mux.inbox.port(stream.lane.index()), syncQueue);
      }
    }
  }

  void commit() {
    outputs.forEach(MuxStage::commit);
  }

  /** Only a decoded stream can fall behind its source for want of packets. */
  private LongSupplier idleTime(StreamPlan stream) {
    StreamRef ref = stream.source();
    boolean decoded =
        stream.isEncoded() && stream.producer() == null && stream.type() != MediaType.SUBTITLE;
    return ref != null && decoded ? () -> sources.get(ref.input()).idle(ref.stream()) : () -> 0;
  }

  /** Builds the stages that lead to a stream of a muxer. */
  private void connect(MuxStream stream, Outlet mux, @Nullable SyncQueue syncQueue) {
    Lane lane = stream.lane;
    StreamPlan plan = lane.plan();
    UnaryOperator<Outlet> synced =
        outlet -> syncQueue == null || plan.isCoverArt() ? outlet : syncQueue.guard(outlet, lane);
    attempt.pacer().add(lane.pace());
    if (plan.producer() != null) {
      Damage damage = attempt.inputOf(lane.source()).damage();
      producer = plan.producer().open(attempt.job(), jobPlan, lane.output(), plan, damage);
      own(new ProducerStage(lane, producer, mux));
      stream.reportLossesOf(producer::lost);
    } else if (plan.action() instanceof Encode encode && plan.type() != MediaType.SUBTITLE) {
      Outlet encoder = synced.apply(own(new EncodeStage(lane, encode, mux)).inbox.port(0));
      boolean keepsDelay = attempt.follows(Rule.NEAREST_FRAMES) && plan.type() == MediaType.VIDEO;
      connectFrames(stream, encode, keepsDelay ? stream.lastDelay.watching(encoder) : encoder);
    } else {
      connectPackets(stream, synced.apply(mux));
    }
  }

  private void connectFrames(MuxStream stream, Encode encode, Outlet encoder) {
    StreamPlan plan = stream.lane.plan();
    Fit fit = encode.newFit();
    FrameLane frames = new FrameLane(stream.lane, encode, fit, encoder, frameSources);
    StreamRef ref = plan.source();
    if (fit != null) {
      stream.reportLossesOf(() -> ref == null ? fit.lost() : frameSources.lost(ref, fit));
    }
    if (ref == null) {
      graphLanes.put(((Origin.GraphOutput) plan.origin()).index(), frames);
      return;
    }
    String nothing = plan.type() == MediaType.VIDEO ? "null" : "anull";
    String description = encode.filters().isEmpty() ? nothing : encode.filters();
    List<Graph.Pad> one = List.of(new Graph.Pad("", plan.type(), ""));
    ComplexGraph graph = new ComplexGraph(description, new Graph.Pads(one, one), List.of(ref));
    addGraph(plan.label(), graph, List.of(frames));
  }

  private void connectPackets(MuxStream stream, Outlet next) {
    Lane lane = stream.lane;
    StreamRef ref = lane.source();
    SourceStage source = sources.get(ref.input());
    long length = attempt.job().sourceOf(ref).duration();
    long end = length == Times.NONE ? Long.MAX_VALUE : source.timeline.clock.start() + length;
    Span used = new Span(frameSources.firstKept(ref), end);
    TimeMap clock = lane.decoding().edits().clock();
    source.lead(lane.pace(), clock);
    if (lane.plan().action() instanceof Encode encode) {
      Size screen = frameSources.screen(ref);
      Stage subtitles = own(new SubtitleStage(lane, encode, cues(ref), screen, used, next));
      source.connect(ref.stream(), subtitles.inbox.port(0), lane.decoding().timeScale(), false);
      return;
    }
    StreamAction.Copy copy = (StreamAction.Copy) lane.plan().action();
    Outlet outlet = clock.isSame() ? next : new MovedCues(clock, next);
    if (attempt.follows(Rule.REPORT_LOSSES) && lane.plan().isContinuous()) {
      CopyGuard guard = own(new CopyGuard(lane, copy.couldEncode(), outlet));
      stream.reportLossesOf(guard::lost);
      outlet = guard;
    }
    Span wanted = frameSources.cutsStart(ref) ? used : new Span(Times.NONE, end);
    CopyLane packets = new CopyLane(lane, copy, wanted, outlet);
    source.connect(ref.stream(), packets, lane.decoding().timeScale(), true);
  }

  List<Result.Written> written() {
    return streams.stream().map(MuxStream::summary).toList();
  }

  /** Returns how far the outputs have been written, in microseconds. */
  long position() {
    return streams.stream()
        .filter(stream -> stream.lane.plan().isContinuous() || streams.size() == 1)
        .mapToLong(MuxStream::end)
        .max()
        .orElse(0);
  }

  /**
   * Returns the share that is done, or a negative number if no end is known. It goes by what was
   * read, which stays right under filters that change the speed.
   */
  double fraction() {
    if (producer != null) {
      return producer.fraction(sources.get(0).timeline.clock.expectedLength());
    }
    long done = 0;
    long expected = 0;
    for (SourceStage source : sources) {
      if (source.isUsed() && source.timeline.clock.expectedLength() > 0) {
        done += source.progress();
        expected += source.timeline.clock.expectedLength();
      }
    }
    double read = expected == 0 ? -1 : (double) done / expected;
    long limit = streams.stream().mapToLong(each -> each.lane.output().limit()).max().orElse(0);
    boolean limited = limit != Long.MAX_VALUE && limit != 0;
    return limited ? Math.max(read, (double) position() / limit) : read;
  }

  /** Returns what the finished outputs lack. */
  List<Loss> losses(boolean stopped) {
    return outputs.stream().flatMap(mux -> mux.losses(stopped).stream()).toList();
  }

  private void addGraph(String name, ComplexGraph graph, List<FrameLane> lanes) {
    FilterStage filter = own(new FilterStage(attempt, name, graph, lanes));
    for (int port = 0; port < graph.feeds().size(); port++) {
      StreamRef ref = graph.feeds().get(port);
      Outlet input = filter.inbox.port(port);
      if (ref.type() != MediaType.SUBTITLE) {
        frameSources.connect(ref, input);
        continue;
      }
      Cues cues = own(cues(ref));
      Stage stage = own(new SubtitleVideoStage(ref, cues, frameSources.screen(ref), input));
      Outlet painter = stage.inbox.port(0);
      sources.get(ref.input()).connect(ref.stream(), painter, 1, false);
      sources.get(ref.input()).sendHeartbeats(painter);
    }
  }

  private Cues cues(StreamRef ref) {
    return new Cues(ref.info(), jobPlan.decoding(ref).options(), attempt.inputOf(ref).damage());
  }

  @Override
  public void close() {
    stages.forEach(stage -> stage.inbox.close());
    Closing.all(() -> Closing.all(stages), () -> Closing.all(helpers));
  }
}
