package io.kinema.cli;

import io.kinema.core.Size;
import io.kinema.frame.Notation;
import io.kinema.thumbnail.Thumbnail;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a thumbnail shows, for one file or for a batch. */
final class ThumbnailArguments {
  @Option(
      names = "--at",
      paramLabel = "TIME|N%",
      description = "The moment, such as 10, 1:30.5 or 25%%. By default a telling frame is chosen.")
  @Nullable String at;

  @Option(
      names = "--size",
      paramLabel = "WxH",
      description = "The box to fit into; 320x or x240 gives one side.")
  @Nullable String size;

  @Option(names = "--fill", description = "Make exactly that size, by cutting off.")
  boolean fill;

  @Option(names = "--pad", description = "Make exactly that size, by adding bars.")
  boolean pad;

  @Option(
      names = "--background",
      paramLabel = "COLOUR",
      description = "The colour of bars, and behind alpha in a JPEG.")
  @Nullable String background;

  @Option(
      names = "--quality",
      paramLabel = "0..100",
      description = "For JPEG, WebP and AVIF. The default is 80.")
  @Nullable Integer quality;

  @Option(names = "--fast", description = "Take the key frame at or before the moment.")
  boolean fast;

  boolean isOnlyForThumbnails() {
    return at != null || fill || pad || fast || background != null;
  }

  Thumbnail apply(Thumbnail start) {
    Thumbnail job = start;
    if (at != null && at.matches("[\\d.]+%")) {
      job = job.atFraction(Double.parseDouble(at.replace("%", "")) / 100);
    } else if (at != null) {
      job = job.at(Notation.time(at));
    }
    if ((fill || pad) && (size == null || (fill && pad) || size.matches("x.*|.*x"))) {
      throw new IllegalArgumentException("Give either --fill or --pad, with both sides in --size");
    }
    if (size != null) {
      Size box = FlagValues.box(size);
      if (fill) {
        job = job.fill(box.width(), box.height());
      } else {
        job = pad ? job.pad(box.width(), box.height()) : job.fit(box.width(), box.height());
      }
    }
    job = background != null ? job.background(Notation.color(background)) : job;
    job = quality != null ? job.quality(quality) : job;
    return fast ? job.fast() : job;
  }
}
