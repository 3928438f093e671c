package io.kinema.thumbnail;

import static java.util.Objects.requireNonNull;

import io.kinema.core.ImageFormat;
import io.kinema.core.Size;
import io.kinema.internal.Access;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.render.AwtImages;
import io.kinema.thumbnail.render.Picture;
import io.kinema.thumbnail.render.Renderer;
import io.kinema.thumbnail.render.ThumbnailRequest;
import io.kinema.track.encode.Quality;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A job that makes one picture from a video, a photo or an album's cover: upright, with square
 * pixels and the right colours, and without any of the source's tags. With no time given it picks a
 * frame that shows something. Immutable and safe to share: each setting returns a changed copy.
 */
public final class Thumbnail {
  static {
    Access.grant(
        Renderer.class,
        Thumbnail.class,
        renderer -> new Thumbnail(renderer.request(), renderer.engine(), false));
  }

  private final ThumbnailRequest request;
  private final Function<ThumbnailRequest, List<Picture>> renderer;
  private final boolean overwrite;

  private Thumbnail(
      ThumbnailRequest request,
      Function<ThumbnailRequest, List<Picture>> renderer,
      boolean overwrite) {
    this.request = request;
    this.renderer = renderer;
    this.overwrite = overwrite;
  }

  /** Starts to describe a thumbnail of an input. */
  public static Thumbnail of(Input input) {
    return new Thumbnail(
        ThumbnailRequest.of(IoAccess.spec(input)), ThumbnailRequest::render, false);
  }

  private Thumbnail with(ThumbnailRequest changed) {
    return new Thumbnail(changed, renderer, overwrite);
  }

  /** Takes the frame on screen at a time; past the end, the last. */
  public Thumbnail at(Duration time) {
    return with(request.withTime(Times.requireNotNegative(time, "A time")));
  }

  /** Takes the frame on screen at a fraction, from 0 to 1, of the video's length. */
  public Thumbnail atFraction(double fraction) {
    return with(request.withFraction(Times.requireFraction(fraction)).withTime(null));
  }

  /** Takes the key frame at or before the time, which needs only one frame decoded. */
  public Thumbnail fast() {
    return with(request.withFast(true));
  }

  /** Shrinks the picture to fit inside a box, in pixels. It is never enlarged. */
  public Thumbnail fit(int width, int height) {
    return box(ThumbnailRequest.Fitting.FIT, width, height);
  }

  /** Shrinks the picture to at most this width. */
  public Thumbnail width(int width) {
    return fit(width, Integer.MAX_VALUE);
  }

  /** Shrinks the picture to at most this height. */
  public Thumbnail height(int height) {
    return fit(Integer.MAX_VALUE, height);
  }

  /**
   * Makes exactly this size, by scaling the picture to cover it and cutting off what sticks out.
   */
  public Thumbnail fill(int width, int height) {
    return box(ThumbnailRequest.Fitting.FILL, width, height);
  }

  /**
   * Makes exactly this size, by fitting the picture inside and adding bars: black, or clear if it
   * has alpha.
   */
  public Thumbnail pad(int width, int height) {
    return box(ThumbnailRequest.Fitting.PAD, width, height);
  }

  private Thumbnail box(ThumbnailRequest.Fitting fitting, int width, int height) {
    return with(request.withFitting(fitting).withBoxes(List.of(Size.of(width, height))));
  }

  /** Sets the quality of JPEG and WebP, from 0 to 100. The default is 80. */
  public Thumbnail quality(int quality) {
    return with(request.withQuality(Quality.require(quality)));
  }

  /**
   * Sets the colour, as 0xRRGGBB, of bars and of what shows through alpha in a JPEG, which is white
   * by default.
   */
  public Thumbnail background(int rgb) {
    return with(request.withBackground(rgb & 0xffffff));
  }

  /** Allows an existing file to be replaced. */
  public Thumbnail overwrite() {
    return new Thumbnail(request, renderer, true);
  }

  /** Writes a file, whose extension chooses JPEG, PNG or WebP. */
  public void to(String file) {
    to(Output.of(file));
  }

  /** Writes a file, whose extension chooses JPEG, PNG or WebP. */
  public void to(Path file) {
    to(Output.of(file));
  }

  /** Writes an output, whose format or extension chooses JPEG, PNG or WebP. */
  public void to(Output output) {
    ImageFiles.write(output, overwrite, request.input(), this::asBytes);
  }

  /** Returns the bytes of an image file. This does not load AWT. */
  public byte[] asBytes(ImageFormat format) {
    return asByteArrays(format, request.boxes()).get(0);
  }

  /**
   * Returns an image file for each of several boxes, from one decode. They are fitted, unless
   * {@link #fill} or {@link #pad} was called, whose own size the boxes replace.
   */
  public List<byte[]> asByteArrays(ImageFormat format, List<Size> boxes) {
    return render(requireNonNull(format), boxes).stream().map(Picture::array).toList();
  }

  /**
   * Returns an image of {@code TYPE_3BYTE_BGR}, or of {@code TYPE_4BYTE_ABGR} if the source has
   * alpha.
   */
  public BufferedImage asImage() {
    return asImages(request.boxes()).get(0);
  }

  /** Returns an image for each of several boxes, from one decode. */
  public List<BufferedImage> asImages(List<Size> boxes) {
    return render(null, boxes).stream().map(AwtImages::of).toList();
  }

  private List<Picture> render(@Nullable ImageFormat format, List<Size> boxes) {
    return renderer.apply(request.withFormat(format).withBoxes(List.copyOf(boxes)));
  }

  @Override
  public String toString() {
    Size box = request.boxes().get(0);
    String when =
        request.fraction() >= 0 ? " at " + Math.round(100 * request.fraction()) + "%" : "";
    return "Thumbnail of "
        + request.input().name()
        + (request.time() != null ? " at " + Times.clock(request.time()) : when)
        + (box.width() == box.height() && box.width() == Integer.MAX_VALUE
            ? ""
            : ", "
                + request.fitting().name().toLowerCase(Locale.ROOT)
                + " "
                + box.toString().replace("2147483647", "any"))
        + "; make it with to(file), asImage() or asBytes(format)";
  }
}
