package io.kinema.transcode.timing;

import io.kinema.core.FrameRateMode;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.soabase.recordbuilder.core.RecordBuilder;

/**
 * How video frames are put on the encoder's clock. A rate or time base that is unknown is left to
 * the source.
 *
 * @param fillsStart whether a constant rate fills the time before the first frame
 * @param keepsClock whether frames keep their own time base where no rate is forced, rather than
 *     moving to the nominal rate's
 */
@RecordBuilder
public record FrameTiming(
    FrameRateMode mode,
    Rational frameRate,
    Rational highestRate,
    Rational timeBase,
    boolean fillsStart,
    boolean keepsClock)
    implements FrameTimingBuilder.With {
  public static final FrameTiming DEFAULT =
      new FrameTiming(
          FrameRateMode.VARIABLE, Times.UNKNOWN, Times.UNKNOWN, Times.UNKNOWN, true, true);
}
