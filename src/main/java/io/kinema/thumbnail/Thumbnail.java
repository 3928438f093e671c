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
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.thumbnail.access.ThumbnailAccess;
import io.kinema.thumbnail.render.AwtImages;
import io.kinema.thumbnail.render.ImageCodec;
import io.kinema.thumbnail.render.Picture;
import io.kinema.thumbnail.render.ThumbnailRequest;
import io.kinema.track.encode.Quality;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A job that makes one picture from a video, a photo or an album's cover: upright, with square
 * pixels and the right colours, and without any of the source's tags. With no time given, it looks
 * for a frame that is not blank. Immutable and safe to share: each setting returns a changed copy.
 *
 * <pre>{@code
 * Media.thumbnail("in.mp4").at(Duration.ofSeconds(5)).fit(320, 320).to("thumbnail.jpg");
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Thumbnail {
  static {
    ThumbnailAccess.THUMBNAIL.connect(context -> new Thumbnail(context, ThumbnailRequest.DEFAULT));
  }

  private final JobContext context;
  private final ThumbnailRequest request;

  private Thumbnail(JobContext context, ThumbnailRequest request) {
    this.context = context;
    this.request = request;
  }

  /**
   * Returns a job that makes a thumbnail of an input, at full size by default. With no time given,
   * it tries four key frames and then five frames of the first ten seconds. It uses the preview in
   * a HEIC or AVIF file if that is large enough and matches the image.
   */
  public static Thumbnail of(Input input) {
    return new Thumbnail(JobContext.here(IoAccess.spec(input)), ThumbnailRequest.DEFAULT);
  }

  private Thumbnail with(ThumbnailRequest changed) {
    return new Thumbnail(context, changed);
  }

  /**
   * Takes the frame on screen at a time, or the last frame if the time is past the end. Replaces an
   * earlier {@link #atFraction}.
   *
   * @throws IllegalArgumentException if the time is negative
   */
  public Thumbnail at(Duration time) {
    return with(request.withTime(Times.requireNotNegative(time, "A time")));
  }

  /**
   * Takes the frame on screen at a fraction of the video's length. Replaces an earlier {@link #at}.
   *
   * @throws IllegalArgumentException unless the fraction is from 0 to 1
   */
  public Thumbnail atFraction(double fraction) {
    return with(request.withFraction(Times.requireFraction(fraction)).withTime(null));
  }

  /**
   * Takes the key frame at or before the time of {@link #at} or {@link #atFraction}, so that only
   * one frame is decoded. An H.264 or HEVC frame that is shrunk at least fourfold is not deblocked.
   */
  public Thumbnail fast() {
    return with(request.withFast(true));
  }

  /**
   * Shrinks the picture to fit inside a box, in pixels. It is never enlarged. Replaces an earlier
   * {@link #width}, {@link #height}, {@link #fill} or {@link #pad}.
   *
   * @throws IllegalArgumentException unless both sides are positive
   */
  public Thumbnail fit(int width, int height) {
    return box(ThumbnailRequest.Fitting.FIT, width, height);
  }

  /**
   * Shrinks the picture to at most this width. Replaces an earlier {@link #height}, {@link #fit},
   * {@link #fill} or {@link #pad}; to limit both sides, use {@link #fit}.
   *
   * @throws IllegalArgumentException unless the width is positive
   */
  public Thumbnail width(int width) {
    return fit(width, Integer.MAX_VALUE);
  }

  /**
   * Shrinks the picture to at most this height. Replaces an earlier {@link #width}, {@link #fit},
   * {@link #fill} or {@link #pad}; to limit both sides, use {@link #fit}.
   *
   * @throws IllegalArgumentException unless the height is positive
   */
  public Thumbnail height(int height) {
    return fit(Integer.MAX_VALUE, height);
  }

  /**
   * Makes exactly this size, by scaling the picture to cover it and cropping the rest. Replaces an
   * earlier {@link #fit}, {@link #width}, {@link #height} or {@link #pad}.
   *
   * @throws IllegalArgumentException unless both sides are positive
   */
  public Thumbnail fill(int width, int height) {
    return box(ThumbnailRequest.Fitting.FILL, width, height);
  }

  /**
   * Makes exactly this size, by fitting the picture inside, never enlarged, and adding bars.
   * Without a {@link #background}, they are black, or transparent if the picture has alpha.
   * Replaces an earlier {@link #fit}, {@link #width}, {@link #height} or {@link #fill}.
   *
   * @throws IllegalArgumentException unless both sides are positive
   */
  public Thumbnail pad(int width, int height) {
    return box(ThumbnailRequest.Fitting.PAD, width, height);
  }

  private Thumbnail box(ThumbnailRequest.Fitting fitting, int width, int height) {
    return with(request.withFitting(fitting).withBoxes(List.of(Size.of(width, height))));
  }

  /**
   * Sets the quality of JPEG, WebP and AVIF, on the same scale as in a conversion. The default is
   * 80.
   *
   * @throws IllegalArgumentException unless the quality is from 0 to 100
   */
  public Thumbnail quality(int quality) {
    return with(request.withQuality(Quality.require(quality)));
  }

  /**
   * Sets the colour, as 0xRRGGBB, of the bars of {@link #pad} and behind transparent pixels in a
   * JPEG. By default, those pixels lie on white.
   */
  public Thumbnail background(int rgb) {
    return with(request.withBackground(rgb & 0xffffff));
  }

  /** Allows an existing file to be replaced. */
  public Thumbnail overwrite() {
    return new Thumbnail(context.withOverwrite(true), request);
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
    context.write(
        IoAccess.spec(output), spec -> render(ImageCodec.of(spec), request.boxes()).get(0).array());
  }

  /**
   * Returns the bytes of an image file. This does not load AWT. For AVIF, write to {@code
   * Output.memory("avif")} instead.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no picture that can be decoded
   * @throws UnsupportedMediaException if this build lacks its format or decoder
   * @throws LimitExceededException if the job exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if an option of the input is invalid
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  @CanIgnoreReturnValue
  public byte[] asBytes(ImageFormat format) {
    return asByteArrays(format, request.boxes()).get(0);
  }

  /**
   * Returns an image file for each of several sizes, decoding only once. The boxes replace the size
   * set on this job. The picture is fitted inside each, or cropped or padded to it after {@link
   * #fill} or {@link #pad}.
   *
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  @CanIgnoreReturnValue
  public List<byte[]> asByteArrays(ImageFormat format, List<Size> boxes) {
    return render(ImageCodec.of(format), boxes).stream().map(Picture::array).toList();
  }

  /**
   * Returns an image of {@code TYPE_3BYTE_BGR}, or of {@code TYPE_4BYTE_ABGR} if the source has
   * alpha.
   *
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  @CanIgnoreReturnValue
  public BufferedImage asImage() {
    return asImages(request.boxes()).get(0);
  }

  /**
   * Returns an image for each of several sizes, decoding only once. The boxes work as in {@link
   * #asByteArrays}.
   *
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  @CanIgnoreReturnValue
  public List<BufferedImage> asImages(List<Size> boxes) {
    return render(null, boxes).stream().map(AwtImages::of).toList();
  }

  private List<Picture> render(@Nullable ImageCodec format, List<Size> boxes) {
    return context.run(request.withFormat(format).withBoxes(List.copyOf(boxes)));
  }

  @Override
  public String toString() {
    Size box = request.boxes().get(0);
    String percent =
        request.fraction() >= 0 ? " at " + Math.round(100 * request.fraction()) + "%" : "";
    String when = request.time() != null ? " at " + Times.clock(request.time()) : percent;
    String fitting = request.fitting().name().toLowerCase(Locale.ROOT);
    String sides = box.toString().replace("2147483647", "any");
    String size = box.equals(ThumbnailRequest.ANY_SIZE) ? "" : ", " + fitting + " " + sides;
    return "Thumbnail of %s%s%s; make it with to(file), asImage() or asBytes(format)"
        .formatted(context.input().name(), when, size);
  }
}
