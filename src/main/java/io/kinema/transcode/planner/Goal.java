package io.kinema.transcode.planner;

import io.kinema.internal.io.InputSpec;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;

/** What is asked of an output beyond one plain run. */
public sealed interface Goal {
  /** {@code overSmartCut} tells that a smart cut was asked for too, and gives way. */
  record MaxSize(long bytes, boolean overSmartCut) implements Goal {}

  record SmartCut() implements Goal {}

  /** The video is in these files already, each a piece that another run has encoded. */
  record Assemble(List<InputSpec> pieces) implements Goal {}

  /**
   * Adaptive HLS or DASH.
   *
   * @param renditions none leaves the choice to Kinema
   * @param segment in microseconds
   */
  @RecordBuilder
  record Ladder(List<Rendition> renditions, long segment) implements Goal, GoalLadderBuilder.With {
    /** A bit rate of 0 is Kinema's to choose. */
    public record Rendition(int lines, long bitRate) {}
  }

  /** Every stream is copied. A new cover is the job's second source. */
  record Retag(boolean dropsCovers, boolean inPlace) implements Goal {}
}
