package io.kinema.transcode.engine;

import io.kinema.core.Limits;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Result;
import io.kinema.format.MediaInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.track.encode.Fit;
import io.kinema.track.source.Cues;
import io.kinema.transcode.audit.OutputCheck;
import io.kinema.transcode.audit.WrittenStream;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.PacketProducer;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.FrameCounts;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Builds the stages that a plan needs, and connects them. */
final class Pipeline implements AutoCloseable {

  final List<Stage> stages = new ArrayList<>();
  final List<SourceStage> sources = new ArrayList<>();
  private final List<Route> routes = new ArrayList<>();
  private final Job job;
  private final JobPlan jobPlan;
  private final List<MediaInfo> inputs;
  private final BooleanSupplier stopping;
  private final Pacer pacer = new Pacer();
  private final FrameSources frameSources;
  private @Nullable PacketProducer producer;
  private final Map<Integer, FrameLane> graphLanes = new TreeMap<>();
  private final List<@Nullable AutoCloseable> helpers = new ArrayList<>();

  Pipeline(Job job, JobPlan jobPlan, List<Timeline> timelines, BooleanSupplier stopping) {
    this.job = job;
    this.jobPlan = jobPlan;
    this.stopping = stopping;
    inputs = timelines.stream().map(Timeline::info).toList();
    timelines.forEach(
        timeline ->
            sources.add(
                new SourceStage(sources.size(), job.sources().get(sources.size()), timeline)));
    frameSources = new FrameSources(job, jobPlan, sources, stopping, this::own);
  }

  private void own(AutoCloseable part) {
    if (part instanceof Stage stage) {
      stages.add(stage);
    } else {
      helpers.add(part);
    }
  }

  void build(Damage warnings, Setbacks known) {
    for (int index = 0; index < jobPlan.outputs().size(); index++) {
      OutputPlan output = jobPlan.outputs().get(index);
      List<Lane> lanes = new ArrayList<>();
      for (StreamPlan stream : output.streams()) {
        lanes.add(new Lane(output, index, lanes.size(), new Pace(idleTime(stream))));
      }
      MuxStage mux =
          add(
              new MuxStage(
                  index,
                  output,
                  lanes,
                  lane ->
                      job.follows(Rule.REPORT_LOSSES)
                          ? new SampleEntry(lane, couldStartOver(), known)
                          : null,
                  job,
                  warnings));
      boolean limited =
          output.shortest()
              || output.streams().stream()
                  .anyMatch(stream -> stream.mostFrames() != Long.MAX_VALUE);
      SyncQueue syncQueue =
          limited && output.streams().stream().filter(StreamPlan::isContinuous).count() > 1
              ? new SyncQueue(output.shortest() && job.follows(Rule.REFUSE_EMPTY))
              : null;
      helpers.add(syncQueue);
      for (MuxStream stream : mux.streams) {
        FrameCounts counts = new FrameCounts();
        routes.add(
            new Route(
                mux,
                stream,
                counts,
                connect(stream, counts, mux.inbox.port(stream.lane.index()), syncQueue)));
      }
    }
    ComplexGraph graph = jobPlan.graph();
    if (graph != null) {
      addGraph(
          "graph",
          graph.description(),
          graph.pads(),
          graph.feeds(),
          List.copyOf(graphLanes.values()));
    }
    List<SourceStage> used = sources.stream().filter(SourceStage::isUsed).toList();
    if (used.size() > 1 || graph != null || producer != null) {
      used.forEach(source -> source.paceWith(pacer));
    }
    if (jobPlan.outputs().stream().anyMatch(output -> output.output().live())) {
      used.forEach(SourceStage::markRecording);
    }
    stages.addAll(used);
  }

  void commit() {
    for (Stage stage : stages) {
      if (stage instanceof MuxStage mux) {
        mux.commit();
      }
    }
  }

  private <S extends Stage> S add(S stage) {
    stages.add(stage);
    return stage;
  }

  /** Only a decoded stream can fall behind its source for want of packets. */
  private LongSupplier idleTime(StreamPlan stream) {
    return stream.origin() instanceof StreamRef ref
            && stream.isEncoded()
            && stream.producer() == null
            && stream.type() != MediaType.SUBTITLE
        ? () -> sources.get(ref.input()).idle(ref.stream())
        : () -> 0;
  }

