package io.kinema.transcode.edit;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.transcode.timing.TimeMap;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.Optional;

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
    List<Step> steps,
    TimeMap clock,
    long start,
    Rational frameRate,
    boolean regular,
    Rational statedRate,
    boolean toSrgb)
    implements StreamEditsBuilder.With {
  public static final StreamEdits NONE =
      new StreamEdits(List.of(), TimeMap.SAME, 0, Times.UNKNOWN, false, Times.UNKNOWN, false);

  public boolean has(Class<? extends EditSpec> kind) {
    return steps.stream().anyMatch(step -> kind.isInstance(step.edit()));
  }

  /** Tells whether something is drawn on the picture, or it fades. */
  public boolean paints() {
    return has(EditSpec.Paint.class) || has(EditSpec.Burn.class) || has(EditSpec.Fade.class);
  }

  /** Tells whether the last picture is shown until the clip ends. */
  public boolean holdsLast() {
    return steps.stream().anyMatch(step -> step.edit().needsLength());
  }

  public boolean reshapes() {
    return has(EditSpec.Crop.class) || has(EditSpec.Turn.class);
  }

  /** Returns the one turn that all steps add up to, if they only turn. */
  public Optional<Orientation> turn() {
    Orientation sum = Orientation.UPRIGHT;
    for (Step step : steps) {
      if (!(step.edit() instanceof EditSpec.Turn turn)) {
        return Optional.empty();
      }
      sum = DisplayMatrix.then(sum, turn.how());
    }
    return Optional.of(sum);
  }
}
