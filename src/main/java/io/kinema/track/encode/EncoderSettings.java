package io.kinema.track.encode;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Settings;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a user asked of an encoded stream; the rest is chosen from the frames. Change only a copy,
 * before it is published.
 */
public final class EncoderSettings extends Settings {

  public @Nullable String codec;

  /** From 0 to 100, or -1 if not given. */
  public @Nullable Integer quality;

  public @Nullable Integer background;

  public Map<String, String> options = Map.of();
  public @Nullable Size fit;

  /** A size to stretch to exactly, with the pixel aspect that keeps the picture's shape. */
  public @Nullable Size size;

  /** The shapes that a picture of that size may be shown in; the nearest is taken, with bars. */
  public List<Rational> screens = List.of();

  public @Nullable String pixelFormat;
  public boolean keepHdr;

  /** Whether to deinterlace even for a codec that could keep the fields. */
  public boolean progressive;

  /** Whether sound that starts late is led in by silence, since its container cannot delay it. */
  public boolean silentLead;

  public int sampleRate;
  public @Nullable String layout;

  public EncoderSettings with(Consumer<EncoderSettings> change) {
    return changed(this, change);
  }
}
