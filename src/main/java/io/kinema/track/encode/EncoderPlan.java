package io.kinema.track.encode;

import io.kinema.codec.Codec;
import io.kinema.core.Rational;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.media.FrameParameters;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * An encoder, before its frames are known.
 *
 * @param defaults options that depend on the frames and their rate; {@code options} overrule them
 * @param passFile where two passes keep their statistics
 */
@RecordBuilder
public record EncoderPlan(
    Codec codec,
    Map<String, String> options,
    BiFunction<FrameParameters, Rational, Map<String, String>> defaults,
    boolean globalHeader,
    EncoderSpec.Pass pass,
    @Nullable Path passFile)
    implements EncoderPlanBuilder.With {
  /** A key frame this often keeps seeking quick. */
  private static final int SECONDS_PER_GOP = 4;

  /** Takes only the given options, as the ffmpeg program does. */
  public static EncoderPlan plain(Codec codec, Map<String, String> options, boolean globalHeader) {
    return new EncoderPlan(
        codec,
        Immutable.copy(options),
        (frames, rate) -> Map.of(),
        globalHeader,
        EncoderSpec.Pass.ONLY,
        null);
  }

  /** Adds Kinema's defaults and the quality. */
  public static EncoderPlan tuned(Codec codec, EncoderSettings settings, boolean globalHeader) {
    EncoderTraits traits = EncoderTraits.of(codec);
    return plain(codec, settings.options(), globalHeader)
        .withDefaults((frames, rate) -> tuning(traits, settings, frames, rate));
  }

  private static Map<String, String> tuning(
      EncoderTraits traits, EncoderSettings settings, FrameParameters frames, Rational frameRate) {
    Map<String, String> options = new LinkedHashMap<>(traits.options());
    if (traits.has(EncoderTraits.Trait.NEEDS_GOP)) {
      long gop = Math.round(SECONDS_PER_GOP * Times.orElse(frameRate, Rational.of(25)).toDouble());
      options.put("g", Long.toString(Math.max(12, Math.min(300, gop))));
    }
    if (!settings.hasRateControl()) {
      options.putAll(traits.quality().options(settings.quality(), frames, traits.bitsPerChannel()));
      if (settings.ceiling() != null) {
        traits.quality().cap(options, settings.ceiling());
      }
      if (traits.quality() == Quality.OPENH264) {
        Quality.capOpenH264(options, settings.options().get("maxrate"));
      }
    }
    return options;
  }
}
