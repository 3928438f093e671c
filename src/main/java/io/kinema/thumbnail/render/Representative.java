package io.kinema.thumbnail.render;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Scaler;
import io.kinema.track.video.VideoTrack;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Picks a frame that shows something: not the black of a fade, nor a flat title card. */
public final class Representative {
  private static final double[] FRACTIONS = {0.1, 0.25, 0.5, 0.75};
  private static final int[] SECONDS = {0, 1, 3, 6, 10};
  private static final Size GLANCE = Size.of(32, 32);

  /** The least standard deviation of brightness, on a scale to 255, that counts as content. */
  private static final double ENOUGH_CONTRAST = 12;

  private @Nullable NativeFrame best;
  private double bestContrast = -1;

  private Representative() {}

  /**
   * Looks at no more than four key frames and the first ten seconds. The caller closes the frame.
   */
  static NativeFrame frameOf(VideoTrack video) {
    Representative search = new Representative();
    Closing.runOrClose(() -> Closing.all(search.best), () -> search.lookAt(video));
    return requireNonNull(search.best);
  }

  private void lookAt(VideoTrack video) {
    Optional<Duration> length =
        video.input.info().duration().filter(stated -> video.input.packets().traits().seekable());
    boolean found = false;
    for (int i = 0; !found && length.isPresent() && i < FRACTIONS.length; i++) {
      // Formats without an index are read up to the time, so it stays within minutes.
      Duration latest = Duration.ofSeconds(Math.round(600 * FRACTIONS[i]));
      Duration time = Collections.min(List.of(Times.fraction(length.get(), FRACTIONS[i]), latest));
      found = offer(video.keyFrameAt(time));
    }
    // In a video of less than ten seconds, the steps shrink to fit.
    Duration span = length.filter(whole -> whole.toSeconds() < 10).orElse(Duration.ofSeconds(12));
    for (int i = 0; !found && i < SECONDS.length; i++) {
      found = offer(video.frameAt(span.multipliedBy(SECONDS[i]).dividedBy(12)));
    }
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
      int[] levels = IntStream.range(0, grey.length).map(i -> grey[i] & 0xff).toArray();
      double mean = IntStream.of(levels).average().orElse(0);
      DoubleStream squares = IntStream.of(levels).mapToDouble(level -> Math.pow(level - mean, 2));
      return Math.sqrt(squares.average().orElse(0));
    }
  }
}
