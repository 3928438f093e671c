package io.kinema.thumbnail.render;

import static java.util.Objects.requireNonNull;

import io.kinema.core.ImageFormat;
import io.kinema.core.Limits;
import io.kinema.core.Size;
import io.kinema.internal.Errors;
import io.kinema.internal.Escape;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Staging;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.job.Handover;
import io.kinema.track.video.VideoTrack;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a storyboard, and the work of making it. The result is the sprites' names.
 *
 * @param interval null spreads a number of {@code tiles} over the video
 * @param output the WebVTT file
 */
@RecordBuilder
public record StoryboardDrawing(
    int columns,
    int rows,
    int tileWidth,
    int tiles,
    @Nullable Duration interval,
    ImageFormat format,
    int quality,
    boolean fast,
    OutputSpec output)
    implements Drawing<List<String>>, StoryboardDrawingBuilder.With {
  public static final int MOST_TILES = 100_000;

  @Override
  public String kind() {
    return "storyboard";
  }

  @Override
  public StoryboardDrawing handOver(Handover handover) {
    return withOutput(handover.receive(output));
  }

  @Override
  public List<String> draw(InputSpec input, DrawingProgress progress) {
    try (Staging staging = new Staging(output);
        VideoTrack video = Sampling.openSeekable(input, tileWidth, fast);
        NativeFrame first = video.frameAt(Duration.ZERO)) {
      List<String> sprites = write(video, first, input.limits(), staging, progress);
      progress.finish();
      staging.commit();
      return sprites;
    } catch (IOException e) {
      throw Errors.of(e, "write " + output.name());
    }
  }

  private List<String> write(
      VideoTrack video, NativeFrame first, Limits limits, Staging staging, DrawingProgress progress)
      throws IOException {
    Duration length = Collections.max(List.of(video.picturesEnd(), Duration.ofMillis(1)));
    Duration asked = interval != null ? interval : length.dividedBy(tiles).plusNanos(1);
    Duration step = Collections.max(List.of(asked, Duration.ofMillis(1)));
    int count = (int) Math.min(Integer.MAX_VALUE, length.minusNanos(1).dividedBy(step) + 1);
    Settings.requireCount(count, MOST_TILES, "The tiles");
    Path vttFile = requireNonNull(output.path());
    String stem = String.valueOf(vttFile.getFileName()).replaceFirst("\\.[^.]*$", "");
    StringBuilder vtt = new StringBuilder("WEBVTT\n");
    List<String> sprites = new ArrayList<>();
    Size cell = Canvas.cell(first, tileWidth);
    IntFunction<Duration> times = step::multipliedBy;
    for (int done = 0; done < count; done += columns * rows) {
      int onSprite = Math.min(count - done, columns * rows);
      String name = stem + "-" + (sprites.size() + 1) + "." + format.extension();
      int usedRows = (onSprite + columns - 1) / columns;
      Size size = Size.of(Math.min(onSprite, columns) * cell.width(), usedRows * cell.height());
      Pictures.checkLimit(size, limits);
      try (NativeFrame sprite = Canvas.blank(size, Pixels.RGB, 0xff000000)) {
        for (int tile = 0; tile < onSprite; tile++) {
          Duration start = times.apply(done + tile);
          Sampling.lookAhead(video, done + tile, count, times);
          int x = tile % columns * cell.width();
          int y = tile / columns * cell.height();
          try (NativeFrame frame =
              start.isZero()
                  ? first.retain()
                  : fast ? video.keyFrameAt(start) : video.frameAt(start)) {
            Canvas.place(frame, sprite, x, y, cell);
          }
          progress.picture(start, done + tile + 1L, count);
          Duration end = Collections.min(List.of(start.plus(step), length));
          vtt.append("\n" + Times.clock(start) + " --> " + Times.clock(end) + "\n");
          vtt.append(Escape.urlSegment(name));
          vtt.append("#xywh=" + x + "," + y + "," + cell.width() + "," + cell.height() + "\n");
        }
        sprites.add(name);
        Path file = staging.place(vttFile.resolveSibling(name));
        Files.write(file, Picture.of(sprite, ImageCodec.of(format), quality, 0).array());
      }
    }
    Files.writeString(staging.place(vttFile), vtt);
    return List.copyOf(sprites);
  }
}
