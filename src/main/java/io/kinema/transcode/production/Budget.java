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
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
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
  private static final String REASON = "the largest size";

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
      encoding = encoding.withEncoding(type, target.encoding(type).withNeedsEncoding(REASON));
    }
    List<StreamPlan> all = job.withTarget(encoding).plan(inputs, Set.of()).firstOutput().streams();
    StreamPlan video = encoded(all, MediaType.VIDEO).findFirst().orElse(null);
    List<StreamPlan> audio =
        encoded(all, MediaType.AUDIO)
            .filter(stream -> EncoderTraits.of(Codec.encoder(stream.codec())).quality().takesRate())
            .toList();
    Size shown = edits.picture().orElse(Size.of(1, 1));
    Rational ownRate = video == null ? Times.UNKNOWN : facts(video).averageRate();
    Rational rate = Times.orElse(target.video().frameRate(), ownRate);
    boolean isSong =
        all.stream().filter(each -> each.type() == MediaType.VIDEO).allMatch(Budget::isCover);
    long headerBytes = 0;
    long coverBytes = 0;
    for (StreamPlan stream : all) {
      if (stream.source() != null) {
        headerBytes += facts(stream).cover().length + (long) facts(stream).extradata().length;
        coverBytes += isSong && isCover(stream) ? facts(stream).cover().length : 0;
      }
    }
    return new Streams(
        video == null ? null : Codec.encoder(video.codec()),
        shown.fitInside(requireNonNullElse(target.video().encoder().fit(), shown)),
        Math.min(60, Times.orElse(rate, Rational.of(30)).toDouble()),
        audio.isEmpty() ? null : Codec.encoder(audio.get(0).codec()),
        audio.size(),
        audio.stream().mapToInt(stream -> facts(stream).channels()).max().orElse(0),
        audio.stream().mapToInt(stream -> facts(stream).sampleRate()).max().orElse(0),
        headerBytes,
        coverBytes);
  }

  private static Stream<StreamPlan> encoded(List<StreamPlan> all, MediaType type) {
    return all.stream()
        .filter(each -> each.type() == type && each.isEncoded() && !each.isCoverArt());
  }

  private static Parameters facts(StreamPlan stream) {
    return ((StreamRef) stream.origin()).facts();
  }

  private static boolean isCover(StreamPlan stream) {
    StreamRef source = stream.source();
    return !stream.isEncoded() && source != null && source.info().isCoverArt();
  }

  TargetSpec apply(TargetSpec target, Streams streams) {
    TargetSpec changed = target;
    if (videoRate > 0) {
      EncodingSpec video =
          atRate(thinned(target.video(), streams), requireNonNull(streams.video), videoRate);
      if (scale != 1) {
        video = video.withEncoder(video.encoder().withFit(size(streams)));
      }
      changed = changed.withEncoding(MediaType.VIDEO, video);
    }
    if (audioRate > 0) {
      EncodingSpec audio = atRate(target.audio(), requireNonNull(streams.audio), audioRate);
      EncoderSettings sound =
          audio.encoder().withSourceRate(lowersRate(streams) ? LOW_SAMPLE_RATE : 0);
      if (sound.layout() == null) {
        sound = sound.withLayout(downmix(streams));
      }
      changed = changed.withEncoding(MediaType.AUDIO, audio.withEncoder(sound));
    }
    return changed;
  }

  private EncodingSpec thinned(EncodingSpec video, Streams streams) {
    EncoderSettings settings = video.encoder();
    if (lowersColours(streams)) {
      settings = settings.withColours(Thinning.STEPS.get(step).colours());
    } else if (step > 0 && settings.quality() == null) {
      settings = settings.withQuality(Thinning.STEPS.get(step).quality());
    }
    // The filter drops frames before each is scaled and given a palette.
    String filters = GraphSpec.chain(video.filters(), "fps=" + frameRate);
    EncodingSpec thin = video.withEncoder(settings);
    return Times.isKnown(frameRate) ? thin.withFrameRate(frameRate).withFilters(filters) : thin;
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
    EncoderSettings limited = given.encoder().withOptions(Immutable.copy(options));
    return given.withNeedsEncoding(REASON).withEncoder(limited);
  }

  private Size size(Streams streams) {
    return Size.of(
        PictureCorrection.even(streams.picture.width() * scale),
        PictureCorrection.even(streams.picture.height() * scale));
  }

  /** Returns the layout that the sound must be mixed down to, if any. */
  private @Nullable String downmix(Streams streams) {
    long affordable = audioRate / LEAST_BITS_PER_CHANNEL;
    String layout = affordable >= 2 ? "stereo" : "mono";
    return audioRate == 0 || streams.channels <= Math.max(1, affordable) ? null : layout;
  }

  private boolean lowersRate(Streams streams) {
    return audioRate > 0
        && audioRate < LEAST_BITS_AT_FULL_RATE
        && streams.sampleRate > LOW_SAMPLE_RATE;
  }

  /** Returns what it costs the output, beyond quality. */
  List<Loss> losses(Streams streams, TargetSpec given) {
    List<Loss> losses = new ArrayList<>();
    String where = " in " + requireNonNull(given.output()).name() + ", to keep to the largest size";
    BiConsumer<Loss.Reason, String> add =
        (reason, words) -> losses.add(Losses.ofOutput(reason, 0, words + where));
    EncoderSettings sound = given.audio().encoder();
    if (scale < 1) {
      String sizes = streams.picture + " to fit " + size(streams);
      add.accept(Loss.Reason.RESOLUTION, "The picture is shrunk from " + sizes);
    }
    if (Times.isKnown(frameRate)) {
      String rate = String.format(Locale.ROOT, "%.1f", frameRate.toDouble());
      add.accept(Loss.Reason.RESOLUTION, "The picture has only " + rate + " frames a second");
    }
    if (lowersColours(streams)) {
      add.accept(
          Loss.Reason.COLOR, "A frame has only " + Thinning.STEPS.get(step).colours() + " colours");
    }
    if (downmix(streams) != null && sound.layout() == null) {
      add.accept(Loss.Reason.CHANNELS, "The sound is mixed down to " + downmix(streams));
    }
    if (lowersRate(streams) && sound.sampleRate() == 0) {
      add.accept(Loss.Reason.SAMPLE_RATE, "The sound has a lower sample rate");
    }
    return losses;
  }
}
