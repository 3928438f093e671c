package io.kinema.thumbnail;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Progress;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Access;
import io.kinema.internal.Errors;
import io.kinema.internal.Escape;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Staging;
import io.kinema.internal.io.Targets;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.render.Canvas;
import io.kinema.thumbnail.render.Drawing;
import io.kinema.thumbnail.render.ImageCodec;
import io.kinema.thumbnail.render.Meter;
import io.kinema.thumbnail.render.Picture;
import io.kinema.thumbnail.render.Studio;
import io.kinema.track.encode.Quality;
import io.kinema.track.video.VideoTrack;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A job that makes the previews that web players show over their seek bar: sprite images, and a
 * WebVTT file that says which tile belongs to which time. Immutable and safe to share: each setting
 * returns a changed copy.
 *
 * <pre>{@code
 * List<Path> sprites = Media.storyboard("in.mp4").every(Duration.ofSeconds(5)).to("seek.vtt");
 * }</pre>
 */
public final class Storyboard {
  static {
    Access.grant(Studio.class, Storyboard.class, Storyboard::in);
  }

  private static final int MOST_TILES = 100_000;

  @RecordBuilder
  record Layout(
      int columns,
      int rows,
      int tileWidth,
      int tiles,
      @Nullable Duration interval,
      ImageFormat format,
      int quality,
      boolean fast,
      boolean overwrite)
      implements Serializable, StoryboardLayoutBuilder.With {}

  /** Gives the names of the sprites. */
  private record Sprites(Layout layout, OutputSpec output) implements Drawing<List<String>> {
    @Override
    public String kind() {
      return "storyboard";
    }

    @Override
    public Sprites withOutput(UnaryOperator<OutputSpec> change) {
      return new Sprites(layout, change.apply(output));
    }

    @Override
    public List<String> draw(InputSpec input, Meter meter) {
      try (Staging staging = new Staging(output);
          VideoTrack video = ImageFiles.openSeekable(input, layout.tileWidth, layout.fast);
          NativeFrame first = video.frameAt(Duration.ZERO)) {
        List<String> sprites =
            new Storyboard(Studio.here(input), layout)
                .write(video, first, requireNonNull(output.path()), staging, meter);
        meter.finish();
        staging.commit();
        return sprites;
      } catch (IOException e) {
        throw Errors.of(e, "write " + output.name());
      }
    }
  }

  private final Studio studio;
  private final InputSpec input;
  private final Layout layout;

  private Storyboard(Studio studio, Layout layout) {
    this.studio = studio;
    input = studio.input();
    this.layout = layout;
  }

  /** Returns a job that makes a storyboard of 100 tiles, each 160 pixels wide, in one JPEG. */
  public static Storyboard of(Input input) {
    return in(Studio.here(IoAccess.spec(input)));
  }

  private static Storyboard in(Studio studio) {
    return new Storyboard(
        studio,
        new Layout(
            10, 10, 160, 100, null, ImageFormat.JPEG, Quality.DEFAULT_FOR_IMAGES, false, false));
  }

  private Storyboard with(Layout changed) {
    return new Storyboard(studio, changed);
  }

  /**
   * Sets who is told of the progress, on the job's thread, up to four times a second and at the
   * end. Interrupting that thread cancels the job.
   */
  public Storyboard onProgress(Consumer<Progress> listener) {
    return new Storyboard(studio.reportingTo(listener), layout);
  }

  /**
   * Spreads a number of tiles evenly over the video. Replaces an earlier {@link #every}.
   *
   * @throws IllegalArgumentException unless the count is from 1 to 100,000
   */
  public Storyboard tiles(int count) {
    return with(
        layout.withTiles(Settings.requireCount(count, MOST_TILES, "The tiles")).withInterval(null));
  }

  /**
   * Makes one tile for each interval; the job fails if that gives more than 100,000. Replaces an
   * earlier {@link #tiles}.
   *
   * @throws IllegalArgumentException unless the interval is positive
   */
  public Storyboard every(Duration interval) {
    return with(layout.withInterval(Times.requirePositive(interval, "An interval")));
  }

  /**
   * Sets the most tiles across and down in one sprite image.
   *
   * @throws IllegalArgumentException unless both are from 1 to 100
   */
  public Storyboard grid(int columns, int rows) {
    return with(
        layout
            .withColumns(Settings.requireCount(columns, 100, "The columns"))
            .withRows(Settings.requireCount(rows, 100, "The rows")));
  }

  /**
   * Sets each tile's width, in pixels.
   *
   * @throws IllegalArgumentException unless the width is from 1 to 16384
   */
  public Storyboard tileWidth(int width) {
    return with(layout.withTileWidth(Settings.requireCount(width, 16384, "A tile's width")));
  }

  /** Sets the format of the sprite images. */
  public Storyboard format(ImageFormat format) {
    return with(layout.withFormat(requireNonNull(format)));
  }

