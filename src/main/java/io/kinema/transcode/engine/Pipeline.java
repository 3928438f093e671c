package io.kinema.transcode.engine;

import io.kinema.core.Limits;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.format.MediaInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.track.encode.Fit;
import io.kinema.track.source.Cues;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Builds the stages that a plan needs, and connects them. */
final class Pipeline implements AutoCloseable {

  final List<Stage> stages = new ArrayList<>();
  final List<SourceStage> sources = new ArrayList<>();
  final List<Lane> lanes = new ArrayList<>();
  private final Job job;
  private final JobPlan jobPlan;
  private final List<MediaInfo> inputs;
  private final BooleanSupplier stopping;
  private final Pacer pacer = new Pacer();
  private final Feeds feeds;
  private @Nullable SpliceStage spliced;
  private final Map<Integer, FrameLane> graphLanes = new TreeMap<>();
  private final List<AutoCloseable> helpers = new ArrayList<>();

  Pipeline(Job job, JobPlan jobPlan, List<Timeline> timelines, BooleanSupplier stopping) {
    this.job = job;
    this.jobPlan = jobPlan;
    this.stopping = stopping;
    inputs = timelines.stream().map(Timeline::info).toList();
    timelines.forEach(
        timeline ->
            sources.add(
                new SourceStage(sources.size(), job.sources().get(sources.size()), timeline)));
    feeds = new Feeds(job, jobPlan, sources, stopping, this::own);
  }

  private void own(AutoCloseable part) {
    if (part instanceof Stage stage) {
      stages.add(stage);
    } else {
      helpers.add(part);
    }
  }

