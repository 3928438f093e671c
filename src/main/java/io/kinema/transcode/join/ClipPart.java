package io.kinema.transcode.join;

import io.kinema.codec.VideoInfo;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.UnfitSettingException;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.io.InputSpec;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.Playback;
import io.kinema.transcode.timing.Span;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * One clip of a join, and the part of it that is used.
 *
 * @param once whether a photo is one long frame
 */
record ClipPart(InputSpec input, MediaInfo info, Span span, boolean once) {
  /** A slideshow is no larger than this, however many pixels its photos have. */
  private static final double LONGEST_SLIDE_SIDE = 1920;

  static ClipPart probe(InputSpec input, Span span, boolean once) {
    Settings.require(
        input.isRepeatable(),
        "Cannot join %s: each clip is opened more than once, which a stream or a device does not allow",
        input.name());
    try (MediaSource opened = MediaSource.asStored(input)) {
      boolean untimed = span.isOpen() && Playback.isStill(opened.info());
      Span used = untimed ? new Span(0, Playback.PHOTO_TIME) : span;
      ClipPart part = new ClipPart(input, opened.info(), used, once);
      if (span.start() > 0 && !part.info.isDurationEstimated() && part.length().orElse(1L) <= 0) {
        String start = Times.clock(span.toRange().start());
        String end = Times.clock(Times.ofMicros(span.start() + part.length().orElseThrow()));
        throw new UnfitSettingException(
            "Cannot join %s from %s: it ends at %s".formatted(input.name(), start, end));
      }
      return part;
    }
  }

  boolean hasPicture() {
    return info.video().isPresent();
  }

  /** Tells whether this is a photo that is shown for a time. */
  boolean isSlide() {
    return Playback.isStill(info);
  }

  /** Returns the microseconds that it takes, as far as the clip says. */
  Optional<Long> length() {
    if (isSlide()) {
      return Optional.of(span.length());
    }
    List<StreamInfo> joined =
        Playback.playing(info).stream()
            .filter(stream -> Playback.isMainOrSound(info, stream))
            .toList();
    return Playback.statedLength(info, joined)
        .or(() -> info.duration().map(Times::micros))
        .map(whole -> Math.min(span.end(), whole) - span.start());
  }

  /** Returns where a time of the clip lies in the part: at one of its ends, if it is outside. */
  Duration place(Duration time) {
    long since = Times.micros(time) - span.start();
    return Times.ofMicros(Math.max(0, Math.min(since, length().orElse(span.length()))));
  }

  /** Tells whether what lasts between two times of the clip is cut away. */
  boolean omits(Duration from, Duration until) {
    return Times.micros(from) >= span.end()
        || (span.start() > 0 && Times.micros(until) <= span.start());
  }

  /**
   * Returns the picture for photos alone: as large as the largest, in the shape that leaves the
   * least to bars.
   */
  static Optional<Size> slideSize(List<ClipPart> clips) {
    if (!clips.stream().allMatch(ClipPart::isSlide)) {
      return Optional.empty();
    }
    List<Size> photos =
        clips.stream()
            .flatMap(clip -> clip.info.video().stream())
            .map(VideoInfo::displaySize)
            .toList();
    ToDoubleFunction<Size> filled =
        canvas -> photos.stream().mapToDouble(photo -> covered(photo, canvas)).sum();
    return photos.stream()
        .max(Comparator.comparingDouble(filled))
        .map(shape -> enlarged(shape, photos));
  }

  private static Size enlarged(Size shape, List<Size> photos) {
    double factor = 0;
    for (Size photo : photos) {
      factor = Math.max(factor, (double) photo.width() / shape.width());
      factor = Math.max(factor, (double) photo.height() / shape.height());
    }
    factor = Math.min(factor, LONGEST_SLIDE_SIDE / Math.max(shape.width(), shape.height()));
    return Size.of(
        PictureCorrection.even(shape.width() * factor),
        PictureCorrection.even(shape.height() * factor));
  }

  /** Returns the share of a canvas that a photo fills. */
  private static double covered(Size photo, Size canvas) {
    double stretch = (double) photo.width() * canvas.height() / photo.height() / canvas.width();
    return Math.min(stretch, 1 / stretch);
  }
}
