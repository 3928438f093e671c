package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Immutable;
import io.kinema.internal.Losses;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.Quality;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.EditPlan;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What one try at a largest size may spend. A rate of 0 leaves that kind of stream as the job has
 * it.
 *
 * @param videoRate in bits a second, like {@code audioRate}, which is for each track
 * @param scale of the picture's sides, up to 1
 * @param step of {@link Thinning#STEPS}
 * @param frameRate unknown keeps every frame
 */
@RecordBuilder
record Budget(long videoRate, double scale, long audioRate, int step, Rational frameRate)
    implements BudgetBuilder.With {
  static final Budget AS_GIVEN = new Budget(0, 1, 0);

  /** Sound with fewer bits than this for each channel is better off with fewer channels. */
  private static final long LEAST_BITS_PER_CHANNEL = 20_000;

  /** Below this bit rate the highest tones are gone anyway, and MP3 needs a lower sample rate. */
  private static final long LEAST_BITS_AT_FULL_RATE = 32_000;

  private static final int LOW_SAMPLE_RATE = 24_000;

  /**
   * What a search must know of the streams that it may encode. An encoder is null where there is no
   * such stream.
   *
   * @param headerBytes of covers, attachments and the like, which come before the first frame
   * @param songCoverBytes of the covers, if the output has no other video
   */
  record Streams(
      @Nullable Codec video,
      Size picture,
      double frameRate,
      @Nullable Codec audio,
      int tracks,
      int channels,
      int sampleRate,
      long headerBytes,
      long songCoverBytes) {
    double pixels() {
      return (double) picture.width() * picture.height();
    }
  }

  Budget(long videoRate, double scale, long audioRate) {
    this(videoRate, scale, audioRate, 0, Times.UNKNOWN);
  }

  static Streams survey(TranscodeSpec job, EditPlan edits, List<MediaInfo> inputs) {
    TargetSpec target = job.target();
    TargetSpec encoding = target;
    for (MediaType type : List.of(MediaType.VIDEO, MediaType.AUDIO)) {
      encoding =
          encoding.withEncoding(type, target.encoding(type).withNeedsEncoding("the largest size"));
    }
    List<StreamPlan> all =
        job.withTarget(encoding)
            .toJob()
            .planner()
            .plan(inputs, Set.of())
            .outputs()
            .get(0)
            .streams();
    List<StreamPlan> encoded =
        all.stream().filter(stream -> stream.isEncoded() && stream.isContinuous()).toList();
    Optional<StreamPlan> video =
        encoded.stream().filter(stream -> stream.type() == MediaType.VIDEO).findFirst();
    List<StreamPlan> audio =
        encoded.stream()
            .filter(
                stream ->
                    stream.type() == MediaType.AUDIO
                        && EncoderTraits.of(Codec.encoder(stream.codec())).quality().takesRate())
            .toList();
    List<Parameters> sounds =
        audio.stream().map(stream -> ((StreamRef) stream.origin()).facts()).toList();
    EncodingSpec picture = target.video();
    Size shown = edits.picture().orElse(Size.of(1, 1));
    Rational rate =
        Times.orElse(
            picture.frameRate(),
            video
                .map(stream -> ((StreamRef) stream.origin()).facts().averageRate())
                .orElse(Times.UNKNOWN));
    return new Streams(
        video.map(stream -> Codec.encoder(stream.codec())).orElse(null),
        shown.fitInside(requireNonNullElse(picture.encoder().fit(), shown)),
        Math.min(60, Times.orElse(rate, Rational.of(30)).toDouble()),
        audio.isEmpty() ? null : Codec.encoder(audio.get(0).codec()),
        audio.size(),
        sounds.stream().mapToInt(Parameters::channels).max().orElse(0),
        sounds.stream().mapToInt(Parameters::sampleRate).max().orElse(0),
        all.stream()
            .filter(stream -> stream.origin() instanceof StreamRef)
            .map(stream -> ((StreamRef) stream.origin()).facts())
            .mapToLong(facts -> facts.cover().length + (long) facts.extradata().length)
            .sum(),
        all.stream().anyMatch(stream -> stream.type() == MediaType.VIDEO && !isCover(stream))
            ? 0
            : all.stream()
                .filter(Budget::isCover)
                .mapToLong(stream -> ((StreamRef) stream.origin()).facts().cover().length)
                .sum());
  }

  private static boolean isCover(StreamPlan stream) {
    return !stream.isEncoded()
        && stream.origin() instanceof StreamRef ref
        && ref.info().isCoverArt();
  }

  TargetSpec apply(TargetSpec target, Streams streams) {
    TargetSpec changed = target;
    if (videoRate > 0) {
      EncodingSpec video =
          atRate(thinned(target, streams), requireNonNull(streams.video), videoRate);
      changed =
          changed.withEncoding(
              MediaType.VIDEO,
              scale == 1 ? video : video.withEncoder(video.encoder().withFit(size(streams))));
    }
    if (audioRate > 0) {
      EncodingSpec audio = atRate(target.audio(), requireNonNull(streams.audio), audioRate);
      EncoderSettings sound =
          audio.encoder().withSourceRate(lowersRate(streams) ? LOW_SAMPLE_RATE : 0);
      changed =
          changed.withEncoding(
              MediaType.AUDIO,
              audio.withEncoder(
                  sound.layout() == null ? sound.withLayout(layout(streams).orElse(null)) : sound));
    }
    return changed;
  }

  private EncodingSpec thinned(TargetSpec target, Streams streams) {
    EncodingSpec video = target.video();
    EncoderSettings settings = video.encoder();
    if (lowersColours(streams)) {
      settings = settings.withColours(Thinning.STEPS.get(step).colours());
    } else if (step > 0 && settings.quality() == null) {
      settings = settings.withQuality(Thinning.STEPS.get(step).quality());
    }
    // The filter drops frames before each is scaled and given a palette.
    return Times.isKnown(frameRate)
        ? video
            .withEncoder(settings)
            .withFrameRate(frameRate)
            .withFilters(GraphSpec.chain(video.filters(), "fps=" + frameRate))
        : video.withEncoder(settings);
  }

  private boolean lowersColours(Streams streams) {
    return step > 0
        && CodecTraits.of(requireNonNull(streams.video).codecName()).has(CodecTrait.PALETTE);
  }

  private static EncodingSpec atRate(EncodingSpec given, Codec encoder, long rate) {
    Quality quality = EncoderTraits.of(encoder).quality();
    Map<String, String> options = new LinkedHashMap<>(given.encoder().options());
    if (quality.takesRate()) {
      options.keySet().removeAll(List.of("crf", "qp", "global_quality", "minrate"));
      options.putAll(quality.atRate(rate));
      // MP3's fixed rates lie far apart at the low end, where an average one comes nearer.
      if (encoder.hasOption("abr")
          && Long.parseLong(requireNonNull(options.get("b"))) < 0.87 * rate) {
        options.putAll(Map.of("abr", "1", "b", Long.toString(rate)));
      }
    }
    return given
        .withNeedsEncoding("the largest size")
        .withEncoder(given.encoder().withOptions(Immutable.copy(options)));
  }

  private Size size(Streams streams) {
    return Size.of(
        PictureCorrection.even(streams.picture.width() * scale),
        PictureCorrection.even(streams.picture.height() * scale));
  }

  private Optional<String> layout(Streams streams) {
    long affordable = audioRate / LEAST_BITS_PER_CHANNEL;
    return audioRate == 0 || streams.channels <= Math.max(1, affordable)
        ? Optional.empty()
        : Optional.of(affordable >= 2 ? "stereo" : "mono");
  }

  private boolean lowersRate(Streams streams) {
    return audioRate > 0
        && audioRate < LEAST_BITS_AT_FULL_RATE
        && streams.sampleRate > LOW_SAMPLE_RATE;
  }

  /** Returns what it costs the output, beyond quality. */
  List<Loss> losses(Streams streams, TargetSpec given) {
    List<Loss> losses = new ArrayList<>();
    BiConsumer<Loss.Reason, String> add =
        (reason, words) ->
            losses.add(
                Losses.ofOutput(
                    reason,
                    0,
                    words
                        + " in "
                        + requireNonNull(given.output()).name()
                        + ", to keep to the largest size"));
    EncoderSettings sound = given.audio().encoder();
    if (scale < 1) {
      add.accept(
          Loss.Reason.RESOLUTION,
          "The picture is shrunk from " + streams.picture + " to fit " + size(streams));
    }
    if (Times.isKnown(frameRate)) {
      add.accept(
          Loss.Reason.RESOLUTION,
          String.format(
              Locale.ROOT, "The picture has only %.1f frames a second", frameRate.toDouble()));
    }
    if (lowersColours(streams)) {
      add.accept(
          Loss.Reason.COLOR, "A frame has only " + Thinning.STEPS.get(step).colours() + " colours");
    }
    layout(streams)
        .filter(layout -> sound.layout() == null)
        .ifPresent(
            layout -> add.accept(Loss.Reason.CHANNELS, "The sound is mixed down to " + layout));
    if (lowersRate(streams) && sound.sampleRate() == 0) {
      add.accept(Loss.Reason.SAMPLE_RATE, "The sound has a lower sample rate");
    }
    return losses;
  }
}
