package io.kinema.transcode;

import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.TimeRange;
import io.kinema.internal.Settings;
import io.kinema.internal.io.InputSpec;
import io.kinema.transcode.draw.Anchor;
import io.kinema.transcode.draw.OverlaySpec;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.timing.Span;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Text, an image or a video over the picture, from {@link Edit#text}, {@link Edit#overlay(Input)}
 * or {@link Edit#overlayVideo}. Immutable and safe to share: each setting returns a changed copy.
 *
 * <pre>{@code
 * Edit title = Edit.text("Day 1").at(Overlay.Position.CENTER).during(TimeRange.ofSeconds(0, 3));
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Overlay extends Edit {
  /** A place in the picture. Those at an edge keep a small margin. */
  public enum Position {
    TOP_LEFT,
    TOP,
    TOP_RIGHT,
    LEFT,
    CENTER,
    RIGHT,
    BOTTOM_LEFT,
    BOTTOM,
    BOTTOM_RIGHT
  }

  private final BiFunction<OverlaySpec, Span, EditSpec> kind;
  private final OverlaySpec look;
  private final Span during;

  Overlay(
      BiFunction<OverlaySpec, Span, EditSpec> kind,
      OverlaySpec look,
      Span during,
      @Nullable InputSpec image) {
    super(kind.apply(look, during), image);
    this.kind = kind;
    this.look = look;
    this.during = during;
  }

  private Overlay with(OverlaySpec changed) {
    return new Overlay(kind, changed, during, input);
  }

  /** Puts it at a side, in a corner or in the middle. */
  public Overlay at(Position position) {
    int place = List.of(Position.values()).indexOf(position);
    Anchor anchor = new Anchor(place % 3 / 2.0, Math.floorDiv(place, 3) / 2.0);
    return with(look.withAnchor(anchor).withCorner(null));
  }

  /**
   * Puts its top left corner at a pixel.
   *
   * @throws IllegalArgumentException if a coordinate is negative
   */
  public Overlay at(int x, int y) {
    requireCorner(x, y);
    return with(look.withCorner(new OverlaySpec.Corner(x, y)));
  }

  /** Shows it only for a time, rather than throughout. */
  public Overlay during(TimeRange range) {
    return new Overlay(kind, look, Span.of(range), input);
  }

  /**
   * Sets the height of the image or video, or of a line of text, as a fraction of the picture's.
   * What would not fit is made smaller.
   *
   * @throws IllegalArgumentException unless the fraction is from 0.01 to 1
   */
  public Overlay height(double fraction) {
    return with(look.withHeight(Settings.requireWithin(fraction, 0.01, 1, "A height")));
  }

  /**
   * Sets the colour of text, as 0xRRGGBB.
   *
   * @throws IllegalArgumentException unless this is text
   */
  public Overlay color(int rgb) {
    Settings.require(look.text() != null, "Only text can be given a colour");
    return with(look.withColor(rgb & 0xffffff));
  }

  /**
   * Lets the picture show through.
   *
   * @throws IllegalArgumentException unless the opacity is from 0, which is invisible, to 1
   */
  public Overlay opacity(double opacity) {
    return with(look.withOpacity(Settings.requireWithin(opacity, 0, 1, "An opacity")));
  }
}