  /** Builds the stages that lead to a stream of a muxer, and returns what tells of their losses. */
  private Supplier<Map<Loss.Reason, String>> connect(
      MuxStream stream, FrameCounts counts, Outlet mux, @Nullable SyncQueue syncQueue) {
    Lane lane = stream.lane;
    StreamPlan plan = lane.plan();
    if (plan.action() instanceof StreamAction.Attach) {
      return Map::of;
    }
    UnaryOperator<Outlet> synced =
        outlet ->
            syncQueue == null || plan.isCoverArt()
                ? outlet
                : syncQueue.guard(
                    outlet,
                    plan,
                    plan.isContinuous()
                        && (lane.output().shortest() || plan.mostFrames() != Long.MAX_VALUE));
    pacer.add(lane.pace());
    if (plan.producer() != null) {
      Damage damage = sources.get(((StreamRef) plan.origin()).input()).timeline.damage();
      producer = plan.producer().open(job, jobPlan, lane.output(), plan, damage);
      add(new ProducerStage(lane, producer, mux, pacer, stopping, couldStartOver()));
      return producer::lost;
    }
    if (!(plan.action() instanceof StreamAction.Encode encode)
        || plan.type() == MediaType.SUBTITLE) {
      return connectPackets(lane, (StreamRef) plan.origin(), synced.apply(mux));
    }
    Outlet encoder = synced.apply(add(new EncodeStage(lane, encode, mux)).inbox.port(0));
    boolean keepsLastDelay = job.follows(Rule.NEAREST_FRAMES) && plan.type() == MediaType.VIDEO;
    return connectFrames(
        lane, encode, counts, keepsLastDelay ? stream.lastDelay.watching(encoder) : encoder);
  }

  private Supplier<Map<Loss.Reason, String>> connectFrames(
      Lane lane, StreamAction.Encode encode, FrameCounts counts, Outlet encoder) {
    StreamPlan plan = lane.plan();
    Fit fit = encode.fit() == null ? null : encode.fit().get();
    FrameLane frames = new FrameLane(lane, encode, fit, counts, encoder, job, frameSources::graph);
    if (!(plan.origin() instanceof StreamRef ref)) {
      graphLanes.put(((Origin.GraphOutput) plan.origin()).index(), frames);
      return fit == null ? Map::of : fit::lost;
    }
    String nothing = plan.type() == MediaType.VIDEO ? "null" : "anull";
    String description = encode.filters().isEmpty() ? nothing : encode.filters();
    List<Graph.Pad> one = List.of(new Graph.Pad("", plan.type(), ""));
    addGraph(plan.label(), description, new Graph.Pads(one, one), List.of(ref), List.of(frames));
    return fit == null ? Map::of : () -> frameSources.lost(ref, fit);
  }

  private Supplier<Map<Loss.Reason, String>> connectPackets(Lane lane, StreamRef ref, Outlet next) {
    SourceStage source = sources.get(ref.input());
    long length = job.sources().get(ref.input()).duration();
    long end = length == Times.NONE ? Long.MAX_VALUE : source.timeline.clock.start() + length;
    DecodePlan reading = jobPlan.decoding(ref);
    TimeMap clock = reading.edits().clock();
    source.lead(lane.pace(), clock);
    if (lane.plan().action() instanceof StreamAction.Encode encode) {
      Stage subtitles =
          add(
              new SubtitleStage(
                  lane,
                  encode.encoder(),
                  cues(ref),
                  frameSources.screen(ref),
                  new Span(frameSources.firstKept(ref), end),
                  clock,
                  next));
      source.connect(ref.stream(), subtitles.inbox.port(0), reading.timeScale(), false);
      return Map::of;
    }
    StreamAction.Copy copy = (StreamAction.Copy) lane.plan().action();
    Outlet moved = clock.isSame() ? next : new MovedCues(clock, next);
    CopyGuard guard =
        job.follows(Rule.REPORT_LOSSES) && lane.plan().isContinuous()
            ? new CopyGuard(
                lane, Infos.decoding(ref.info()), copy.couldEncode() && couldStartOver(), moved)
            : null;
    helpers.add(guard);
    long start = frameSources.cutsStart(ref) ? frameSources.firstKept(ref) : Times.NONE;
    source.connect(
        ref.stream(),
        new CopyLane(lane, copy, guard == null ? moved : guard, start, end, reading.frameRate()),
        reading.timeScale(),
        true);
    return guard == null ? Map::of : guard::lost;
  }

