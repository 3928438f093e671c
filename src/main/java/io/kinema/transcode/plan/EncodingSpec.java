package io.kinema.transcode.plan;

import io.kinema.core.Disposition;
import io.kinema.core.FrameRateMode;
import io.kinema.core.Rational;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.encode.EncoderSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The inside of an {@code Encoding}. */
public final class EncodingSpec extends Settings {
  public enum Mode {
    AUTO,
    COPY,
    ENCODE,
    DROP
  }

  public Mode mode = Mode.AUTO;
  public EncoderSettings wishes = new EncoderSettings();

  /** The first setting that cannot be met without encoding, or empty. */
  public String needsEncoding = "";

  public String filters = "";
  public String bitstreamFilters = "";
  public Rational frameRate = Times.UNKNOWN;
  public @Nullable FrameRateMode rateMode;
  public long mostFrames = Long.MAX_VALUE;
  public boolean twoPass;
  public List<Duration> keyTimes = List.of();
  public @Nullable Duration keyInterval;

  /** Consumes a frame and returns one. */
  public @Nullable UnaryOperator<NativeFrame> step;

  public Map<String, String> tags = Map.of();
  public @Nullable Set<Disposition> dispositions;
}
