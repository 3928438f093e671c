package io.kinema.track.encode;

import io.kinema.codec.Codec;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.media.FrameParameters;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a user asked of an encoded stream. What is null, empty or 0 is chosen from the frames.
 *
 * @param quality from 0 to 100
 * @param fit a box to shrink into
 * @param size a size to stretch to exactly, with the pixel aspect that keeps the picture's shape
 * @param screens the aspect ratios that a picture of that size may be shown in; the nearest is
 *     taken, with bars
 * @param plain whether pictures are made progressive and sRGB even for a codec that could keep
 *     fields and gamut
 * @param background what shows through alpha that the codec cannot keep, as 0xRRGGBB
 * @param sourceRate the sample rate to come back to, if the user's filters change it without being
 *     asked to
 * @param ceiling the bits a second to stay under where the default quality would take more
 * @param level filters that set the loudness of sound, once it has its final rate and layout
 * @param colours the most in a palette
 * @param silentLead whether sound that starts late is led in by silence, since its container cannot
 *     delay it
 */
@RecordBuilder
public record EncoderSettings(
    @Nullable String codec,
    @Nullable Integer quality,
    Map<String, String> options,
    @Nullable Size fit,
    @Nullable Size size,
    List<Rational> screens,
    @Nullable String pixelFormat,
    boolean keepHdr,
    boolean plain,
    @Nullable Integer background,
    boolean silentLead,
    int sampleRate,
    int sourceRate,
    @Nullable Ceiling ceiling,
    @Nullable String layout,
    String level,
    int colours)
    implements EncoderSettingsBuilder.With {
  /** A key frame this often keeps seeking quick. */
  private static final int SECONDS_PER_GOP = 4;

  /** A bit rate that holds on average over a clip of some length. */
  public record Ceiling(long bitRate, double seconds) {}

  /** Tells whether the options say how many bits to spend. */
  public boolean hasRateControl() {
    return !Collections.disjoint(List.of("b", "crf", "qp", "global_quality"), options.keySet());
  }

  public static final EncoderSettings DEFAULT =
      EncoderSettingsBuilder.builder().options(Map.of()).screens(List.of()).level("").build();

  /**
   * Returns what an encoder is opened with: these options, over Kinema's defaults and the quality.
   */
  public EncoderSpec toSpec(Codec encoder, boolean globalHeader) {
    EncoderTraits traits = EncoderTraits.of(encoder);
    return EncoderSpec.of(encoder.name())
        .withOptions(options)
        .withGlobalHeader(globalHeader)
        .withDefaults((frames, rate) -> tuning(traits, frames, rate));
  }

  private Map<String, String> tuning(
      EncoderTraits traits, FrameParameters frames, Rational frameRate) {
    Map<String, String> tuned = new LinkedHashMap<>(traits.options());
    if (traits.has(EncoderTraits.Trait.NEEDS_GOP)) {
      long gop = Math.round(SECONDS_PER_GOP * Times.orElse(frameRate, Rational.of(25)).toDouble());
      tuned.put("g", Long.toString(Math.max(12, Math.min(300, gop))));
    }
    if (!hasRateControl()) {
      tuned.putAll(traits.quality().options(quality, frames, traits.bitsPerChannel()));
      if (ceiling != null) {
        traits.quality().cap(tuned, ceiling);
      }
      if (traits.quality() == Quality.OPENH264) {
        Quality.capOpenH264(tuned, options.get("maxrate"));
      }
    }
    return tuned;
  }
}
