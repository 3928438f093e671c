package io.kinema.thumbnail;

import io.kinema.core.Size;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Targets;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.render.ImageCodec;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Writes a picture to an output. */
final class ImageFiles {
  private static final int TILES_AHEAD = 8;

  private ImageFiles() {}

  /** Checks the output before the work of making the picture. */
  static void write(
      Output output, boolean overwrite, InputSpec source, Function<ImageCodec, byte[]> maker) {
    OutputSpec spec = allowed(output, overwrite, source);
    Targets.check(spec);
    Sinks.write(spec, maker.apply(ImageCodec.of(spec)));
  }

  /** Returns an output that replaces a file only if told to, and never the source. */
  static OutputSpec allowed(Output output, boolean overwrite, InputSpec source) {
    OutputSpec spec = IoAccess.spec(output).protecting(List.of(source));
    return overwrite ? spec.withOverwrite(true) : spec;
  }

  /** Announces the tiles that follow one, so that a distant input has them in time. */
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
