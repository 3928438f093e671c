package io.kinema.transcode.planner;

import io.kinema.codec.VideoInfo;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.Parameters;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.Playback;
import io.kinema.transcode.edit.ClipState;
import io.kinema.transcode.edit.Cut;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.edit.Fill;
import io.kinema.transcode.edit.PlannedEdit;
import io.kinema.transcode.edit.StreamChoice;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The edits of a job's first source, checked against its inputs: which streams there are
 * afterwards, and what is done to each.
 */
public final class EditPlan {
  /** Below this rate, moving a frame to the next tick would be seen. */
  private static final double SLOWEST_REGULAR_RATE = 10;

  private final TranscodeSpec job;
  private final List<MediaInfo> inputs;

  /** The edits that read a file. Their files follow the first source, in this order. */
  private final List<EditSpec> withFiles;

  private final List<PlannedEdit> steps = new ArrayList<>();

  /** A stream that the edit at a position brings in, and the edit that it gets first. */
  private record Added(int position, String language, EditSpec first) {}

  private final Map<StreamRef, Added> added = new HashMap<>();

  /** The streams that edits take the place of, and why. */
  private final Map<StreamRef, String> superseded = new HashMap<>();

  private ClipState clip = new ClipState(null, Times.NONE, TimeMap.SAME);
  private int nextInput = 1;

  public EditPlan(TranscodeSpec job, List<MediaInfo> inputs) {
    this.job = job;
    this.inputs = inputs;
    withFiles = job.edits().stream().filter(edit -> edit.has(EditTrait.READS_FILE)).toList();
    if (!inputs.isEmpty()) {
      MediaInfo main = inputs.get(0);
      Size shown = main.video().map(VideoInfo::displaySize).orElse(null);
      long length = job.length() != Times.NONE ? job.length() : job.source().statedLength(main);
      clip = new ClipState(shown, length, TimeMap.SAME);
      if (Playback.isStill(main)) {
        holdPhoto();
      }
      job.edits().forEach(this::add);
    }
  }

  /** A photo that was given no time lasts as long as the sound that it gets. */
  private void holdPhoto() {

    int sound =
        withFiles.stream().map(edit -> edit.has(EditTrait.ADDS_SOUND)).toList().indexOf(true);
    if (sound < 0 && (inputs.size() > withFiles.size() + 1 || !becomesVideo())) {
      return;
    }
    if (clip.length() == Times.NONE) {
      long length =
          sound < 0 ? Playback.PHOTO_TIME : Infos.micros(inputs.get(sound + 1), Times.NONE);
      clip = new ClipState(clip.shown(), length, clip.clock());
    }
    add(new Fill());
  }

  /** Tells whether the job makes a video of its photo, and leaves the timing to Kinema. */
  private boolean becomesVideo() {
    return job.source().loops() == 0
        && job.allPlainOutputs(
            profile ->
                !profile.codec(MediaType.AUDIO).isEmpty() && !profile.has(ContainerTrait.DISCARDS));
  }

  private void add(EditSpec edit) {
    int input = edit.has(EditTrait.READS_FILE) ? nextInput++ : 0;
    steps.add(new PlannedEdit(edit, clip, input, edit.chooseStreams(new Choice(input))));
    clip = clip.after(edit, inputs.get(0).name());
  }

  /** The choices of the edit that is being added. */
  private final class Choice implements StreamChoice {
    private final int input;

    Choice(int input) {
      this.input = input;
    }

    @Override
    public int pick(MediaType type, @Nullable String specifier) {
      return MediaSource.pick(inputs.get(input), type, specifier, "").index();
    }

    @Override
    public boolean has(MediaType type) {
      return streams().stream().anyMatch(ref -> ref.type() == type);
    }

    @Override
    public void drop(int stream, String why) {
      superseded.put(ref(stream), why);
    }

    @Override
    public void dropAll(MediaType type, String why) {
      streams().stream().filter(ref -> ref.type() == type).forEach(ref -> superseded.put(ref, why));
    }

    @Override
    public void add(int stream, String language, EditSpec first) {
      added.put(ref(stream), new Added(steps.size(), language, first));
    }

    private StreamRef ref(int stream) {
      return new StreamRef(input, inputs.get(input).streams().get(stream));
    }
  }

  /** Returns the streams that outputs may take. */
  public List<StreamRef> streams() {
    return StreamRef.all(inputs).stream()
        .filter(ref -> !superseded.containsKey(ref) && (isOwn(ref) || added.containsKey(ref)))
        .toList();
  }

  private boolean isOwn(StreamRef ref) {
    return ref.input() == 0 || ref.input() > withFiles.size();
  }

