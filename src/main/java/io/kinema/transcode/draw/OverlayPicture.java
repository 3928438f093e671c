package io.kinema.transcode.draw;

import io.kinema.core.Loss;
import io.kinema.core.Size;
import io.kinema.internal.UnfitSettingException;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import java.time.Duration;
import java.util.List;

/** Draws an overlay for a video of some size. */
public final class OverlayPicture {
  /** Fractions of the video's shorter side. */
  private static final double MARGIN = 1 / 30.0;

  private static final double LINE = 1 / 14.0;

  /** In pixels; nobody reads less. */
  private static final double LOWEST_LINE = 10;

  private OverlayPicture() {}

  /** The caller closes the sprite. {@code image} counts only for an overlay without text. */
  public static Sprite draw(OverlaySpec overlay, InputSpec image, Size video, Damage losses) {
    String text = overlay.text();
    if (text != null) {
      OverlaySpec.Corner corner = overlay.corner();
      Size room =
          corner != null
              ? Size.of(video.width() - corner.x(), video.height() - corner.y())
              : Size.of(video.width() - 2 * margin(video), video.height() - 2 * margin(video));
      return placed(words(text, overlay, video, room, losses), overlay, video);
    }
    try (VideoTrack track = VideoTrack.open(image, ShownSize.NONE);
        NativeFrame first = track.frameAt(Duration.ZERO)) {
      if (!track.stream.isCoverArt() && !track.isAtEnd()) {
        losses.note(
            Loss.Reason.DURATION,
            "Only the first picture of %s is overlaid; overlayVideo() or --overlay-video plays it"
                .formatted(image.name()));
      }
      return draw(overlay, first, video);
    }
  }

  /** Sizes and places a picture, which stays the caller's. The caller closes the sprite. */
  public static Sprite draw(OverlaySpec overlay, NativeFrame picture, Size video) {
    Size own = picture.params().displaySize();
    double factor = overlay.height() > 0 ? overlay.height() * video.height() / own.height() : 1;
    Size size = scaled(own, factor, factor).fitInside(video);
    NativeFrame sized = PictureCorrection.toRgb(size, Pixels.RGBA).apply(picture);
    return placed(new Sprite(sized, 0, 0), overlay, video);
  }

  static Size scaled(Size size, double scaleX, double scaleY) {
    int width = (int) Math.max(1, Math.round(size.width() * scaleX));
    return Size.of(width, (int) Math.max(1, Math.round(size.height() * scaleY)));
  }

  private static int margin(Size video) {
    return (int) Math.round(MARGIN * Math.min(video.width(), video.height()));
  }

  /** Consumes a sprite, and returns it with the overlay's place and opacity. */
  private static Sprite placed(Sprite drawn, OverlaySpec overlay, Size video) {
    OverlaySpec.Corner corner = overlay.corner();
    int margin = margin(video);
    try (drawn) {
      // Text has a clear rim around it, which does not count.
      int spareWidth = video.width() - (drawn.picture().params().width() + 2 * drawn.x());
      int spareHeight = video.height() - (drawn.picture().params().height() + 2 * drawn.y());
      int x = corner != null ? corner.x() : place(overlay.anchor().x(), spareWidth, margin);
      int y = corner != null ? corner.y() : place(overlay.anchor().y(), spareHeight, margin);
      String fade = "format=rgba,colorchannelmixer=aa=" + overlay.opacity();
      NativeFrame picture =
          overlay.opacity() == 1 ? drawn.picture().retain() : Graph.apply(fade, drawn.picture());
      return new Sprite(picture, drawn.x() + x, drawn.y() + y);
    }
  }

  private static int place(double fraction, int spare, int margin) {
    int kept = Math.max(0, Math.min(margin, spare / 2));
    return kept + (int) Math.round(fraction * (spare - 2 * kept));
  }

  /** Text that is too long for its room is set smaller, rather than cut off. */
  private static Sprite words(
      String text, OverlaySpec overlay, Size video, Size room, Damage losses) {
    Typesetter typesetter = new Typesetter(losses);
    double line =
        overlay.height() > 0
            ? overlay.height() * video.height()
            : Math.max(LOWEST_LINE, LINE * Math.min(video.width(), video.height()));
    TextStyle coloured = TextStyle.PLAIN.withColor(0xff000000 | overlay.color());
    for (; ; line *= 0.85) {
      TextStyle style = coloured.withLineHeight(line).withOutline(line / 16);
      TextBlock block = typesetter.set(List.of(new TextRun(text, style)), room.width());
      if (block.height() <= room.height()) {
        return block.draw(overlay.corner() != null ? 0 : overlay.anchor().x(), video);
      }
      if (line < LOWEST_LINE / 2) {
        throw new UnfitSettingException(
            "A text of " + text.length() + " characters does not fit into " + room + " pixels");
      }
    }
  }
}
