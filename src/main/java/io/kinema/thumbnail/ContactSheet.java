package io.kinema.thumbnail;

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
import io.kinema.internal.Closing;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.render.AwtImages;
import io.kinema.thumbnail.render.Canvas;
import io.kinema.thumbnail.render.Drawing;
import io.kinema.thumbnail.render.ImageCodec;
import io.kinema.thumbnail.render.Meter;
import io.kinema.thumbnail.render.Picture;
import io.kinema.thumbnail.render.Studio;
import io.kinema.track.encode.Quality;
import io.kinema.track.video.VideoTrack;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.awt.image.BufferedImage;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A job that lays evenly spaced frames out in a grid, each with its time. Immutable and safe to
 * share: each setting returns a changed copy.
 *
 * <pre>{@code
 * Media.sheet("in.mp4").grid(5, 3).tileWidth(240).to("sheet.jpg");
 * }</pre>
 */
public final class ContactSheet {
  static {
    Access.grant(Studio.class, ContactSheet.class, ContactSheet::in);
  }

  private static final int GAP = 4;
  private static final int BACKGROUND = 0xff181818;

  @RecordBuilder
  record Layout(
      int columns,
      int rows,
      int tileWidth,
      int quality,
      boolean times,
      boolean fast,
      boolean overwrite)
      implements Serializable, ContactSheetLayoutBuilder.With {}

  private record Sheet(Layout layout, @Nullable ImageCodec format) implements Drawing<Picture> {
    @Override
    public String kind() {
      return "sheet";
    }

    @Override
    public Picture draw(InputSpec input, Meter meter) {
      return new ContactSheet(Studio.here(input), layout).render(format, meter);
    }
  }

  private final Studio studio;
  private final InputSpec input;
  private final Layout layout;

  private ContactSheet(Studio studio, Layout layout) {
    this.studio = studio;
    input = studio.input();
    this.layout = layout;
  }

  /** Returns a job that makes a sheet of four by four tiles, each 320 pixels wide. */
  public static ContactSheet of(Input input) {
    return in(Studio.here(IoAccess.spec(input)));
  }

  private static ContactSheet in(Studio studio) {
    return new ContactSheet(
        studio, new Layout(4, 4, 320, Quality.DEFAULT_FOR_IMAGES, true, false, false));
  }

  private ContactSheet with(Layout changed) {
    return new ContactSheet(studio, changed);
  }

  /**
   * Sets who is told of the progress, on the job's thread, up to four times a second and at the
   * end. Interrupting that thread cancels the job.
   */
  public ContactSheet onProgress(Consumer<Progress> listener) {
    return new ContactSheet(studio.reportingTo(listener), layout);
  }

