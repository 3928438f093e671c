package io.kinema.transcode.draw;

import io.kinema.core.Size;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Optional;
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

  public Optional<String> whyOutside(Size picture) {
    return corner != null && (corner.x >= picture.width() || corner.y >= picture.height())
        ? Optional.of(
            "%s,%s is outside its picture, which is %s as shown"
                .formatted(corner.x, corner.y, picture))
        : Optional.empty();
  }
}