  void build(Damage warnings, Set<Object> relabelled) {
    for (int index = 0; index < jobPlan.outputs().size(); index++) {
      OutputPlan output = jobPlan.outputs().get(index);
      List<Lane> own = new ArrayList<>();
      while (own.size() < output.streams().size()) {
        own.add(new Lane(output, index, own.size()));
      }
      if (job.follows(Rule.REPORT_LOSSES)) {
        own.forEach(lane -> lane.entry = new SampleEntry(lane, couldStartOver(), relabelled));
      }
      MuxStage mux = add(new MuxStage(index, output, own, job, warnings));
      boolean limited =
          output.shortest()
              || output.streams().stream()
                  .anyMatch(stream -> stream.mostFrames() != Long.MAX_VALUE);
      SyncQueue syncQueue =
          limited && output.streams().stream().filter(StreamPlan::isContinuous).count() > 1
              ? new SyncQueue(output.shortest() && job.follows(Rule.REFUSE_EMPTY))
              : null;
      if (syncQueue != null) {
        helpers.add(syncQueue);
      }
      own.forEach(lane -> connect(lane, mux.inbox.port(lane.index), syncQueue));
      lanes.addAll(own);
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
    if (used.size() > 1 || graph != null || spliced != null) {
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

  private void connect(Lane lane, Outlet mux, @Nullable SyncQueue syncQueue) {
    StreamPlan plan = lane.plan;
    if (plan.action() instanceof StreamAction.Attach) {
      return;
    }
    UnaryOperator<Outlet> synced =
        outlet ->
            syncQueue == null || plan.isCoverArt()
                ? outlet
                : syncQueue.guard(
                    outlet,
                    plan,
                    plan.isContinuous()
                        && (lane.output.shortest() || plan.mostFrames() != Long.MAX_VALUE));
    pacer.add(lane);
    if (plan.splice() != null) {
      Damage damage = sources.get(((StreamRef) plan.origin()).input()).timeline.damage();
      spliced =
          add(
              new SpliceStage(
                  lane,
                  new PartMaker(job, jobPlan, lane.output, plan, damage),
                  mux,
                  pacer,
                  stopping));
      return;
    }
    if (!(plan.action() instanceof StreamAction.Encode encode)
        || plan.type() == MediaType.SUBTITLE) {
      connectPackets(lane, (StreamRef) plan.origin(), synced.apply(mux));
      return;
    }
    Outlet encoder = add(new EncodeStage(lane, encode, mux)).inbox.port(0);
    FrameLane frames = new FrameLane(lane, encode, synced.apply(encoder), job, feeds::graph);
    if (!(plan.origin() instanceof StreamRef ref)) {
      graphLanes.put(((Origin.GraphOutput) plan.origin()).index(), frames);
      return;
    }
    String nothing = plan.type() == MediaType.VIDEO ? "null" : "anull";
    String description = encode.filters().isEmpty() ? nothing : encode.filters();
    List<Graph.Pad> one = List.of(new Graph.Pad("", plan.type(), ""));
    lane.idle = () -> sources.get(ref.input()).idle(ref.stream());
    addGraph(plan.label(), description, new Graph.Pads(one, one), List.of(ref), List.of(frames));
  }

  private void connectPackets(Lane lane, StreamRef ref, Outlet next) {
    SourceStage source = sources.get(ref.input());
    long length = job.sources().get(ref.input()).duration();
    long end = length == Times.NONE ? Long.MAX_VALUE : source.timeline.clock.start() + length;
    DecodePlan reading = jobPlan.decoding(ref);
    boolean copy = !lane.plan.isEncoded();
    TimeMap clock = reading.edits().clock();
    lane.clock = clock;
    Outlet outlet;
    if (lane.plan.action() instanceof StreamAction.Encode encode) {
      outlet =
          add(new SubtitleStage(
                  lane,
                  encode.encoder(),
                  cues(ref),
                  feeds.screen(ref),
                  new Span(feeds.firstKept(ref), end),
                  clock,
                  next))
              .inbox
              .port(0);
    } else {
      outlet =
          new CopyLane(
              lane,
              (StreamAction.Copy) lane.plan.action(),
              guarded(lane, ref, clock.isSame() ? next : new MovedCues(clock, next)),
              feeds.cutsStart(ref) ? feeds.firstKept(ref) : Times.NONE,
              end,
              reading.frameRate());
    }
    source.connect(ref.stream(), outlet, reading.timeScale(), copy);
    source.lead(lane);
    lane.needs = Set.of(ref.input());
  }

  private Outlet guarded(Lane lane, StreamRef ref, Outlet next) {
    if (!job.follows(Rule.REPORT_LOSSES) || !lane.plan.isContinuous()) {
      return next;
    }
    CopyGuard guard =
        new CopyGuard(lane, Infos.decoding(ref.info()), couldEncodeInstead(lane), next);
    helpers.add(guard);
    return guard;
  }

  private boolean couldEncodeInstead(Lane lane) {
    return (lane.plan.splice() != null
            || (lane.plan.action() instanceof StreamAction.Copy copy && copy.couldEncode()))
        && couldStartOver();
  }

  /** Starting over needs inputs that can be read again, and outputs that nobody has seen. */
  private boolean couldStartOver() {
    return job.sources().stream()
            .allMatch(source -> source.first().isRepeatable() && source.readRate() == 0)
        && sources.stream().noneMatch(source -> source.timeline.isLive())
        && jobPlan.outputs().stream().allMatch(output -> output.output().isHiddenUntilDone());
  }

  /**
   * Returns how far a spliced video is, whose parts are not made in the order in which the source
   * is read.
   */
  OptionalDouble splicedFraction() {
    return spliced == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(spliced.fraction(sources.get(0).timeline.clock.expectedLength()));
  }

  /** Returns the streams that have ended the run by changing their format. */
  Set<StreamRef> changing() {
    return lanes.stream()
        .filter(lane -> lane.changed && couldEncodeInstead(lane))
        .map(lane -> (StreamRef) lane.plan.origin())
        .collect(Collectors.toSet());
  }

  /** Returns what the finished outputs lack. */
  List<Loss> losses(boolean stopped) {
    for (Lane lane : lanes) {
      Fit fit = lane.fit;
      if (fit != null && lane.plan.origin() instanceof StreamRef ref) {
        feeds.recall(ref, fit);
      }
    }
    return IntStream.range(0, jobPlan.outputs().size())
        .mapToObj(index -> new Outcome(index, lanes, job, jobPlan, inputs).losses(stopped))
        .flatMap(List::stream)
        .toList();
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
        feeds.connect(ref, filter.inbox.port(port));
        continue;
      }
      Cues cues = cues(ref);
      helpers.add(cues);
      Outlet painter =
          add(new SubtitleVideoStage(ref, cues, feeds.screen(ref), filter.inbox.port(port)))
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
