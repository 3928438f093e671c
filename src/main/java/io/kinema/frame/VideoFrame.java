package io.kinema.frame;

import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_A53_CC;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_ICC_PROFILE;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_MASTERING_DISPLAY_METADATA;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_SEI_UNREGISTERED;

import io.kinema.core.ColorInfo;
import io.kinema.core.HdrInfo;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.access.FrameAccess;
import io.kinema.frame.access.Images;
import io.kinema.internal.Times;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import java.awt.image.BufferedImage;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** A decoded picture. See {@link MediaFrame} for ownership and threads. */
public final class VideoFrame implements MediaFrame {
  static {
    FrameAccess.FROM_VIDEO.connect(facade -> facade.frame);
    FrameAccess.TO_VIDEO.connect(VideoFrame::new);
  }

  private final NativeFrame frame;

  private VideoFrame(NativeFrame frame) {
    this.frame = frame;
  }

  /** Copies an image of any type into a new frame at time zero, which the caller closes. */
  public static VideoFrame of(BufferedImage image) {
    return new VideoFrame(Images.toFrame(image));
  }

  /**
   * Copies planes into a new frame at time zero, which the caller closes.
   *
   * @param planes each plane's rows without padding, as {@link #plane} returns them
   * @throws IllegalArgumentException if the number or length of the planes does not match the size
   *     and format
   * @throws LimitExceededException if the size exceeds FFmpeg's limit of about 268 megapixels
   */
  public static VideoFrame of(Size size, PixelFormat format, byte[]... planes) {
    int id = format.id();
    Pictures.checkSize(size);
    if (planes.length != format.planeCount()) {
      throw new IllegalArgumentException(
          format + " has " + format.planeCount() + " planes, not " + planes.length);
    }
    for (int plane = 0; plane < planes.length; plane++) {
      long needed =
          (long) Pixels.rowBytes(id, size.width(), plane) * Pixels.rows(id, size.height(), plane);
      if (planes[plane].length != needed) {
        throw new IllegalArgumentException(
            "Plane %s of %s %s has %s bytes, not %s"
                .formatted(plane, size, format, needed, planes[plane].length));
      }
    }
    NativeFrame frame = Pictures.allocate(size, id);
    for (int plane = 0; plane < planes.length; plane++) {
      Pictures.write(frame, plane, planes[plane], Pixels.rowBytes(id, size.width(), plane));
    }
    return new VideoFrame(frame);
  }

  /** Returns the width of the stored picture, in pixels. */
  public int width() {
    return frame.params().width();
  }

  /** Returns the height of the stored picture, in pixels. */
  public int height() {
    return frame.params().height();
  }

  /** Returns the size of the stored picture. */
  public Size size() {
    return frame.size();
  }

  /** Returns the size that a player shows: upright, with square pixels. */
  public Size displaySize() {
    return frame.params().displaySize();
  }

  /** Returns how the planes are laid out. */
  public PixelFormat pixelFormat() {
    return PixelFormat.of(frame.params().formatName());
  }

  /** Returns a stored pixel's width divided by its height. */
  public Rational pixelAspect() {
    return frame.params().effectiveAspect();
  }

  /** Returns what makes the stored picture upright. */
  public Orientation orientation() {
    return frame.params().orientation();
  }

  /** Returns the colour tags. */
  public ColorInfo color() {
    FrameParameters params = frame.params();
    return Colors.describe(params.matrix(), params.range(), params.primaries(), params.transfer());
  }

