package io.kinema.transcode.planner;

import io.kinema.core.Disposition;
import io.kinema.core.FrameRateMode;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.transcode.plan.KeyFrames;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The inside of an {@code Encoding}.
 *
 * @param needsEncoding the first setting that cannot be met without encoding, or empty
 * @param step consumes a frame and returns one
 */
@RecordBuilder
public record EncodingSpec(
    Mode mode,
    EncoderSettings encoder,
    String needsEncoding,
    String filters,
    String bitstreamFilters,
    Rational frameRate,
    @Nullable FrameRateMode rateMode,
    long mostFrames,
    boolean twoPass,
    KeyFrames keyFrames,
    @Nullable UnaryOperator<NativeFrame> step,
    Map<String, String> tags,
    @Nullable Set<Disposition> dispositions)
    implements EncodingSpecBuilder.With {
  public enum Mode {
    AUTO,
    COPY,
    ENCODE,
    DROP
  }

  public static final EncodingSpec AUTO =
      EncodingSpecBuilder.builder()
          .mode(Mode.AUTO)
          .encoder(EncoderSettings.DEFAULT)
          .needsEncoding("")
          .filters("")
          .bitstreamFilters("")
          .frameRate(Times.UNKNOWN)
          .mostFrames(Long.MAX_VALUE)
          .keyFrames(KeyFrames.NONE)
          .tags(Map.of())
          .build();

  public static final EncodingSpec COPY = AUTO.withMode(Mode.COPY);
  public static final EncodingSpec ENCODE = AUTO.withMode(Mode.ENCODE);
  public static final EncodingSpec DROP = AUTO.withMode(Mode.DROP);
}