  /**
   * Sets the quality of JPEG and WebP. The default is 80.
   *
   * @throws IllegalArgumentException unless the quality is from 0 to 100
   */
  public Storyboard quality(int quality) {
    return with(layout.withQuality(Quality.require(quality)));
  }

  /** Takes the key frame at or before each tile's time, which is faster but less exact. */
  public Storyboard fast() {
    return with(layout.withFast(true));
  }

  /** Allows existing files to be replaced. */
  public Storyboard overwrite() {
    return with(layout.withOverwrite(true));
  }

  /**
   * Writes the WebVTT file and its sprite images, and returns the paths of the images.
   *
   * @throws MediaIOException if a file cannot be read or written, or exists without {@link
   *     #overwrite()}
   * @throws IllegalArgumentException if the name does not end in {@code .vtt}
   * @throws MediaException for the other failures of {@link #to(Path)}
   */
  public List<Path> to(String vttFile) {
    return to(Path.of(vttFile));
  }

  /**
   * Writes {@code name.vtt} and, beside it, the sprite images {@code name-1.jpg} and so on. Either
   * all files are written or none. Returns the paths of the images.
   *
   * @throws MediaIOException if a file cannot be read or written, or exists without {@link
   *     #overwrite()}
   * @throws InvalidMediaException if the input is not media or has no video that can be decoded
   * @throws UnsupportedMediaException if this build lacks its format or decoder
   * @throws LimitExceededException if the job exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if the name does not end in {@code .vtt}, there would be more
   *     than 100,000 tiles, or an option of the input is invalid
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public List<Path> to(Path vttFile) {
    OutputSpec output = ImageFiles.allowed(Output.of(vttFile), layout.overwrite, input);
    if (Files.exists(vttFile)) {
      Targets.check(output);
    }
    if (!output.extension().equals("vtt")) {
      throw new IllegalArgumentException("A storyboard is named by its .vtt file, not " + vttFile);
    }
    return studio.run(new Sprites(layout, output)).stream().map(vttFile::resolveSibling).toList();
  }

  private List<String> write(
      VideoTrack video, NativeFrame first, Path vttFile, Staging staging, Meter meter)
      throws IOException {
    Duration length = Collections.max(List.of(video.picturesEnd(), Duration.ofMillis(1)));
    Duration step =
        Collections.max(
            List.of(
                layout.interval != null
                    ? layout.interval
                    : length.dividedBy(layout.tiles).plusNanos(1),
                Duration.ofMillis(1)));
    int count =
        Settings.requireCount(
            (int) Math.min(Integer.MAX_VALUE, length.minusNanos(1).dividedBy(step) + 1),
            MOST_TILES,
            "The tiles");
    String stem = String.valueOf(vttFile.getFileName()).replaceFirst("\\.[^.]*$", "");
    StringBuilder vtt = new StringBuilder("WEBVTT\n");
    List<String> sprites = new ArrayList<>();
    Size cell = Canvas.cell(first, layout.tileWidth);
    IntFunction<Duration> times = step::multipliedBy;
    for (int done = 0; done < count; done += layout.columns * layout.rows) {
      int tiles = Math.min(count - done, layout.columns * layout.rows);
      String name = stem + "-" + (sprites.size() + 1) + "." + layout.format.extension();
      Size size =
          Size.of(
              Math.min(tiles, layout.columns) * cell.width(),
              (tiles + layout.columns - 1) / layout.columns * cell.height());
      Pictures.checkLimit(size, input.limits());
      try (NativeFrame sprite = Canvas.blank(size, Pixels.RGB, 0xff000000)) {
        for (int tile = 0; tile < tiles; tile++) {
          Duration start = times.apply(done + tile);
          ImageFiles.lookAhead(video, done + tile, count, times);
          int x = tile % layout.columns * cell.width();
          int y = tile / layout.columns * cell.height();
          try (NativeFrame frame =
              start.isZero()
                  ? first.retain()
                  : layout.fast ? video.keyFrameAt(start) : video.frameAt(start)) {
            Canvas.place(frame, sprite, x, y, cell);
          }
          meter.picture(start, done + tile + 1L, count);
          Duration end = Collections.min(List.of(start.plus(step), length));
          vtt.append("\n" + Times.clock(start) + " --> " + Times.clock(end) + "\n");
          vtt.append(Escape.urlSegment(name));
          vtt.append("#xywh=" + x + "," + y + "," + cell.width() + "," + cell.height() + "\n");
        }
        sprites.add(name);
        Files.write(
            staging.place(vttFile.resolveSibling(name)),
            Picture.of(sprite, ImageCodec.of(layout.format), layout.quality, 0).array());
      }
    }
    Files.writeString(staging.place(vttFile), vtt);
    return List.copyOf(sprites);
  }

  @Override
  public String toString() {
    return "Storyboard of " + input.name() + "; make it with to(\"name.vtt\")";
  }
}
