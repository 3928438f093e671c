package io.kinema.transcode.join;

import io.kinema.codec.VideoInfo;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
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

/**
 * One clip of a join, and the part of it that is used.
 *
 * @param once whether a photo is one long frame
 */
record ClipPart(InputSpec input, MediaInfo info, Span span, boolean once) {
  /** A slideshow is no larger than this, however many pixels its photos have. */
  private static final double LONGEST_SLIDE_SIDE = 1920;

  static ClipPart probe(InputSpec input, Span span, boolean once) {
    if (!input.isRepeatable()) {
      throw new IllegalArgumentException(
          "Cannot join "
              + input.name()
              + ": each clip is opened more than once, which a stream or a device does not allow");
    }
    try (MediaSource opened = MediaSource.asStored(input)) {
      boolean untimed = span.isOpen() && Playback.isStill(opened.info());
      ClipPart part =
          new ClipPart(
              input, opened.info(), untimed ? new Span(0, Playback.PHOTO_TIME) : span, once);
      if (span.start() > 0
          && !part.info.isDurationEstimated()
          && part.length().filter(length -> length <= 0).isPresent()) {
        throw new UnfitSettingException(
            "Cannot join %s from %s: it ends at %s"
                .formatted(
                    input.name(),
                    Times.clock(span.toRange().start()),
                    Times.clock(Times.ofMicros(span.start() + part.length().orElseThrow()))));
      }
      return part;
    }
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
    return Times.duration(
        Math.max(0, Math.min(Times.micros(time) - span.start(), length().orElse(span.length()))),
        Times.MICROS);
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
    return photos.stream()
        .max(
            Comparator.comparingDouble(
                canvas -> photos.stream().mapToDouble(photo -> covered(photo, canvas)).sum()))
        .map(
            shape -> {
              double factor =
                  photos.stream()
                      .mapToDouble(
                          photo ->
                              Math.max(
                                  (double) photo.width() / shape.width(),
                                  (double) photo.height() / shape.height()))
                      .max()
                      .orElse(1);
              factor =
                  Math.min(factor, LONGEST_SLIDE_SIDE / Math.max(shape.width(), shape.height()));
              return Size.of(
                  PictureCorrection.even(shape.width() * factor),
                  PictureCorrection.even(shape.height() * factor));
            });
  }

  /** Returns the share of a canvas that a photo fills. */
  private static double covered(Size photo, Size canvas) {
    double stretch = (double) photo.width() * canvas.height() / photo.height() / canvas.width();
    return Math.min(stretch, 1 / stretch);
  }
}