  /** Starting over needs inputs that can be read again, and outputs that nobody has seen. */
  private boolean couldStartOver() {
    return job.sources().stream()
            .allMatch(source -> source.first().isRepeatable() && source.readRate() == 0)
        && sources.stream().noneMatch(source -> source.timeline.isLive())
        && jobPlan.outputs().stream().allMatch(output -> output.output().isHiddenUntilDone());
  }

  List<Result.Written> written() {
    return routes.stream().map(Route::summary).toList();
  }

  /** Returns how far the outputs have been written, in microseconds. */
  long position() {
    return routes.stream()
        .filter(route -> route.lane().plan().isContinuous() || routes.size() == 1)
        .mapToLong(route -> route.stream().written().end())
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
    List<SourceStage> finite =
        sources.stream()
            .filter(source -> source.isUsed() && source.timeline.clock.expectedLength() > 0)
            .toList();
    double read =
        finite.isEmpty()
            ? -1
            : (double) finite.stream().mapToLong(SourceStage::progress).sum()
                / finite.stream().mapToLong(source -> source.timeline.clock.expectedLength()).sum();
    long limit =
        routes.stream()
            .mapToLong(route -> route.lane().output().limit())
            .max()
            .orElse(Long.MAX_VALUE);
    return limit == Long.MAX_VALUE || limit == 0
        ? read
        : Math.max(read, (double) position() / limit);
  }

  /** Returns what the finished outputs lack. */
  List<Loss> losses(boolean stopped) {
    List<Loss> losses = new ArrayList<>();
    for (int index = 0; index < jobPlan.outputs().size(); index++) {
      int output = index;
      List<WrittenStream> streams =
          routes.stream()
              .filter(route -> route.lane().outputIndex() == output)
              .map(Route::forAudit)
              .toList();
      losses.addAll(new OutputCheck(index, streams, job, jobPlan, inputs).losses(stopped));
    }
    return losses;
  }

  private void addGraph(
      String name,
      String description,
      Graph.Pads pads,
      List<StreamRef> fed,
      List<FrameLane> outputs) {
    List<Rational> rates =
        fed.stream()
            .map(
                ref ->
                    Times.orElse(
                        jobPlan.decoding(ref).edits().frameRate(),
                        Times.orElse(jobPlan.decoding(ref).frameRate(), ref.facts().frameRate())))
            .toList();
    Limits limits =
        fed.isEmpty() ? Limits.defaults() : job.sources().get(fed.get(0).input()).first().limits();
    GraphSpec spec =
        new GraphSpec(
            description,
            jobPlan.graphOptions(),
            rates::get,
            output -> outputs.get(output).tail(),
            limits,
            job.follows(Rule.WHOLE_PICTURES));
    FilterStage filter =
        add(
            new FilterStage(
                name,
                spec,
                pads,
                fed.stream().map(StreamRef::input).toList(),
                outputs,
                pacer,
                stopping));
    for (int port = 0; port < fed.size(); port++) {
      StreamRef ref = fed.get(port);
      if (ref.type() != MediaType.SUBTITLE) {
        frameSources.connect(ref, filter.inbox.port(port));
        continue;
      }
      Cues cues = cues(ref);
      helpers.add(cues);
      Outlet painter =
          add(new SubtitleVideoStage(ref, cues, frameSources.screen(ref), filter.inbox.port(port)))
              .inbox
              .port(0);
      sources.get(ref.input()).connect(ref.stream(), painter, 1, false);
      sources.get(ref.input()).sendHeartbeats(painter);
    }
  }

  private Cues cues(StreamRef ref) {
    return new Cues(
        ref.info(), jobPlan.decoding(ref).options(), sources.get(ref.input()).timeline.damage());
  }

  @Override
  public void close() {
    stages.forEach(stage -> stage.inbox.close());
    Closing.all(() -> Closing.all(stages), () -> Closing.all(helpers));
  }
}