  /** Returns the static HDR metadata, if the picture is PQ or HLG. */
  public Optional<HdrInfo> hdr() {
    if (!frame.params().isHdr()) {
      return Optional.empty();
    }
    byte[] display = frame.sideData(AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
    byte[] light = frame.sideData(AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    return Optional.of(Colors.hdr(display, light, new byte[0]));
  }

  /** Tells whether decoding can start at this frame. */
  public boolean isKeyFrame() {
    return frame.isKey();
  }

  /** Tells whether the picture is two fields. */
  public boolean isInterlaced() {
    return frame.isInterlaced();
  }

  /** Returns a copy of a stored plane, row after row without padding. A palette is plane 1. */
  public byte[] plane(int index) {
    return Pictures.read(frame, index);
  }

  /** Returns the bytes in one row of {@link #plane}. */
  public int rowBytes(int plane) {
    FrameParameters params = frame.params();
    Objects.checkIndex(plane, Pixels.planes(params.format()));
    return Pixels.rowBytes(params.format(), params.width(), plane);
  }

  /** Returns a copy of the closed captions (ATSC A/53) that came with this picture. */
  public Optional<byte[]> closedCaptions() {
    return sideData(AV_FRAME_DATA_A53_CC);
  }

  /** Returns a copy of the ICC colour profile. */
  public Optional<byte[]> iccProfile() {
    return sideData(AV_FRAME_DATA_ICC_PROFILE);
  }

  /** Returns a copy of the first unregistered SEI message: a 16-byte UUID, then the payload. */
  public Optional<byte[]> userData() {
    return sideData(AV_FRAME_DATA_SEI_UNREGISTERED);
  }

  private Optional<byte[]> sideData(int kind) {
    return Optional.of(frame.sideData(kind)).filter(bytes -> bytes.length > 0);
  }

  /**
   * Returns the stored picture in another pixel format, for the caller to close.
   *
   * @throws UnsupportedMediaException if libswscale cannot convert from or to the pixel format
   */
  public VideoFrame convert(PixelFormat format) {
    return convert(size(), format);
  }

  /**
   * Returns the stored picture stretched to a size, for the caller to close.
   *
   * @throws UnsupportedMediaException if libswscale cannot convert from or to the pixel format
   */
  public VideoFrame scale(Size size) {
    return convert(size, pixelFormat());
  }

  /**
   * Returns the stored picture stretched to a size and in another pixel format, for the caller to
   * close. It is neither rotated nor tone-mapped, and keeps its pixel aspect.
   *
   * @throws UnsupportedMediaException if libswscale cannot convert from or to the pixel format
   */
  public VideoFrame convert(Size size, PixelFormat format) {
    return new VideoFrame(Scaler.convert(frame, size, format.id()));
  }

  /**
   * Returns a copy of what a player shows: upright, deinterlaced, with square pixels, and
   * tone-mapped if it is HDR. The type is {@code TYPE_3BYTE_BGR}, or {@code TYPE_4BYTE_ABGR} with
   * alpha.
   */
  public BufferedImage toImage() {
    return Images.toImage(frame);
  }

  /**
   * Like {@link #toImage()}, but stretched to fill an existing image, which saves allocating one.
   * If that image has no alpha, transparent pixels lie on black.
   *
   * @param image an image of {@code TYPE_3BYTE_BGR}, {@code TYPE_4BYTE_ABGR} or {@code
   *     TYPE_INT_ARGB_PRE} that is no subimage
   * @return {@code image}
   * @throws IllegalArgumentException if the image is of another type, or is a subimage
   */
  public BufferedImage toImage(BufferedImage image) {
    return Images.fill(frame, image);
  }

  @Override
  public Duration time() {
    return Frames.time(frame);
  }

  @Override
  public Duration duration() {
    return Times.duration(frame.duration(), frame.timeBase());
  }

  @Override
  public Map<String, String> metadata() {
    return frame.notes();
  }

  @Override
  public VideoFrame retain() {
    return new VideoFrame(frame.retain());
  }

  @Override
  public VideoFrame withTime(Duration time) {
    return new VideoFrame(
        frame.with(
            copy -> copy.setTiming(Times.micros(time), Times.micros(duration()), Times.MICROS)));
  }

  /**
   * Returns a second reference with another orientation, which the caller closes. The pixels are
   * not rotated.
   */
  public VideoFrame withOrientation(Orientation orientation) {
    return new VideoFrame(frame.with(copy -> copy.setOrientation(orientation)));
  }

  /**
   * Returns a second reference with another pixel aspect, which the caller closes.
   *
   * @throws IllegalArgumentException unless the aspect is positive
   */
  public VideoFrame withPixelAspect(Rational aspect) {
    return new VideoFrame(
        frame.with(copy -> copy.setPixelAspect(Times.requirePositive(aspect, "A pixel aspect"))));
  }

  @Override
  public void close() {
    frame.close();
  }

  @Override
  public String toString() {
    return Frames.describe("VideoFrame", frame);
  }
}
