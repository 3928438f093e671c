package io.kinema.track;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Times;
import io.kinema.internal.graph.PixelExport;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.video.VideoTrack;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a video's frames into your own memory: upright, in sRGB, and stretched to one size. No
 * array or image is made for a frame. Rows run from the top, without padding. It belongs to its
 * {@link VideoReader}, moves that reader's position, follows its {@link VideoReader#seek}, and
 * needs no closing. For one thread at a time.
 *
 * <pre>{@code
 * try (VideoReader video = Media.video("in.mp4")) {
 *   PixelReader pixels = video.pixels(Size.of(224, 224), Rational.of(2));
 *   float[] tensor = new float[3 * 224 * 224];
 *   while (pixels.read(tensor)) classify(pixels.time(), tensor);
 * }
 * }</pre>
 *
 * <p>Each read returns false at the end and leaves your memory as it was. It throws {@link
 * IllegalArgumentException}, before a frame is taken, if the memory is too small or read-only, and
 * otherwise fails as {@link VideoReader#read()} does.
 */
public final class PixelReader {
  private final Handle<VideoTrack> handle;
  private final Size size;
  private final @Nullable Rational rate;
  private Duration start = Duration.ZERO;
  private Duration time = Duration.ZERO;
  private long count;
  private long seeks;

  PixelReader(Handle<VideoTrack> handle, Size size, @Nullable Rational rate) {
    this.handle = handle;
    this.size = size;
    this.rate = rate;
  }

  /**
   * Reads three bytes for each pixel (red, green, blue) to the buffer's position, which stays where
   * it is. Transparency is put on black.
   */
  public boolean readRgb(ByteBuffer bytes) {
    requireRoom(bytes.isReadOnly() ? 0 : bytes.remaining(), 3, "writable bytes");
    return read(frame -> PixelExport.toRgb(frame, size, bytes));
  }

  /**
   * Reads four bytes for each pixel (blue, green, red, alpha; premultiplied) to the buffer's
   * position, which stays where it is. JavaFX's {@code PixelBuffer} takes these.
   */
  public boolean readBgra(ByteBuffer bytes) {
    requireRoom(bytes.isReadOnly() ? 0 : bytes.remaining(), 4, "writable bytes");
    return read(frame -> PixelExport.toBgra(frame, size, bytes));
  }

  /** Reads each pixel as premultiplied 0xAARRGGBB. */
  public boolean read(int[] pixels) {
    requireRoom(pixels.length, 1, "ints");
    return read(frame -> PixelExport.toArgb(frame, size, pixels));
  }

  /**
   * Reads all red values, then all green, then all blue, each from 0 to 1. Transparency is put on
   * black.
   */
  public boolean read(float[] planes) {
    requireRoom(planes.length, 3, "floats");
    return read(frame -> PixelExport.toPlanes(frame, size, planes));
  }

  private boolean read(Consumer<NativeFrame> export) {
    try (NativeFrame frame = handle.call(this::next).orElse(null)) {
      if (frame != null) {
        export.accept(frame);
        count++;
      }
      return frame != null;
    }
  }

  /**
   * Returns the time of the last picture read: its frame's own, or at a chosen rate the moment that
   * it stands for.
   */
  public Duration time() {
    return time;
  }

  private void requireRoom(int room, int perPixel, String units) {
    long needed = (long) size.width() * size.height() * perPixel;
    if (room < needed) {
      throw new IllegalArgumentException(
          "A picture of %s needs %s %s, not %s".formatted(size, needed, units, room));
    }
  }

  private Optional<NativeFrame> next(VideoTrack track) {
    Rational clock = track.stream.parameters().timeBase();
    boolean sought = seeks != track.seeks();
    seeks = track.seeks();
    if (rate == null || count == 0 || sought) {
      Optional<NativeFrame> frame = track.next();
      frame.ifPresent(found -> time = Times.duration(found.pts(), found.timeBase()));
      count = 0;
      start = time.isNegative() ? Duration.ZERO : time;
      return frame;
    }
    Duration due = start.plus(Times.duration(count, rate.inverse()));
    // The container has rounded its frames' times, so the wanted one must be rounded alike.
    NativeFrame frame = track.frameAt(Times.duration(Times.ticks(due, clock), clock));
    boolean over =
        Times.ticks(due, frame.timeBase()) >= frame.pts() + Math.max(1, frame.duration());
    if (over && Closing.onFailure(frame, track::isAtEnd)) {
      frame.close();
      return Optional.empty();
    }
    time = due;
    return Optional.of(frame);
  }

  @Override
  public String toString() {
    return "PixelReader[" + size + (rate == null ? "" : " at " + rate + " fps") + "]";
  }
}
