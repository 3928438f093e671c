package io.kinema.transcode.ladder;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;

/**
 * The inside of a {@code Ladder}.
 *
 * @param renditions none leaves the choice to Kinema
 * @param segment in microseconds
 */
@RecordBuilder
public record LadderSpec(List<Rendition> renditions, long segment)
    implements LadderSpecBuilder.With {
  /** A bit rate of 0 is Kinema's to choose. */
  public record Rendition(int lines, long bitRate) {}
}
