package io.kinema.thumbnail.render;

import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.track.video.VideoTrack;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a contact sheet, and the work of making it.
 *
 * @param format null asks for pixels
 */
@RecordBuilder
public record SheetDrawing(
    int columns,
    int rows,
    int tileWidth,
    int quality,
    boolean times,
    boolean fast,
    @Nullable ImageCodec format)
    implements Drawing<Picture>, SheetDrawingBuilder.With {
  private static final int GAP = 4;
  private static final int BACKGROUND = 0xff181818;

  @Override
  public String kind() {
    return "sheet";
  }

  @Override
  public Picture draw(InputSpec input, DrawingProgress progress) {
    VideoTrack video = Sampling.openSeekable(input, tileWidth, fast);
    Duration end = Closing.onFailure(video, video::picturesEnd);
    try (video;
        NativeFrame first = frameOf(video, 0, end)) {
      Size cell = Canvas.cell(first, tileWidth);
      Size size = Size.of(GAP + columns * (cell.width() + GAP), GAP + rows * (cell.height() + GAP));
      Pictures.checkLimit(size, input.limits());
      try (NativeFrame sheet = Canvas.blank(size, Pixels.RGB, BACKGROUND)) {
        for (int tile = 0; tile < columns * rows; tile++) {
          try (NativeFrame frame = tile == 0 ? first.retain() : frameOf(video, tile, end)) {
            int x = GAP + tile % columns * (cell.width() + GAP);
            int y = GAP + tile / columns * (cell.height() + GAP);
            Canvas.place(frame, sheet, x, y, cell);
            Duration time = Times.duration(Math.max(0, frame.pts()), frame.timeBase());
            if (times) {
              int scale = Math.max(1, cell.width() / 160);
              Canvas.label(clock(time, end), sheet, x + cell.width(), y + cell.height(), scale);
            }
            progress.picture(time, tile + 1L, (long) columns * rows);
          }
        }
        return Picture.of(sheet, format, quality, 0);
      }
    }
  }

  private NativeFrame frameOf(VideoTrack video, int tile, Duration end) {
    Duration start = video.picturesStart().compareTo(end) < 0 ? video.picturesStart() : end;
    int count = columns * rows;
    IntFunction<Duration> timeOf =
        index -> start.plus(Times.fraction(end.minus(start), (index + 0.5) / count));
    Sampling.lookAhead(video, tile, count, timeOf);
    Duration time = timeOf.apply(tile);
    return fast ? video.keyFrameAt(time) : video.frameAt(time);
  }

  /** Shows hours only in a video that has some, and tenths of seconds only in a short one. */
  private static String clock(Duration time, Duration length) {
    String clock = Times.clock(time);
    int from = length.toHours() > 0 ? 0 : 3;
    return clock.substring(from, clock.length() - (length.toMinutes() > 0 ? 4 : 2));
  }
}
