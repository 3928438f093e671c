package io.kinema.frame;

import io.kinema.internal.media.Pixels;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One of FFmpeg's layouts of pixels in memory. Immutable. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class PixelFormat {
  /** 8-bit YUV with chroma at half size both ways: what nearly all video uses. */
  public static final PixelFormat YUV420P = new PixelFormat("yuv420p");

  /** Red, green and blue bytes. */
  public static final PixelFormat RGB24 = new PixelFormat("rgb24");

  /** Blue, green and red bytes. */
  public static final PixelFormat BGR24 = new PixelFormat("bgr24");

  /** Red, green, blue and alpha bytes. */
  public static final PixelFormat RGBA = new PixelFormat("rgba");

  /** One byte of brightness. */
  public static final PixelFormat GRAY = new PixelFormat("gray");

  private final String name;

  private PixelFormat(String name) {
    this.name = name;
  }

  /**
   * Returns the format that FFmpeg calls {@code name}, such as {@code yuv422p10le}.
   *
   * @throws IllegalArgumentException if there is no such format
   */
  public static PixelFormat of(String name) {
    return new PixelFormat(Pixels.name(Pixels.id(name)));
  }

  /** Returns every format that FFmpeg knows. */
  public static List<PixelFormat> all() {
    return Pixels.names().stream().map(PixelFormat::new).toList();
  }

  /** Returns FFmpeg's name. */
  public String name() {
    return name;
  }

  /** Same as {@link #name()}, for JSON libraries. */
  public String getName() {
    return name;
  }

  /** Returns the number of planes, a palette included. */
  public int planeCount() {
    return Pixels.planes(id());
  }

  /** Returns the bits in the first component. */
  public int bitDepth() {
    return Pixels.bitDepth(id());
  }

  /** Tells whether pixels can be transparent. */
  public boolean hasAlpha() {
    return Pixels.hasAlpha(id());
  }

  int id() {
    return Pixels.id(name);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PixelFormat format && name.equals(format.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
