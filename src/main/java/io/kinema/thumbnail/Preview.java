package io.kinema.thumbnail;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Progress;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.OutputFormat;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.thumbnail.access.ThumbnailAccess;
import io.kinema.thumbnail.render.PreviewDrawing;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * A job that makes a short, silent, looping animation: a GIF with its own palette, or a WebP.
 * Immutable and safe to share: each setting returns a changed copy.
 *
 * <pre>{@code
 * Media.preview("in.mp4").from(Duration.ofSeconds(30)).fit(480, 270).to("preview.gif");
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Preview {
  static {
    ThumbnailAccess.PREVIEW.connect(Preview::in);
  }

  private final JobContext context;
  private final PreviewDrawing drawing;

  private Preview(JobContext context, PreviewDrawing drawing) {
    this.context = context;
    this.drawing = drawing;
  }

  /**
   * Returns a job that makes a preview. By default it starts a tenth of the way into the video,
   * lasts three seconds, fits inside 320 by 320 pixels and has ten frames a second.
   */
  public static Preview of(Input input) {
    return in(JobContext.here(IoAccess.spec(input)));
  }

  private static Preview in(JobContext context) {
    return new Preview(
        context, new PreviewDrawing(null, Duration.ofSeconds(3), Size.of(320, 320), 10, "gif"));
  }

  private Preview with(PreviewDrawing changed) {
    return new Preview(context, changed);
  }

  /**
   * Sets who is told of the progress, on the job's thread, up to four times a second and at the
   * end. Interrupting that thread cancels the job.
   */
  public Preview onProgress(Consumer<Progress> listener) {
    return new Preview(context.withOnProgress(listener), drawing);
  }

  /**
   * Starts at a time.
   *
   * @throws IllegalArgumentException if the time is negative
   */
  public Preview from(Duration start) {
    return with(drawing.withStart(Times.requireNotNegative(start, "A start")));
  }

  /**
   * Lasts this long, or until the video ends.
   *
   * @throws IllegalArgumentException unless the length is positive
   */
  public Preview duration(Duration length) {
    return with(drawing.withLength(Times.requirePositive(length, "A duration")));
  }

  /**
   * Shrinks the picture to fit inside a box, in pixels.
   *
   * @throws IllegalArgumentException unless both sides are positive
   */
  public Preview fit(int width, int height) {
    return with(drawing.withBox(Size.of(width, height)));
  }

  /**
   * Sets the frames per second.
   *
   * @throws IllegalArgumentException unless the rate is from 1 to 50
   */
  public Preview frameRate(int framesPerSecond) {
    Settings.requireCount(framesPerSecond, 50, "A preview's frame rate");
    return with(drawing.withFrameRate(framesPerSecond));
  }

  /** Allows an existing file to be replaced. */
  public Preview overwrite() {
    return new Preview(context.withOverwrite(true), drawing);
  }

  /** Writes a {@code .gif} or {@code .webp} file; see {@link #to(Output)}. */
  public void to(String file) {
    to(Output.of(file));
  }

  /** Writes a {@code .gif} or {@code .webp} file; see {@link #to(Output)}. */
  public void to(Path file) {
    to(Output.of(file));
  }

  /**
   * Writes an output whose format or extension is {@code gif} or {@code webp}.
   *
   * @throws MediaIOException if the output cannot be written, is the input, or exists without
   *     {@link #overwrite()}
   * @throws IllegalArgumentException if the format is neither of these
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  public void to(Output output) {
    context.write(IoAccess.spec(output), spec -> asBytes(OutputFormat.of(spec).name()));
  }

  /**
   * Returns the bytes of a {@code gif} or {@code webp} file.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no video that can be decoded
   * @throws UnsupportedMediaException if this build lacks its format or decoder
   * @throws LimitExceededException if the job exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if the format is neither of these, or an option of the input
   *     is invalid
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  @CanIgnoreReturnValue
  public byte[] asBytes(String format) {
    Settings.require(format.matches("gif|webp"), "A preview is a gif or a webp, not %s", format);
    return context.run(drawing.withFormat(format));
  }

  @Override
  public String toString() {
    return "Preview of %s; make it with to(\"name.gif\") or to(\"name.webp\")"
        .formatted(context.input().name());
  }
}
