package io.kinema.transcode.edit;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.transcode.draw.Sprite;
import io.kinema.transcode.step.OverlayLayer;
import io.kinema.transcode.step.Painter;
import io.kinema.transcode.timing.Span;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Adds bars to the picture until it has a shape.
 *
 * @param color of the bars, as 0xRRGGBB; null fills them with a blurred enlargement of the picture
 */
public record Padding(Rational shape, @Nullable Integer color) implements EditSpec.OfPicture {
  private static final int LONGEST_SIDE = 16384;

  /** Blurring is cheap at this size, and looks the same whatever size the video has. */
  private static final Size BLURRED_AT = Size.of(96, 96);

  @Override
  public String noun() {
    return "padding";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.RESHAPES, EditTrait.DRAWS);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    Size picture = clip.picture();
    Size padded = after(picture);
    if (!padded.equals(picture) && Math.min(picture.width(), picture.height()) < 2) {
      return Optional.of("its picture of " + picture + " has a side of one pixel");
    }
    return Math.max(padded.width(), padded.height()) > LONGEST_SIDE
        ? Optional.of(
            "its picture of %s would become %s, and no side may exceed %s"
                .formatted(picture, padded, LONGEST_SIDE))
        : Optional.empty();
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    Size picture = planned.clip().picture();
    Size canvas = after(picture);
    if (canvas.equals(picture)) {
      return;
    }
    Size kept = even(picture);
    int x = (canvas.width() - kept.width()) / 4 * 2;
    int y = (canvas.height() - kept.height()) / 4 * 2;
    String crop = "crop=%s:%s:0:0,".formatted(kept.width(), kept.height());
    if (color == null) {
      video.reshape(frame -> crop + overBlur(kept, canvas, x, y, frame.params()));
      return;
    }
    video.reshape(
        frame -> crop + "pad=%s:%s:%s:%s".formatted(canvas.width(), canvas.height(), x, y));
    // The pad filter writes its colour as a code value, which would look different in HDR.
    if (color != 0 && canvas.width() > kept.width()) {
      paint(video, 0, 0, x, canvas.height());
      paint(video, x + kept.width(), 0, canvas.width(), canvas.height());
    } else if (color != 0) {
      paint(video, 0, 0, canvas.width(), y);
      paint(video, 0, y + kept.height(), canvas.width(), canvas.height());
    }
  }

  private void paint(VideoChain video, int left, int top, int right, int bottom) {
    if (right > left && bottom > top) {
      Size size = Size.of(right - left, bottom - top);
      NativeFrame bar = Pictures.filled(size, Pixels.RGBA, 0xff000000 | requireNonNull(color));
      video.add(new Painter(new OverlayLayer(new Sprite(bar, left, top), Span.ALL)));
    }
  }

  /** Returns filters that put the picture at {@code x} and {@code y} between blurred bars. */
  private static String overBlur(Size picture, Size canvas, int x, int y, FrameParameters video) {
    String back = "split[sharp][back];[back]" + blur(picture, canvas);
    if (!video.hasAlpha()) {
      return back
          + "[blurred];[blurred][sharp]overlay=%s:%s:format=%s"
              .formatted(x, y, Painter.overlayFormat(video));
    }
    // Under a transparent picture the enlargement would show, so the bars are stacked beside it.
    String bars =
        x > 0
            ? "[a]crop=%s:ih:0:0[first];[b]crop=iw-%s:ih:iw-ow:0[last];[first][sharp][last]hstack=3"
                .formatted(x, x + picture.width())
            : "[a]crop=iw:%s:0:0[first];[b]crop=iw:ih-%s:0:ih-oh[last];[first][sharp][last]vstack=3"
                .formatted(y, y + picture.height());
    // A stack has no duration or colour tags; the blend gives it those of the enlargement.
    return "%s,format=%s,split=3[tags][a][b];%s[stack];[tags][stack]blend=all_opacity=0"
        .formatted(back, video.formatName(), bars);
  }

  /** Returns filters that fill the canvas with the middle of the picture, blurred while small. */
  private static String blur(Size picture, Size canvas) {
    Size middle = even(canvas.fitInside(picture));
    Size small = even(middle.fitInside(BLURRED_AT));
    return "crop=%s:%s,".formatted(middle.width(), middle.height())
        + "scale=%s:%s,gblur=sigma=3,".formatted(small.width(), small.height())
        + "scale=%s:%s:flags=bilinear,setsar=1".formatted(canvas.width(), canvas.height());
  }

  /** A picture that is within two pixels of the shape stays as it is. */
  @Override
  public Size after(Size picture) {
    Size kept = even(picture);
    int width = PictureCorrection.even(Math.min(1 << 30, kept.height() * shape.toDouble() + 1));
    int height = PictureCorrection.even(Math.min(1 << 30, kept.width() / shape.toDouble() + 1));
    if (Math.abs(width - kept.width()) <= 2 || Math.abs(height - kept.height()) <= 2) {
      return picture;
    }
    return Size.of(Math.max(width, kept.width()), Math.max(height, kept.height()));
  }

  /** Colour is often stored for pairs of pixels, and a bar cannot start within a pair. */
  private static Size even(Size size) {
    return Size.of(Math.max(2, size.width() & ~1), Math.max(2, size.height() & ~1));
  }
}
