package io.kinema.transcode.edit;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import io.kinema.transcode.step.Painter;
import org.jspecify.annotations.Nullable;

/**
 * Brings each frame into the viewer's coordinates: progressive, with square pixels, and at the size
 * that the edits were checked against.
 */
final class AsViewed implements Refilter.Chooser {
  private final StreamEdits edits;
  private final Size size;
  private @Nullable PictureCorrection settled;

  AsViewed(StreamEdits edits) {
    this.edits = edits;
    size = edits.steps().get(0).clip().picture();
  }

  @Override
  public String filters(NativeFrame frame) {
    FrameParameters source = frame.params();
    settled = settled != null ? settled : settle(source);
    return settled
        .withSize(PictureCorrection.within(source.displaySize(), size, Rational.ONE))
        .filters(frame);
  }

  private PictureCorrection settle(FrameParameters source) {
    boolean maps = edits.toSrgb() && (source.isHdr() || Colors.isWideGamut(source));
    boolean drawable = edits.has(EditTrait.DRAWS) || Pixels.hasPalette(source.format());
    int format = drawable ? Painter.nearestFormat(source.format(), !maps) : source.format();
    // The fade filter assumes that all YUV has limited range.
    return new PictureCorrection(
        size,
        size,
        Rational.ONE,
        format,
        maps || !Pixels.isYuv(source.format()) ? Colors.BT709 : source.effectiveMatrix(),
        drawable ? Colors.LIMITED : source.effectiveRange(),
        !maps,
        !maps,
        false,
        0);
  }
}
