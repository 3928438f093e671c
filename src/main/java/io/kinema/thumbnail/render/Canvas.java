package io.kinema.thumbnail.render;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import java.util.Arrays;
import java.util.HexFormat;

/** Puts pictures and times on a larger picture. */
public final class Canvas {
  private static final String GLYPHS = "0123456789:.";

  /**
   * Five columns for each glyph; bit 0 is the top of seven rows. A server may have no fonts at all.
   */
  private static final byte[] COLUMNS =
      HexFormat.of()
          .parseHex(
              "3e4141413e"
                  + "00427f4000"
                  + "6251494946"
                  + "2241494936"
                  + "1814127f10"
                  + "2745454539"
                  + "3e49494932"
                  + "0161190503"
                  + "3649494936"
                  + "264949493e"
                  + "0000240000"
                  + "0000400000");

  private Canvas() {}

  public static NativeFrame blank(Size size, int format, int argb) {
    NativeFrame canvas = Pictures.filled(size, format, argb);
    canvas.setPixelAspect(Rational.ONE);
    return canvas;
  }

  static NativeFrame centred(NativeFrame picture, Size size, int argb) {
    FrameParameters params = picture.params();
    NativeFrame canvas = blank(size, params.format(), argb);
    int left = (size.width() - params.width()) / 2;
    Pictures.paste(picture, canvas, left, (size.height() - params.height()) / 2);
    return canvas;
  }

  /** Fits a frame into a cell of an RGB or RGBA canvas. */
  public static void place(NativeFrame source, NativeFrame canvas, int x, int y, Size cell) {
    Size shown = source.params().displaySize();
    double factor =
        Math.min((double) cell.width() / shown.width(), (double) cell.height() / shown.height());
    int width = (int) Math.max(1, Math.round(shown.width() * factor));
    int height = (int) Math.max(1, Math.round(shown.height() * factor));
    boolean fills = cell.width() - width <= 2 && cell.height() - height <= 2;
    Size size = fills ? cell : Size.of(width, height);
    try (NativeFrame opaque =
        PictureCorrection.toRgb(size, canvas.params().format()).apply(source)) {
      int left = x + (cell.width() - size.width()) / 2;
      Pictures.paste(opaque, canvas, left, y + (cell.height() - size.height()) / 2);
    }
  }

  /**
   * Writes digits, colons and points, white on black, with their lower right corner at a point of
   * an RGB canvas.
   */
  public static void label(String text, NativeFrame canvas, int right, int bottom, int scale) {
    Size size = Size.of((text.length() * 6 + 3) * scale, 11 * scale);
    byte[] rgb = new byte[size.width() * size.height() * 3];
    for (int y = 0; y < size.height(); y++) {
      for (int x = 0; x < size.width(); x++) {
        int column = x / scale - 2;
        int row = y / scale - 2;
        boolean inGlyph =
            column >= 0 && column / 6 < text.length() && column % 6 < 5 && row >= 0 && row < 7;
        int bits = inGlyph ? COLUMNS[GLYPHS.indexOf(text.charAt(column / 6)) * 5 + column % 6] : 0;
        if ((bits >> row & 1) != 0) {
          Arrays.fill(rgb, (y * size.width() + x) * 3, (y * size.width() + x + 1) * 3, (byte) 0xff);
        }
      }
    }
    try (NativeFrame label = Pictures.allocate(size, Pixels.RGB)) {
      Pictures.write(label, 0, rgb, size.width() * 3);
      Pictures.paste(
          label, canvas, Math.max(0, right - size.width()), Math.max(0, bottom - size.height()));
    }
  }

  /** Returns a cell of the given width and of the frame's aspect ratio. */
  public static Size cell(NativeFrame frame, int width) {
    Size shown = frame.params().displaySize();
    long height = Math.round((double) width * shown.height() / shown.width());
    return Size.of(width, (int) Math.max(1, Math.min(16384, height)));
  }
}
