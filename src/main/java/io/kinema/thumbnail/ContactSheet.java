package io.kinema.thumbnail;

import static java.util.Objects.requireNonNull;

import io.kinema.core.ImageFormat;
import io.kinema.core.Size;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Jobs;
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
import io.kinema.thumbnail.render.Picture;
import io.kinema.track.VideoReader;
import io.kinema.track.encode.Quality;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A job that lays evenly spaced frames out in a grid, each with its time. Immutable and safe to
 * share: each setting returns a changed copy.
 */
public final class ContactSheet {
  private static final int GAP = 4;
  private static final int BACKGROUND = 0xff181818;

  private static final class Layout extends Settings {
    int columns = 4;
    int rows = 4;
    int tileWidth = 320;
    int quality = Quality.DEFAULT_FOR_IMAGES;
    boolean times = true;
    boolean fast;
    boolean overwrite;
  }

  private final InputSpec input;
  private final Layout layout;

  private ContactSheet(InputSpec input, Layout layout) {
    this.input = input;
    this.layout = layout;
  }

  /** Starts to describe a sheet of four by four tiles, each 320 pixels wide. */
  public static ContactSheet of(Input input) {
    return new ContactSheet(IoAccess.spec(input), new Layout());
  }

  private ContactSheet with(Consumer<Layout> change) {
    return new ContactSheet(input, Settings.changed(layout, change));
  }

  /** Sets the number of tiles across and down. */
  public ContactSheet grid(int columns, int rows) {
    return with(
        copy -> {
          copy.columns = Settings.requireCount(columns, 100, "The columns");
          copy.rows = Settings.requireCount(rows, 100, "The rows");
        });
  }

  /** Sets each tile's width, in pixels. */
  public ContactSheet tileWidth(int width) {
    return with(copy -> copy.tileWidth = Settings.requireCount(width, 16384, "A tile's width"));
  }

  /** Leaves the times out. */
  public ContactSheet withoutTimes() {
    return with(copy -> copy.times = false);
  }

  /** Takes the key frame at or before each time. */
  public ContactSheet fast() {
    return with(copy -> copy.fast = true);
  }

  /** Sets the quality of JPEG and WebP, from 0 to 100. The default is 80. */
  public ContactSheet quality(int quality) {
    return with(copy -> copy.quality = Quality.require(quality));
  }

  /** Allows an existing file to be replaced. */
  public ContactSheet overwrite() {
    return with(copy -> copy.overwrite = true);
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
    ImageFiles.write(output, layout.overwrite, input, this::asBytes);
  }

  /** Returns the bytes of an image file. */
  public byte[] asBytes(ImageFormat format) {
    return render(requireNonNull(format)).array();
  }

  /** Returns an image. */
  public BufferedImage asImage() {
    return AwtImages.of(render(null));
  }

  private Picture render(@Nullable ImageFormat format) {
    return Jobs.record(
        "sheet",
        input.name(),
        () -> {
          try (VideoReader video = ImageFiles.openSeekable(input)) {
            Duration length = video.duration();
            int count = layout.columns * layout.rows;
            IntFunction<VideoFrame> frames =
                tile -> {
                  Duration time = Times.fraction(length, (tile + 0.5) / count);
                  return layout.fast ? video.keyFrameAt(time) : video.frameAt(time);
                };
            try (VideoFrame first = frames.apply(0)) {
              Size cell = Canvas.cell(first, layout.tileWidth);
              Size size =
                  Size.of(
                      GAP + layout.columns * (cell.width() + GAP),
                      GAP + layout.rows * (cell.height() + GAP));
              Pictures.checkLimit(size, input.limits());
              try (NativeFrame sheet = Canvas.blank(size, Pixels.RGB, BACKGROUND)) {
                for (int tile = 0; tile < count; tile++) {
                  try (VideoFrame frame = tile == 0 ? first.retain() : frames.apply(tile)) {
                    draw(frame, sheet, tile, cell, length);
                  }
                }
                return Picture.of(sheet, format, layout.quality, 0);
              }
            }
          }
        });
  }

  private void draw(VideoFrame frame, NativeFrame sheet, int tile, Size cell, Duration length) {
    int x = GAP + tile % layout.columns * (cell.width() + GAP);
    int y = GAP + tile / layout.columns * (cell.height() + GAP);
    Canvas.place(frame, sheet, x, y, cell);
    if (layout.times) {
      String clock = Times.clock(frame.time().isNegative() ? Duration.ZERO : frame.time());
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
