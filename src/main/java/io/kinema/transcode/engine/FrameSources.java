package io.kinema.transcode.engine;

import io.kinema.codec.VideoInfo;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.Fit;
import io.kinema.transcode.edit.EditResources;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.input.CueReader;
import io.kinema.transcode.input.GopSkipper;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.step.CueFeed;
import io.kinema.transcode.timing.TimeMap;
import io.kinema.transcode.timing.Trim;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The stages that bring each input stream to its filters: decoded once, trimmed and edited. */
final class FrameSources implements EditResources {
  private final Attempt attempt;
  private final Job job;
  private final List<SourceStage> sources;
  private final Consumer<AutoCloseable> owner;
  private final Map<StreamRef, DecodeStage> decoders = new HashMap<>();

  /** The last stage of each stream: its editor, or else its decoder. */
  private final Map<StreamRef, Stage> lastStages = new HashMap<>();

  /** {@code owner} takes each stage and helper that is made. */
  FrameSources(Attempt attempt, List<SourceStage> sources, Consumer<AutoCloseable> owner) {
    this.attempt = attempt;
    job = attempt.job();
    this.sources = sources;
    this.owner = owner;
  }

  /** Sends a stream's frames to one more outlet. */
  void connect(StreamRef ref, Outlet outlet) {
    lastStages.computeIfAbsent(ref, this::newStages).sendTo(outlet);
  }

  private StreamEdits edits(StreamRef ref) {
    return attempt.plan().decoding(ref).edits();
  }

  private Stage newStages(StreamRef ref) {
    if (edits(ref).steps().isEmpty()) {
      return newDecoder(ref);
    }
    Stage editor = new EditStage(ref, edits(ref), this);
    owner.accept(editor);
    newDecoder(ref).sendTo(editor.inbox.port(0));
    return editor;
  }

  private DecodeStage newDecoder(StreamRef ref) {
    DecodeStage stage = new DecodeStage(attempt, ref, trim(ref));
    owner.accept(stage);
    decoders.put(ref, stage);
    Outlet packets = stage.inbox.port(0);
    TimeMap clock = edits(ref).clock();
    boolean skipsParts = ref.type() == MediaType.VIDEO && clock.kept().size() > 1;
    if (skipsParts && attempt.inputOf(ref).traits().indexed()) {
      GopSkipper skipper = new GopSkipper(clock, packets);
      owner.accept(skipper);
      packets = skipper;
    }
    double timeScale = attempt.plan().decoding(ref).timeScale();
    sources.get(ref.input()).connect(ref.stream(), packets, timeScale, false);
    return stage;
  }

  private Trim trim(StreamRef ref) {
    SourceSpec plan = job.sourceOf(ref);
    boolean cutsStart =
        cutsStart(ref)
            || (plan.seek() != Times.NONE && plan.accurateSeek())
            || (plan.duration() != Times.NONE && job.follows(Rule.EXACT_CUTS));
    boolean cover = ref.info().isCoverArt();
    long start = cutsStart && !cover ? firstKept(ref) : Times.NONE;
    long length =
        cover || plan.duration() == Times.NONE
            ? Times.NONE
            : Math.max(0, plan.duration() + attempt.inputOf(ref).clock.start() - firstKept(ref));
    Trim trim = new Trim(start, length, job.follows(Rule.EXACT_CUTS));
    if (edits(ref).has(EditTrait.NEEDS_LENGTH)) {
      trim.linger();
    }
    return trim;
  }

  boolean cutsStart(StreamRef ref) {
    SourceSpec plan = job.sourceOf(ref);
    return job.follows(Rule.EXACT_CUTS) && (plan.seek() != Times.NONE || plan.offset() < 0);
  }

  /** A typed job drops what a negative offset moves before zero. */
  long firstKept(StreamRef ref) {
    long start = attempt.inputOf(ref).clock.start();
    return job.follows(Rule.EXACT_CUTS) ? Math.max(0, start) : start;
  }

  /** Returns what a stream has lost, also before it reached its fit; once the stages have ended. */
  Map<Loss.Reason, String> lost(StreamRef ref, Fit fit) {
    // Filters see all sound in the layout that it starts with, so only the decoder knows of more.
    Optional.ofNullable(decoders.get(ref)).flatMap(DecodeStage::grown).ifPresent(fit::foresee);
    if (edits(ref).toSrgb()) {
      ref.facts().expectedParams().ifPresent(fit::foresee);
    }
    return fit.lost();
  }

  /** Returns what a subtitle stream's pictures are placed on. */
  Size screen(StreamRef ref) {
    Parameters own = ref.facts();
    Size chosen = attempt.plan().decoding(ref).canvas();
    if (chosen != null) {
      return chosen;
    }
    return own.width() > 0 && own.height() > 0
        ? Size.of(own.width(), own.height())
        : attempt.inputOf(ref).info().video().map(VideoInfo::size).orElse(DecodePlan.DVD_SCREEN);
  }

  @Override
  public InputSpec input(int index) {
    return job.sources().get(index).first();
  }

  @Override
  public CueFeed cues(int input, int stream) {
    Timeline main = attempt.inputs().get(input);
    if (main.isLive() || !input(input).isRepeatable()) {
      throw new UnsupportedMediaException(
          "Cannot burn in the subtitles of %s: they are read apart from the picture, which a live source does not allow"
              .formatted(main.info().name()));
    }
    StreamRef ref = new StreamRef(input, main.info().streams().get(stream));
    return new CueReader(job, job.sources().get(input), ref, screen(ref), main.damage());
  }

  @Override
  public Damage losses() {
    return sources.get(0).timeline.damage();
  }

  @Override
  public boolean isStopping() {
    return attempt.isStopping();
  }

  /** The filters that Kinema adds keep to the job's threads, as the user's do. */
  @Override
  public GraphSpec graph(String filters) {
    String threads = attempt.plan().graphOptions().getOrDefault("threads", "0");
    return GraphSpec.of(filters, Map.of("threads", threads));
  }
}
