package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.VideoInfo;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.Parameters;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.edit.Step;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.plan.Playback;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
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
  private final List<Step> steps = new ArrayList<>();

  /** The streams that edits bring in, each with the position of its step. */
  private final Map<StreamRef, Integer> added = new HashMap<>();

  /** The streams that edits take the place of, and why. */
  private final Map<StreamRef, String> superseded = new HashMap<>();

  private @Nullable Size picture;
  private long length = Times.NONE;
  private TimeMap clock = TimeMap.SAME;
  private int nextInput = 1;

  public EditPlan(TranscodeSpec job, List<MediaInfo> inputs) {
    this.job = job;
    this.inputs = inputs;
    if (!inputs.isEmpty()) {
      picture = inputs.get(0).video().map(VideoInfo::displaySize).orElse(null);
      length =
          job.length() != Times.NONE
              ? job.length()
              : job.sources().get(0).statedLength(inputs.get(0));
      if (Playback.isStill(inputs.get(0))) {
        holdPhoto();
      }
      job.edits().forEach(this::add);
    }
  }

  /** Without a time of its own, it lasts as long as the sound that it gets. */
  private void holdPhoto() {
    List<EditSpec> takers = job.edits().stream().filter(EditSpec::takesInput).toList();
    OptionalInt sound =
        IntStream.range(0, takers.size())
            .filter(i -> takers.get(i) instanceof EditSpec.AddSound)
            .findFirst();
    if (sound.isEmpty() && (inputs.size() > takers.size() + 1 || !becomesVideo())) {
      return;
    }
    if (length == Times.NONE) {
      length =
          sound.isEmpty()
              ? Playback.PHOTO_TIME
              : inputs.get(sound.getAsInt() + 1).duration().map(Times::micros).orElse(Times.NONE);
    }
    add(new EditSpec.Fill());
  }

  /** Tells whether the job makes a video of its photo, and leaves the timing to Kinema. */
  private boolean becomesVideo() {
    return job.sources().get(0).loops() == 0
        && job.allPlainOutputs(
            profile ->
                !profile.codec(MediaType.AUDIO).isEmpty() && !profile.has(ContainerTrait.DISCARDS));
  }

  private void add(EditSpec edit) {
    int input = edit.takesInput() ? nextInput++ : 0;
    int stream = 0;
    if (edit instanceof EditSpec.AddSound sound) {
      stream = addSound(sound, input).stream();
    } else if (edit instanceof EditSpec.AddSubtitles) {
      added.put(pick(input, MediaType.SUBTITLE, null), steps.size());
    } else if (edit instanceof EditSpec.Burn burn) {
      StreamRef track = pick(input, MediaType.SUBTITLE, burn.track());
      superseded.put(track, "it is burnt into the picture");
      stream = track.stream();
    } else if (edit.takesInput()) {
      pick(input, MediaType.VIDEO, null);
    }
    Step step = new Step(edit, input, stream, picture, length, clock);
    EditBounds.check(step, inputs.get(0).name());
    steps.add(step);
    clock = edit.after(clock);
    length = length == Times.NONE ? length : edit.after(TimeMap.SAME).at(length);
    if (edit instanceof EditSpec.Crop crop) {
      picture = crop.size();
    } else if (edit instanceof EditSpec.Turn turn) {
      picture = requireNonNull(picture).displayed(Rational.ONE, turn.how());
    }
  }

  private StreamRef addSound(EditSpec.AddSound sound, int input) {
    StreamRef track = pick(input, MediaType.AUDIO, null);
    List<StreamRef> before =
        streams().stream().filter(ref -> ref.type() == MediaType.AUDIO).toList();
    if (sound.replaces() || before.isEmpty()) {
      before.forEach(old -> superseded.put(old, "other sound replaces it"));
      added.put(track, steps.size());
    }
    return track;
  }

  private StreamRef pick(int input, MediaType type, @Nullable String specifier) {
    return new StreamRef(input, MediaSource.pick(inputs.get(input), type, specifier, ""));
  }

  /** Returns the streams that outputs may take. */
  public List<StreamRef> streams() {
    return StreamRef.all(inputs).stream()
        .filter(ref -> !superseded.containsKey(ref) && (isOwn(ref) || added.containsKey(ref)))
        .toList();
  }

  private boolean isOwn(StreamRef ref) {
    return ref.input() == 0 || ref.input() >= nextInput;
  }

  /** Returns the first source's streams that edits take the place of, and why. */
  Map<StreamRef, String> superseded() {
    Map<StreamRef, String> own = new TreeMap<>(Comparator.comparingInt(StreamRef::stream));
    superseded.forEach(
        (ref, why) -> {
          if (ref.input() == 0) {
            own.put(ref, why);
          }
        });
    return own;
  }

  /** Returns the size of the edited picture, as shown. */
  public Optional<Size> picture() {
    return Optional.ofNullable(picture);
  }

  /** Returns the edited length in microseconds, or {@link Times#NONE}. */
  public long length() {
    return length;
  }

  /**
   * Returns where the times of an input go. Sound that is added has the clock of its own stream.
   */
  TimeMap clock(int input) {
    return added.keySet().stream()
        .filter(ref -> ref.input() == input)
        .findAny()
        .map(ref -> of(ref).clock())
        .orElse(input == 0 ? clock : TimeMap.SAME);
  }

  /** Tells whether the edits do nothing but rotate. */
  boolean onlyRotates() {
    return !steps.isEmpty()
        && steps.stream()
            .allMatch(step -> step.edit() instanceof EditSpec.Turn turn && !turn.how().mirrored());
  }

  /** Returns the language that the user gave a stream, or nothing. */
  public String language(StreamRef ref) {
    Integer position = added.get(ref);
    return position != null && steps.get(position).edit() instanceof EditSpec.AddSubtitles subtitles
        ? subtitles.language()
        : "";
  }

  public StreamEdits of(StreamRef ref) {
    if (steps.isEmpty()
        || ref.info().isCoverArt()
        || (ref.input() > 0 && !added.containsKey(ref))) {
      return StreamEdits.NONE;
    }
    StreamEdits timed = StreamEdits.NONE.withClock(clock).withStart(job.readFrom());
    Integer position = added.get(ref);
    return switch (ref.type()) {
      case VIDEO ->
          picture == null
              ? timed
              : atRate(
                  timed.withSteps(steps.stream().filter(this::changesPicture).toList()),
                  ref.facts());
      case AUDIO -> position == null ? timed.withSteps(soundSteps(0)) : ofAddedSound(position);
      // A file of subtitles may go on after the clip has ended.
      case SUBTITLE ->
          position == null || length == Times.NONE
              ? timed
              : timed.withClock(clock.keeping(List.of(new Span(0, length))));
      default -> StreamEdits.NONE;
    };
  }

  private boolean changesPicture(Step step) {
    EditSpec edit = step.edit();
    return !(edit instanceof EditSpec.AddSound
        || edit instanceof EditSpec.AddSubtitles
        || edit instanceof EditSpec.Normalize
        || changesNothing(edit));
  }

  private static boolean changesNothing(EditSpec edit) {
    return (edit instanceof EditSpec.Cut || edit instanceof EditSpec.Speed)
        && edit.after(TimeMap.SAME).isSame();
  }

  private List<Step> soundSteps(int from) {
    return steps.subList(from, steps.size()).stream()
        .filter(
            step ->
                !EditBounds.needsPicture(step.edit())
                    && !(step.edit() instanceof EditSpec.AddSubtitles)
                    && !changesNothing(step.edit()))
        .toList();
  }

  /** It is cut to the clip as that is at its step, and only later edits apply. */
  private StreamEdits ofAddedSound(int position) {
    Step own = steps.get(position);
    List<Step> all = new ArrayList<>();
    all.add(own.withEdit(new EditSpec.AddSound(true, ((EditSpec.AddSound) own.edit()).volume())));
    all.add(own.withEdit(new EditSpec.Cut(List.of(new Span(0, own.length())), true)));
    all.addAll(soundSteps(position + 1));
    return StreamEdits.NONE
        .withSteps(List.copyOf(all))
        .withClock(EditSpec.timeMap(all.stream().map(Step::edit).toList()));
  }

  /**
   * Slower video keeps all its frames. Faster video keeps its rate and drops frames, unless that
   * rate is unusually low or high.
   */
  private StreamEdits atRate(StreamEdits edits, Parameters video) {
    Rational nominal = video.frameRate();
    double own = video.isClockRate(nominal) ? 0 : nominal.toDouble();
    double speed = clock.speed();
    if (speed > 1 && (own == 0 || own * speed > 30)) {
      Rational usual = Rational.of(own > 0 && own < 20 ? 30 : 60);
      return edits.withFrameRate(own >= 20 && own <= 120 ? nominal : usual).withRegular(true);
    }
    if (own == 0) {
      return edits;
    }
    Rational rate =
        speed == 1
            ? nominal
            : Times.reduce(
                Math.round(nominal.numerator() * speed * 1e6),
                nominal.denominator() * 1_000_000L,
                CodecTraits.LARGEST_COARSE_TERM);
    boolean constant = Math.abs(video.averageRate().toDouble() / own - 1) < 0.01;
    return constant && !clock.isSame() && rate.toDouble() >= SLOWEST_REGULAR_RATE
        ? edits.withFrameRate(rate).withRegular(true).withStatedRate(nominal)
        : edits.withFrameRate(rate);
  }
}