  /**
   * Sets the number of tiles across and down.
   *
   * @throws IllegalArgumentException unless both are from 1 to 100
   */
  public ContactSheet grid(int columns, int rows) {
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
  public ContactSheet tileWidth(int width) {
    return with(layout.withTileWidth(Settings.requireCount(width, 16384, "A tile's width")));
  }

  /** Leaves out the timestamp on each tile. */
  public ContactSheet withoutTimes() {
    return with(layout.withTimes(false));
  }

  /** Takes the key frame at or before each tile's time, which is faster but less exact. */
  public ContactSheet fast() {
    return with(layout.withFast(true));
  }

  /**
   * Sets the quality of JPEG, WebP and AVIF. The default is 80.
   *
   * @throws IllegalArgumentException unless the quality is from 0 to 100
   */
  public ContactSheet quality(int quality) {
    return with(layout.withQuality(Quality.require(quality)));
  }

  /** Allows an existing file to be replaced. */
  public ContactSheet overwrite() {
    return with(layout.withOverwrite(true));
  }

  /**
   * Writes a file, whose extension chooses JPEG, PNG, WebP or AVIF.
   *
   * @throws MediaIOException if the file cannot be written, is the input, or exists without {@link
   *     #overwrite()}
   * @throws IllegalArgumentException if the extension is none of these
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  public void to(String file) {
    to(Output.of(file));
  }

  /**
   * Writes a file, whose extension chooses JPEG, PNG, WebP or AVIF.
   *
   * @throws MediaIOException if the file cannot be written, is the input, or exists without {@link
   *     #overwrite()}
   * @throws IllegalArgumentException if the extension is none of these
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  public void to(Path file) {
    to(Output.of(file));
  }

  /**
   * Writes an output, whose format or extension chooses JPEG, PNG, WebP or AVIF.
   *
   * @throws MediaIOException if the output cannot be written, is the input, or exists without
   *     {@link #overwrite()}
   * @throws IllegalArgumentException if the format is none of these
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  public void to(Output output) {
    ImageFiles.write(output, layout.overwrite, input, codec -> render(codec).array());
  }

  /**
   * Returns the bytes of an image file.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no video that can be decoded
   * @throws UnsupportedMediaException if this build lacks its format or decoder
   * @throws LimitExceededException if the job exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if an option of the input is invalid
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public byte[] asBytes(ImageFormat format) {
    return render(ImageCodec.of(format)).array();
  }

  /**
   * Returns an image.
   *
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  public BufferedImage asImage() {
    return AwtImages.of(render(null));
  }

  private Picture render(@Nullable ImageCodec format) {
    return studio.run(new Sheet(layout, format));
  }

  private Picture render(@Nullable ImageCodec format, Meter meter) {
    VideoTrack video = ImageFiles.openSeekable(input, layout.tileWidth, layout.fast);
    Duration end = Closing.onFailure(video, video::picturesEnd);
    try (video;
        NativeFrame first = frameOf(video, 0, end)) {
      Size cell = Canvas.cell(first, layout.tileWidth);
      Size size =
          Size.of(
              GAP + layout.columns * (cell.width() + GAP),
              GAP + layout.rows * (cell.height() + GAP));
      Pictures.checkLimit(size, input.limits());
      try (NativeFrame sheet = Canvas.blank(size, Pixels.RGB, BACKGROUND)) {
        for (int tile = 0; tile < layout.columns * layout.rows; tile++) {
          try (NativeFrame frame = tile == 0 ? first.retain() : frameOf(video, tile, end)) {
            draw(frame, sheet, tile, cell, end);
            meter.picture(
                Times.duration(Math.max(0, frame.pts()), frame.timeBase()),
                tile + 1L,
                (long) layout.columns * layout.rows);
          }
        }
        return Picture.of(sheet, format, layout.quality, 0);
      }
    }
  }

  private NativeFrame frameOf(VideoTrack video, int tile, Duration end) {
    Duration start = video.picturesStart().compareTo(end) < 0 ? video.picturesStart() : end;
    int count = layout.columns * layout.rows;
    IntFunction<Duration> times =
        index -> start.plus(Times.fraction(end.minus(start), (index + 0.5) / count));
    ImageFiles.lookAhead(video, tile, count, times);
    Duration time = times.apply(tile);
    return layout.fast ? video.keyFrameAt(time) : video.frameAt(time);
  }

  private void draw(NativeFrame frame, NativeFrame sheet, int tile, Size cell, Duration length) {
    int x = GAP + tile % layout.columns * (cell.width() + GAP);
    int y = GAP + tile / layout.columns * (cell.height() + GAP);
    Canvas.place(frame, sheet, x, y, cell);
    if (layout.times) {
      String clock = Times.clock(Times.duration(Math.max(0, frame.pts()), frame.timeBase()));
      String shown =
          clock.substring(
              length.toHours() > 0 ? 0 : 3, clock.length() - (length.toMinutes() > 0 ? 4 : 2));
      Canvas.label(
          shown, sheet, x + cell.width(), y + cell.height(), Math.max(1, cell.width() / 160));
    }
  }

  @Override
  public String toString() {
    return "ContactSheet of "
        + input.name()
        + ", "
        + layout.columns
        + "x"
        + layout.rows
        + " tiles; make it with to(file) or asImage()";
  }
}
