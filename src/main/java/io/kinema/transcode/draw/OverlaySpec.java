package io.kinema.transcode.draw;

import io.soabase.recordbuilder.core.RecordBuilder;
import org.jspecify.annotations.Nullable;

/**
 * How an overlay looks, and where it is.
 *
 * @param text null for an image
 * @param corner the pixel of its top left corner, which overrules the anchor
 * @param height of a line or of the image, as a fraction of the picture's; 0 is the default
 * @param color 0xRRGGBB
 */
@RecordBuilder
public record OverlaySpec(
    @Nullable String text,
    Anchor anchor,
    @Nullable Corner corner,
    double height,
    int color,
    double opacity)
    implements OverlaySpecBuilder.With {
  public record Corner(int x, int y) {}

  public static final OverlaySpec IMAGE =
      new OverlaySpec(null, Anchor.ofKeypad(3), null, 0, 0xffffff, 1);

  public static OverlaySpec ofText(String text) {
    return IMAGE.withText(text).withAnchor(Anchor.ofKeypad(2));
  }
}
