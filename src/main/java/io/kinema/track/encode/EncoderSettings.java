package io.kinema.track.encode;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.Serializable;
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
 * @param progressive whether to deinterlace even for a codec that could keep the fields
 * @param background what shows through alpha that the codec cannot keep, as 0xRRGGBB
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
    boolean progressive,
    @Nullable Integer background,
    boolean silentLead,
    int sampleRate,
    @Nullable String layout)
    implements Serializable, EncoderSettingsBuilder.With {
  public static final EncoderSettings DEFAULT =
      EncoderSettingsBuilder.builder().options(Map.of()).screens(List.of()).build();
}
