package io.kinema.track.encode;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Collections;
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
  /** A bit rate that holds on average over a clip of some length. */
  public record Ceiling(long bitRate, double seconds) {}

  /** Tells whether the options say how many bits to spend. */
  public boolean hasRateControl() {
    return !Collections.disjoint(List.of("b", "crf", "qp", "global_quality"), options.keySet());
  }

  public static final EncoderSettings DEFAULT =
      EncoderSettingsBuilder.builder().options(Map.of()).screens(List.of()).level("").build();
}
