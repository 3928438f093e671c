package io.kinema.transcode.engine;

import io.kinema.codec.VideoInfo;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Limits;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.Fit;
import io.kinema.track.source.Cues;
import io.kinema.transcode.audit.Audit;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Builds the stages that a plan needs, and connects them. */
final class Pipeline implements AutoCloseable {
  static final Size DVD_SCREEN = Size.of(720, 576);

  final List<Stage> stages = new ArrayList<>();
  final List<SourceStage> sources = new ArrayList<>();
  final List<Lane> lanes = new ArrayList<>();
  private final Job job;
  private final JobPlan jobPlan;
  private final List<MediaInfo> inputs;
  private final BooleanSupplier stopping;
  private final Pacer pacer = new Pacer();
  private final Map<StreamRef, DecodeStage> decoders = new HashMap<>();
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
  }

  void build(Damage warnings) {
    for (int index = 0; index < jobPlan.outputs().size(); index++) {
      OutputPlan output = jobPlan.outputs().get(index);
      List<Lane> own = new ArrayList<>();
      while (own.size() < output.streams().size()) {
        own.add(new Lane(output, index, own.size()));
      }
      MuxStage mux = add(new MuxStage(index, output, own, job, warnings));
      boolean limited =
          output.shortest()
              || output.streams().stream()
                  .anyMatch(stream -> stream.mostFrames() != Long.MAX_VALUE);
      SyncQueue syncQueue =
          limited && output.streams().stream().filter(StreamPlan::isContinuous).count() > 1
              ? new SyncQueue(output.shortest() && job.rules().refusesEmpty())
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
    if (used.size() > 1 || graph != null) {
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
    if (!(plan.action() instanceof StreamAction.Encode encode)
        || plan.type() == MediaType.SUBTITLE) {
      connectPackets(lane, (StreamRef) plan.origin(), synced.apply(mux));
      return;
    }
    Outlet encoder = add(new EncodeStage(lane, encode, mux)).inbox.port(0);
    FrameLane frames =
        new FrameLane(lane, encode, synced.apply(encoder), job.rules(), this::fittingSpec);
    if (!(plan.origin() instanceof StreamRef ref)) {
      graphLanes.put(((Origin.GraphOutput) plan.origin()).index(), frames);
      return;
    }
    String nothing = plan.type() == MediaType.VIDEO ? "null" : "anull";
    String description = encode.filters().isEmpty() ? nothing : encode.filters();
    List<Graph.Pad> one = List.of(new Graph.Pad("", plan.type()));
    lane.idle = () -> sources.get(ref.input()).idle(ref.stream());
    addGraph(plan.label(), description, new Graph.Pads(one, one), List.of(ref), List.of(frames));
  }

  /** The filters that fit frames to an encoder keep to the job's threads, as the user's do. */
  private GraphSpec fittingSpec(String filters) {
    return GraphSpec.of(
        filters, Map.of("threads", jobPlan.graphOptions().getOrDefault("threads", "0")));
  }

  private void connectPackets(Lane lane, StreamRef ref, Outlet next) {
    SourceStage source = sources.get(ref.input());
    long length = job.sources().get(ref.input()).duration();
    long end = length == Times.NONE ? Long.MAX_VALUE : source.timeline.clock.start() + length;
    DecodePlan reading = jobPlan.decoding(ref);
    boolean copy = !lane.plan.isEncoded();
    Outlet outlet;
    if (lane.plan.action() instanceof StreamAction.Encode encode) {
      outlet =
          add(new SubtitleStage(
                  lane, encode.encoder(), cues(ref), screen(ref), firstKept(ref), end, next))
              .inbox
              .port(0);
    } else {
      outlet =
          new CopyLane(
              lane,
              (StreamAction.Copy) lane.plan.action(),
              guarded(lane, ref, next),
              cutsStart(ref) ? firstKept(ref) : Times.NONE,
              end,
              reading.frameRate());
    }
    source.connect(ref.stream(), outlet, reading.timeScale(), copy);
    source.lead(lane);
    lane.needs = Set.of(ref.input());
  }

  private Outlet guarded(Lane lane, StreamRef ref, Outlet next) {
    if (!job.rules().reportsLosses() || !lane.plan.isContinuous()) {
      return next;
    }
    CopyGuard guard =
        new CopyGuard(
            lane, CodecAccess.decoding(ref.info().parameters()), couldEncodeInstead(lane), next);
    helpers.add(guard);
    return guard;
  }

  /** Starting over needs inputs that can be read again, and outputs that nobody has seen. */
  private boolean couldEncodeInstead(Lane lane) {
    return lane.plan.action() instanceof StreamAction.Copy copy
        && copy.couldEncode()
        && job.sources().stream()
            .allMatch(source -> source.first().isRepeatable() && source.readRate() == 0)
        && sources.stream().noneMatch(source -> source.timeline.isLive())
        && jobPlan.outputs().stream().allMatch(output -> output.output().isHiddenUntilDone());
  }

  /** Returns the copied streams that have ended the run by changing their format. */
  Set<StreamRef> changing() {
    return lanes.stream()
        .filter(lane -> lane.changed && couldEncodeInstead(lane))
        .map(lane -> (StreamRef) lane.plan.origin())
        .collect(Collectors.toSet());
  }

  /** Returns what the finished outputs lack. */
  List<Loss> losses(boolean stopped) {
    for (Lane lane : lanes) {
      // Filters see all sound in the layout that it starts with, so only the decoder knows of more.
      Fit fit = lane.fit;
      DecodeStage decoder = lane.plan.origin() instanceof StreamRef ref ? decoders.get(ref) : null;
      if (fit != null && decoder != null) {
        decoder.grown().ifPresent(sound -> Audit.show(fit, sound));
      }
    }
    return IntStream.range(0, jobPlan.outputs().size())
        .mapToObj(index -> new Outcome(index, lanes, job, jobPlan, inputs).losses(stopped))
        .flatMap(List::stream)
        .toList();
  }

  private boolean cutsStart(StreamRef ref) {
    SourceSpec plan = job.sources().get(ref.input());
    return job.rules().exactCuts() && (plan.seek() != Times.NONE || plan.offset() < 0);
  }

  /** A typed job drops what a negative offset moves before zero. */
  private long firstKept(StreamRef ref) {
    long start = sources.get(ref.input()).timeline.clock.start();
    return job.rules().exactCuts() ? Math.max(0, start) : start;
  }

  private void addGraph(
      String name,
      String description,
      Graph.Pads pads,
      List<StreamRef> feeds,
      List<FrameLane> outputs) {
    IntFunction<Rational> rates =
        input ->
            Times.orElse(
                jobPlan.decoding(feeds.get(input)).frameRate(),
                feeds.get(input).facts().frameRate());
    List<Rational> known = IntStream.range(0, feeds.size()).mapToObj(rates).toList();
    Limits limits =
        feeds.isEmpty()
            ? Limits.defaults()
            : job.sources().get(feeds.get(0).input()).first().limits();
    GraphSpec spec =
        new GraphSpec(
            description,
            jobPlan.graphOptions(),
            known::get,
            output -> outputs.get(output).tail(),
            limits,
            job.rules().wholePictures());
    FilterStage filter =
        add(
            new FilterStage(
                name,
                spec,
                pads,
                feeds.stream().map(StreamRef::input).toList(),
                outputs,
                pacer,
                stopping));
    for (int port = 0; port < feeds.size(); port++) {
      StreamRef ref = feeds.get(port);
      if (ref.type() != MediaType.SUBTITLE) {
        decoder(ref).connect(filter.inbox.port(port));
        continue;
      }
      Cues cues = cues(ref);
      helpers.add(cues);
      Outlet painter =
          add(new SubtitleVideoStage(ref, cues, screen(ref), filter.inbox.port(port)))
              .inbox
              .port(0);
      sources.get(ref.input()).connect(ref.stream(), painter, 1, false);
      sources.get(ref.input()).sendHeartbeats(painter);
    }
  }

  private DecodeStage decoder(StreamRef ref) {
    return decoders.computeIfAbsent(
        ref,
        key -> {
          SourceStage source = sources.get(ref.input());
          SourceSpec plan = job.sources().get(ref.input());
          boolean cutsStart =
              cutsStart(ref)
                  || (plan.seek() != Times.NONE && plan.accurateSeek())
                  || (plan.duration() != Times.NONE && job.rules().exactCuts());
          boolean cover = ref.info().isCoverArt();
          Trim trim =
              new Trim(
                  cutsStart && !cover ? firstKept(ref) : Times.NONE,
                  cover || plan.duration() == Times.NONE
                      ? Times.NONE
                      : Math.max(
                          0, plan.duration() + source.timeline.clock.start() - firstKept(ref)),
                  job.rules().exactCuts());
          DecodePlan reading = jobPlan.decoding(ref);
          DecodeStage stage =
              add(
                  new DecodeStage(
                      ref,
                      CodecAccess.decoding(ref.info().parameters()),
                      reading,
                      trim,
                      source.timeline.damage(),
                      job));
          source.connect(ref.stream(), stage.inbox.port(0), reading.timeScale(), false);
          return stage;
        });
  }

  private Cues cues(StreamRef ref) {
    return new Cues(
        ref.info().parameters(),
        jobPlan.decoding(ref).options(),
        sources.get(ref.input()).timeline.damage());
  }

  /** Returns what a subtitle stream's pictures are placed on. */
  private Size screen(StreamRef ref) {
    Parameters own = ref.facts();
    Size chosen = jobPlan.decoding(ref).canvas();
    if (chosen != null) {
      return chosen;
    }
    return own.width() > 0 && own.height() > 0
        ? Size.of(own.width(), own.height())
        : inputs.get(ref.input()).video().map(VideoInfo::size).orElse(DVD_SCREEN);
  }

  @Override
  public void close() {
    stages.forEach(stage -> stage.inbox.close());
    Closing.all(() -> Closing.all(stages), () -> Closing.all(helpers));
  }
}
