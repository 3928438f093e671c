package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.internal.Immutable;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.Quality;
import io.kinema.transcode.plan.EncodingSpec;
import io.kinema.transcode.plan.TargetSpec;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What one try at a largest size may spend. A rate of 0 leaves that kind of stream as the job has
 * it.
 *
 * @param videoRate in bits a second, like {@code audioRate}, which is for each track
 * @param scale of the picture's sides, up to 1
 */
@RecordBuilder
record Budget(long videoRate, double scale, long audioRate) implements BudgetBuilder.With {
  static final Budget AS_GIVEN = new Budget(0, 1, 0);

  /** Sound with fewer bits than this for each channel is better off with fewer channels. */
  private static final long LEAST_BITS_PER_CHANNEL = 20_000;

  /** Below this bit rate the highest tones are gone anyway, and MP3 needs a lower sample rate. */
  private static final long LEAST_BITS_AT_FULL_RATE = 32_000;

  private static final int LOW_SAMPLE_RATE = 24_000;

  /**
   * What a search must know of the streams that it may encode. An encoder is null where there is no
   * such stream.
   */
  record Streams(
      @Nullable Codec video,
      Size picture,
      double frameRate,
      @Nullable Codec audio,
      int tracks,
      int channels,
      int sampleRate) {
    double pixels() {
      return (double) picture.width() * picture.height();
    }
  }

  TargetSpec apply(TargetSpec target, Streams streams) {
    TargetSpec changed = target;
    if (videoRate > 0) {
      EncodingSpec video =
          atRate(target.encoding(MediaType.VIDEO), requireNonNull(streams.video), videoRate);
      changed =
          changed.withEncoding(
              MediaType.VIDEO,
              scale == 1 ? video : video.withEncoder(video.encoder().withFit(size(streams))));
    }
    if (audioRate > 0) {
      EncodingSpec audio =
          atRate(target.encoding(MediaType.AUDIO), requireNonNull(streams.audio), audioRate);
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
                new Loss(
                    reason,
                    OptionalInt.of(0),
                    Optional.empty(),
                    List.of(),
                    words
                        + " in "
                        + requireNonNull(given.output()).name()
                        + ", to keep to the largest size"));
    EncoderSettings sound = given.encoding(MediaType.AUDIO).encoder();
    if (scale < 1) {
      add.accept(
          Loss.Reason.RESOLUTION,
          "The picture is shrunk from " + streams.picture + " to fit " + size(streams));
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
