package io.kinema.transcode.plan;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Times;
import io.kinema.transcode.edit.StreamEdits;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one input stream is read and decoded.
 *
 * @param orientation replaces the stream's own
 * @param frameRate if known, replaces the stream's own times
 * @param canvas what picture subtitles are placed on
 */
@RecordBuilder
public record DecodePlan(
    @Nullable String decoder,
    Map<String, String> options,
    boolean autoRotate,
    @Nullable Orientation orientation,
    Rational frameRate,
    double timeScale,
    @Nullable Size canvas,
    StreamEdits edits)
    implements DecodePlanBuilder.With {
  /** What picture subtitles are placed on if nothing tells. */
  public static final Size DVD_SCREEN = Size.of(720, 576);

  public static final DecodePlan DEFAULT =
      new DecodePlan(null, Map.of(), true, null, Times.UNKNOWN, 1, null, StreamEdits.NONE);
}
