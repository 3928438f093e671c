package io.kinema.transcode.planner;

import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Times;
import io.kinema.internal.UnfitSettingException;
import io.kinema.transcode.draw.OverlaySpec;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.edit.Step;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Refuses an edit that does not suit the clip as it is at that step, and says what would. */
final class EditBounds {
  private EditBounds() {}

  static boolean needsPicture(EditSpec edit) {
    return edit instanceof EditSpec.Crop
        || edit instanceof EditSpec.Turn
        || edit instanceof EditSpec.Paint
        || edit instanceof EditSpec.Burn;
  }

  static void check(Step step, String clip) {
    EditSpec edit = step.edit();
    if (edit.needsLength() && step.length() == Times.NONE) {
      throw new UnsupportedMediaException(
          "Cannot give %s %s: that needs its length, which is not known; set one with duration()"
              .formatted(clip, edit.noun()));
    }
    Size picture = step.picture();
    Optional<String> fault =
        picture == null
            ? Optional.of("it has no picture").filter(none -> needsPicture(edit))
            : outside(edit, picture);
    fault
        .or(() -> step.length() == Times.NONE ? Optional.empty() : tooLate(edit, step.length()))
        .ifPresent(
            why -> {
              throw new UnfitSettingException(
                  "Cannot give %s %s: %s".formatted(clip, edit.noun(), why));
            });
  }

  private static Optional<String> outside(EditSpec edit, Size picture) {
    if (edit instanceof EditSpec.Crop crop
        && ((long) crop.x() + crop.size().width() > picture.width()
            || (long) crop.y() + crop.size().height() > picture.height())) {
      return Optional.of(
          "%s+%s+%s reaches past its picture, which is %s as shown"
              .formatted(crop.size(), crop.x(), crop.y(), picture));
    }
    OverlaySpec.Corner corner =
        edit instanceof EditSpec.Paint paint ? paint.overlay().corner() : null;
    return corner != null && (corner.x() >= picture.width() || corner.y() >= picture.height())
        ? Optional.of(
            "%s,%s is outside its picture, which is %s as shown"
                .formatted(corner.x(), corner.y(), picture))
        : Optional.empty();
  }

  private static Optional<String> tooLate(EditSpec edit, long length) {
    String bounds = "the clip lasts " + new Span(0, Math.max(1, length)).toRange();
    if (edit instanceof EditSpec.Fade fade && fade.length() > length) {
      return Optional.of(
          String.format(Locale.ROOT, "%.3f s is too long; %s", fade.length() / 1e6, bounds));
    }
    List<Span> ranges =
        edit instanceof EditSpec.Cut cut
            ? cut.ranges()
            : edit instanceof EditSpec.Paint paint ? List.of(paint.during()) : List.of();
    return ranges.stream()
        .filter(range -> range.start() > 0 && range.start() >= length)
        .findFirst()
        .map(range -> range.toRange() + " starts too late; " + bounds)
        .or(
            () ->
                Optional.of("nothing would be left; " + bounds)
                    .filter(
                        none ->
                            edit instanceof EditSpec.Cut
                                && edit.after(TimeMap.SAME).at(length) == 0));
  }
}
