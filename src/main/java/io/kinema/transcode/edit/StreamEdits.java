package io.kinema.transcode.edit;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.transcode.timing.TimeMap;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What edits do to one stream.
 *
 * @param clock where its times go
 * @param start the time from which it is read, in microseconds
 * @param frameRate of the edited video, if that is known
 * @param regular whether its frames are put on the ticks of that rate
 * @param statedRate if known, frames are regular only while the source keeps to this rate
 * @param toSrgb whether its colours are brought into sRGB first, so that what is drawn keeps its
 *     own
 */
@RecordBuilder
public record StreamEdits(
    List<PlannedEdit> steps,
    TimeMap clock,
    long start,
    Rational frameRate,
    boolean regular,
    Rational statedRate,
    boolean toSrgb)
    implements StreamEditsBuilder.With {
  public static final StreamEdits NONE =
      new StreamEdits(List.of(), TimeMap.SAME, 0, Times.UNKNOWN, false, Times.UNKNOWN, false);

  public boolean has(EditTrait trait) {
    return steps.stream().anyMatch(step -> step.edit().has(trait));
  }

  /** Tells whether what is done to a frame depends neither on its time nor on other frames. */
  public boolean onlyReshapes() {
    return steps.stream().allMatch(step -> step.edit().traits().equals(Set.of(EditTrait.RESHAPES)));
  }

  /** Returns the one turn that all steps add up to, if they only turn. */
  public Optional<Orientation> turn() {
    Orientation sum = Orientation.UPRIGHT;
    for (PlannedEdit step : steps) {
      if (step.edit().turn().isEmpty()) {
        return Optional.empty();
      }
      sum = DisplayMatrix.then(sum, step.edit().turn().orElseThrow());
    }
    return Optional.of(sum);
  }
}
