package io.kinema.transcode.edit;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Times;
import io.kinema.internal.UnfitSettingException;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the edits so far have made of the clip.
 *
 * @param shown the size of its picture as a player shows it; null if it has none
 * @param length in microseconds, or {@link Times#NONE}
 * @param clock where the times of the input have gone
 */
public record ClipState(@Nullable Size shown, long length, TimeMap clock) {
  /** Returns the clip after one more edit, or throws if that does not suit it. */
  public ClipState after(EditSpec edit, String name) {
    if (edit.has(EditTrait.NEEDS_LENGTH) && length == Times.NONE) {
      throw new UnsupportedMediaException(
          "Cannot give %s %s: that needs its length, which is not known; set one with duration()"
              .formatted(name, edit.noun()));
    }
    Optional<String> fault =
        shown == null && edit.touchesPicture() && !edit.touchesSound()
            ? Optional.of("it has no picture")
            : edit.whyUnfit(this);
    if (fault.isPresent()) {
      throw new UnfitSettingException(
          "Cannot give %s %s: %s".formatted(name, edit.noun(), fault.get()));
    }
    return new ClipState(
        shown == null ? null : edit.after(shown),
        length == Times.NONE ? length : edit.after(TimeMap.SAME).at(length),
        edit.after(clock));
  }

  Size picture() {
    return requireNonNull(shown);
  }

  /** Adds the clip's length to a fault in an edit's times. An unknown length excuses the fault. */
  Optional<String> timeFault(String fault) {
    return length == Times.NONE
        ? Optional.empty()
        : Optional.of(fault + "; the clip lasts " + new Span(0, Math.max(1, length)).toRange());
  }

  Optional<String> whyTooLate(Span range) {
    return range.start() == 0 || range.start() < length
        ? Optional.empty()
        : timeFault(range.toRange() + " starts too late");
  }
}
