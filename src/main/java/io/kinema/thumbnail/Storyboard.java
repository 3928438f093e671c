package io.kinema.thumbnail;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Progress;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Targets;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.thumbnail.access.ThumbnailAccess;
import io.kinema.thumbnail.render.StoryboardDrawing;
import io.kinema.track.encode.Quality;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * A job that makes the previews that web players show over their seek bar: sprite images, and a
 * WebVTT file that says which tile belongs to which time. Immutable and safe to share: each setting
 * returns a changed copy.
 *
 * <pre>{@code
 * List<Path> sprites = Media.storyboard("in.mp4").every(Duration.ofSeconds(5)).to("seek.vtt");
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Storyboard {
  static {
    ThumbnailAccess.STORYBOARD.connect(Storyboard::in);
  }

  private final JobContext context;
  private final StoryboardDrawing layout;

  private Storyboard(JobContext context, StoryboardDrawing layout) {
    this.context = context;
    this.layout = layout;
  }

  /** Returns a job that makes a storyboard of 100 tiles, each 160 pixels wide, in one JPEG. */
  public static Storyboard of(Input input) {
    return in(JobContext.here(IoAccess.spec(input)));
  }

  private static Storyboard in(JobContext context) {
    int quality = Quality.DEFAULT_FOR_IMAGES;
    OutputSpec noFileYet = OutputSpec.nowhere();
    return new Storyboard(
        context,
        new StoryboardDrawing(10, 10, 160, 100, null, ImageFormat.JPEG, quality, false, noFileYet));
  }

  private Storyboard with(StoryboardDrawing changed) {
    return new Storyboard(context, changed);
  }

  /**
   * Sets who is told of the progress, on the job's thread, up to four times a second and at the
   * end. Interrupting that thread cancels the job.
   */
  public Storyboard onProgress(Consumer<Progress> listener) {
    return new Storyboard(context.withOnProgress(listener), layout);
  }

  /**
   * Spreads a number of tiles evenly over the video. Replaces an earlier {@link #every}.
   *
   * @throws IllegalArgumentException unless the count is from 1 to 100,000
   */
  public Storyboard tiles(int count) {
    Settings.requireCount(count, StoryboardDrawing.MOST_TILES, "The tiles");
    return with(layout.withTiles(count).withInterval(null));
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
    Settings.requireCount(columns, 100, "The columns");
    Settings.requireCount(rows, 100, "The rows");
    return with(layout.withColumns(columns).withRows(rows));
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
    return new Storyboard(context.withOverwrite(true), layout);
  }

  /** Writes the WebVTT file, and returns the sprite images beside it; see {@link #to(Path)}. */
  @CanIgnoreReturnValue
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
  @CanIgnoreReturnValue
  public List<Path> to(Path vttFile) {
    OutputSpec output = context.guarded(OutputSpec.file(vttFile));
    if (Files.exists(vttFile)) {
      Targets.check(output);
    }
    Settings.require(
        output.extension().equals("vtt"),
        "A storyboard is named by its .vtt file, not %s",
        vttFile);
    return context.run(layout.withOutput(output)).stream().map(vttFile::resolveSibling).toList();
  }

  @Override
  public String toString() {
    return "Storyboard of " + context.input().name() + "; make it with to(\"name.vtt\")";
  }
}
