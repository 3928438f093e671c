package io.kinema.thumbnail.render;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Scaler;
import io.kinema.track.source.MediaSource;
import io.kinema.track.video.VideoTrack;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Picks a frame that shows something: not the black of a fade, nor a flat title card. */
public final class Representative {
  private static final double[] FRACTIONS = {0.1, 0.25, 0.5, 0.75};
  private static final int[] SECONDS = {0, 1, 3, 6, 10};
  private static final Size GLANCE = Size.of(32, 32);

  /** The spread of brightness, of 255, from which a picture has content. */
  private static final double ENOUGH_CONTRAST = 12;

  private @Nullable NativeFrame best;
  private double bestContrast = -1;

  private Representative() {}

  /**
   * Looks at no more than four key frames and the first ten seconds. The caller closes the frame.
   */
  static NativeFrame frameOf(VideoTrack video) {
    MediaSource input = video.input;
    Optional<Duration> length =
        input.info().duration().filter(stated -> input.packets().traits().seekable());
    Representative search = new Representative();
    return Closing.onFailure(
        () -> Closing.all(search.best),
        () -> {
          boolean found = false;
          for (int i = 0; !found && length.isPresent() && i < FRACTIONS.length; i++) {
            // Formats without an index are read up to the time, so it stays within minutes.
            Duration latest = Duration.ofSeconds(Math.round(600 * FRACTIONS[i]));
            found =
                search.offer(
                    video.keyFrameAt(
                        Collections.min(
                            List.of(Times.fraction(length.get(), FRACTIONS[i]), latest))));
          }
          for (int i = 0; !found && i < SECONDS.length; i++) {
            Duration time = Duration.ofSeconds(SECONDS[i]);
            found =
                search.offer(
                    video.frameAt(
                        length
                            .filter(whole -> whole.toSeconds() < 10)
                            .map(whole -> whole.multipliedBy(time.toSeconds()).dividedBy(12))
                            .orElse(time)));
          }
          return requireNonNull(search.best);
        });
  }

  private boolean offer(NativeFrame frame) {
    double contrast = Closing.onFailure(frame, () -> contrast(frame));
    if (contrast > bestContrast) {
      Closing.all(best);
      best = frame;
      bestContrast = contrast;
    } else {
      frame.close();
    }
    return contrast >= ENOUGH_CONTRAST;
  }

  private static double contrast(NativeFrame frame) {
    try (NativeFrame small = Scaler.glance(frame, GLANCE)) {
      byte[] grey = Pictures.read(small, 0);
      double mean = IntStream.range(0, grey.length).map(i -> grey[i] & 0xff).average().orElse(0);
      return Math.sqrt(
          IntStream.range(0, grey.length)
              .mapToDouble(i -> Math.pow((grey[i] & 0xff) - mean, 2))
              .average()
              .orElse(0));
    }
  }
}
