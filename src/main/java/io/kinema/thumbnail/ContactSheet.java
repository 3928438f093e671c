package io.kinema.thumbnail;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Progress;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Settings;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.thumbnail.access.ThumbnailAccess;
import io.kinema.thumbnail.render.AwtImages;
import io.kinema.thumbnail.render.ImageCodec;
import io.kinema.thumbnail.render.Picture;
import io.kinema.thumbnail.render.SheetDrawing;
import io.kinema.track.encode.Quality;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A job that lays evenly spaced frames out in a grid, each with its time. Immutable and safe to
 * share: each setting returns a changed copy.
 *
 * <pre>{@code
 * Media.sheet("in.mp4").grid(5, 3).tileWidth(240).to("sheet.jpg");
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class ContactSheet {
  static {
    ThumbnailAccess.SHEET.connect(ContactSheet::in);
  }

  private final JobContext context;
  private final SheetDrawing layout;

  private ContactSheet(JobContext context, SheetDrawing layout) {
    this.context = context;
    this.layout = layout;
  }

  /** Returns a job that makes a sheet of four by four tiles, each 320 pixels wide. */
  public static ContactSheet of(Input input) {
    return in(JobContext.here(IoAccess.spec(input)));
  }

  private static ContactSheet in(JobContext context) {
    return new ContactSheet(
        context, new SheetDrawing(4, 4, 320, Quality.DEFAULT_FOR_IMAGES, true, false, null));
  }

  private ContactSheet with(SheetDrawing changed) {
    return new ContactSheet(context, changed);
  }

  /**
   * Sets who is told of the progress, on the job's thread, up to four times a second and at the
   * end. Interrupting that thread cancels the job.
   */
  public ContactSheet onProgress(Consumer<Progress> listener) {
    return new ContactSheet(context.withOnProgress(listener), layout);
  }

  /**
   * Sets the number of tiles across and down.
   *
   * @throws IllegalArgumentException unless both are from 1 to 100
   */
  public ContactSheet grid(int columns, int rows) {
    Settings.requireCount(columns, 100, "The columns");
    Settings.requireCount(rows, 100, "The rows");
    return with(layout.withColumns(columns).withRows(rows));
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
    return new ContactSheet(context.withOverwrite(true), layout);
  }

  /** Writes a file, whose extension chooses JPEG, PNG, WebP or AVIF; see {@link #to(Output)}. */
  public void to(String file) {
    to(Output.of(file));
  }

  /** Writes a file, whose extension chooses JPEG, PNG, WebP or AVIF; see {@link #to(Output)}. */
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
    context.write(IoAccess.spec(output), spec -> render(ImageCodec.of(spec)).array());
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
  @CanIgnoreReturnValue
  public byte[] asBytes(ImageFormat format) {
    return render(ImageCodec.of(format)).array();
  }

  /**
   * Returns an image.
   *
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  @CanIgnoreReturnValue
  public BufferedImage asImage() {
    return AwtImages.of(render(null));
  }

  private Picture render(@Nullable ImageCodec format) {
    return context.run(layout.withFormat(format));
  }

  @Override
  public String toString() {
    return "ContactSheet of %s, %sx%s tiles; make it with to(file) or asImage()"
        .formatted(context.input().name(), layout.columns(), layout.rows());
  }
}
