package io.kinema.transcode.draw;

import io.kinema.core.Size;
import io.kinema.frame.access.Images;
import java.awt.AlphaComposite;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.font.FontRenderContext;
import java.awt.font.TextLayout;
import java.awt.geom.AffineTransform;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.function.BiConsumer;

/** Lines of text that are ready to be drawn, with the outline and shadow of a style. */
record TextBlock(List<TextLayout> lines, TextStyle style) {
  /** Smooth, and with letters placed between pixels. */
  static final FontRenderContext CONTEXT = new FontRenderContext(null, true, true);

  int width() {
    return (int)
        Math.ceil(lines.stream().mapToDouble(TextLayout::getVisibleAdvance).max().orElse(0));
  }

  int height() {
    return (int)
        Math.ceil(lines.stream().mapToDouble(line -> line.getAscent() + line.getDescent()).sum());
  }

  /**
   * Returns the picture, placed so that the text itself begins at 0,0.
   *
   * @param alignment 0 for lines that are flush left, to 1 for flush right
   * @param largest what is past this size could never be seen, and is cut off
   */
  Sprite draw(double alignment, Size largest) {
    // Italics and accents reach past their line.
    int rim = (int) Math.ceil(style.outline() + style.shadow() + style.lineHeight() / 4);
    int width = Math.min(width(), 2 * largest.width()) + 2 * rim;
    int height = Math.min(height(), 2 * largest.height()) + 2 * rim;
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_4BYTE_ABGR);
    Graphics2D graphics = image.createGraphics();
    try {
      graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
      graphics.setRenderingHint(
          RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
      graphics.translate(rim, rim);
      if (style.shadow() > 0) {
        drawBackdrop(graphics, alignment, style.shadow(), style.shadowColor());
      }
      if (style.outline() > 0 || style.boxed()) {
        drawBackdrop(graphics, alignment, 0, style.outlineColor());
      }
      eachLine(
          alignment,
          (line, origin) ->
              line.draw(graphics, (float) origin.getTranslateX(), (float) origin.getTranslateY()));
    } finally {
      graphics.dispose();
    }
    return new Sprite(Images.toFrame(image), -rim, -rim);
  }

  private void drawBackdrop(Graphics2D graphics, double alignment, double offset, int color) {
    float thickness = (float) (2 * style.outline());
    BasicStroke pen = new BasicStroke(thickness, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND);
    graphics.setColor(new Color(color, true));
    // Shapes overlap, which must not show where the colour is translucent.
    graphics.setComposite(AlphaComposite.Src);
    eachLine(
        alignment,
        (line, origin) -> {
          origin.translate(offset, offset);
          Shape shape =
              style.boxed() ? origin.createTransformedShape(box(line)) : line.getOutline(origin);
          graphics.fill(shape);
          graphics.fill(pen.createStrokedShape(shape));
        });
    graphics.setComposite(AlphaComposite.SrcOver);
  }

  private static Shape box(TextLayout line) {
    float height = line.getAscent() + line.getDescent();
    return new Rectangle2D.Double(
        hidden(line), -line.getAscent(), line.getVisibleAdvance(), height);
  }

  private void eachLine(double alignment, BiConsumer<TextLayout, AffineTransform> action) {
    int width = width();
    double top = 0;
    for (TextLayout line : lines) {
      double left = alignment * (width - line.getVisibleAdvance()) - hidden(line);
      // Glyphs are drawn from a whole pixel's baseline, and their outlines must meet them.
      double baseline = Math.rint(top + line.getAscent());
      action.accept(line, AffineTransform.getTranslateInstance(left, baseline));
      top += line.getAscent() + line.getDescent();
    }
  }

  /** The space at which a right-to-left line was broken lies at its left. */
  private static double hidden(TextLayout line) {
    return line.isLeftToRight() ? 0 : line.getAdvance() - line.getVisibleAdvance();
  }
}
