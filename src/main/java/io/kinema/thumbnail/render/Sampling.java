package io.kinema.thumbnail.render;

import io.kinema.core.Size;
import io.kinema.internal.io.InputSpec;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Reads frames from all over a video. */
final class Sampling {
  private static final int TILES_AHEAD = 8;

  private Sampling() {}

  /** Announces the next tiles, so that a remote input can fetch them ahead of time. */
  static void lookAhead(VideoTrack video, int tile, int count, IntFunction<Duration> times) {
    IntStream.range(tile == 0 ? 0 : tile + TILES_AHEAD, Math.min(count, tile + TILES_AHEAD + 1))
        .mapToObj(times)
        .forEach(video::expect);
  }

  /** Opens a video that will be measured first and read afterwards. */
  static VideoTrack openSeekable(InputSpec input, int tileWidth, boolean fast) {
    return VideoTrack.open(
        input.withSpooled(true).withSkims(true),
        new ShownSize(List.of(Size.of(tileWidth, Integer.MAX_VALUE)), false, fast, false));
  }
}