  /** Says why an edit has taken the place of a stream of the first source, if one has. */
  Optional<String> whySuperseded(StreamRef ref) {
    return ref.input() == 0 ? Optional.ofNullable(superseded.get(ref)) : Optional.empty();
  }

  /** Returns the size of the edited picture, as shown. */
  public Optional<Size> picture() {
    return Optional.ofNullable(clip.shown());
  }

  /** Returns the edited length in microseconds, or {@link Times#NONE}. */
  public long length() {
    return clip.length();
  }

  /** Returns where the times of an input go. Added sound has the clock of its own stream. */
  TimeMap clock(int input) {
    Optional<StreamRef> own = added.keySet().stream().filter(ref -> ref.input() == input).findAny();
    return own.map(ref -> of(ref).clock()).orElse(input == 0 ? clip.clock() : TimeMap.SAME);
  }

  /** Tells whether the edits do nothing but rotate. */
  boolean onlyRotates() {
    return !steps.isEmpty()
        && steps.stream()
            .allMatch(step -> step.edit().turn().filter(how -> !how.mirrored()).isPresent());
  }

  /** Returns the language that the user gave a stream, or nothing. */
  public String language(StreamRef ref) {
    return Optional.ofNullable(added.get(ref)).map(Added::language).orElse("");
  }

  public StreamEdits of(StreamRef ref) {
    Added own = added.get(ref);
    if (steps.isEmpty() || ref.info().isCoverArt() || (ref.input() > 0 && own == null)) {
      return StreamEdits.NONE;
    }
    StreamEdits timed = StreamEdits.NONE.withClock(clip.clock()).withStart(job.window().start());
    return switch (ref.type()) {
      case VIDEO ->
          clip.shown() == null
              ? timed
              : atRate(timed.withSteps(stepsFrom(0, EditSpec::touchesPicture)), ref.facts());
      case AUDIO ->
          own == null ? timed.withSteps(stepsFrom(0, EditSpec::touchesSound)) : ofAddedSound(own);
      // A file of subtitles may go on after the clip has ended.
      case SUBTITLE ->
          own == null || clip.length() == Times.NONE
              ? timed
              : timed.withClock(clip.clock().keeping(List.of(new Span(0, clip.length()))));
      default -> StreamEdits.NONE;
    };
  }

  private List<PlannedEdit> stepsFrom(int position, Predicate<EditSpec> touches) {
    Stream<PlannedEdit> later = steps.stream().skip(position);
    return later.filter(step -> touches.test(step.edit()) && !changesNothing(step.edit())).toList();
  }

  private static boolean changesNothing(EditSpec edit) {
    return edit.traits().equals(Set.of(EditTrait.RETIMES)) && edit.after(TimeMap.SAME).isSame();
  }

  /** The sound is cut to the length that the clip has when it is added. Only later edits apply. */
  private StreamEdits ofAddedSound(Added sound) {
    PlannedEdit adding = steps.get(sound.position);
    List<PlannedEdit> all = new ArrayList<>();
    all.add(adding.withEdit(sound.first));
    all.add(adding.withEdit(new Cut(List.of(new Span(0, adding.clip().length())), true)));
    all.addAll(stepsFrom(sound.position + 1, EditSpec::touchesSound));
    TimeMap clock = EditSpec.timeMap(all.stream().map(PlannedEdit::edit).toList());
    return StreamEdits.NONE.withSteps(List.copyOf(all)).withClock(clock);
  }

  /**
   * Slower video keeps all its frames. Faster video keeps its rate and drops frames, unless that
   * rate is unusually low or high.
   */
  private StreamEdits atRate(StreamEdits edits, Parameters video) {
    Rational nominal = video.frameRate();
    double own = video.isClockRate(nominal) ? 0 : nominal.toDouble();
    double speed = clip.clock().speed();
    if (speed > 1 && (own == 0 || own * speed > 30)) {
      Rational usual = Rational.of(own > 0 && own < 20 ? 30 : 60);
      return edits.withFrameRate(own >= 20 && own <= 120 ? nominal : usual).withRegular(true);
    }
    if (own == 0) {
      return edits;
    }
    long top = Math.round(nominal.numerator() * speed * 1e6);
    long bottom = nominal.denominator() * 1_000_000L;
    Rational rate =
        speed == 1 ? nominal : Times.reduce(top, bottom, CodecTraits.LARGEST_COARSE_TERM);
    boolean constant = Math.abs(video.averageRate().toDouble() / own - 1) < 0.01;
    return constant && !clip.clock().isSame() && rate.toDouble() >= SLOWEST_REGULAR_RATE
        ? edits.withFrameRate(rate).withRegular(true).withStatedRate(nominal)
        : edits.withFrameRate(rate);
  }
}
