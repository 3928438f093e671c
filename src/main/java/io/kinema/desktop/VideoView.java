package io.kinema.desktop;

import io.kinema.codec.VideoInfo;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.frame.VideoFrame;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import javax.swing.JComponent;
import org.jspecify.annotations.Nullable;

/**
 * A Swing component that shows a player's frames, scaled to fit, on black. The caller still closes
 * the player.
 */
public final class VideoView extends JComponent {
  private static final long serialVersionUID = 1;

  private transient volatile @Nullable BufferedImage image;

  /** Creates a view whose preferred size is the video's, inside 1280 by 720. */
  public VideoView(Player player) {
    this(videoSize(player.info()));
    player.onFrame(this::accept);
  }

  /** Shows one picture. */
  VideoView(BufferedImage still) {
    this(Size.of(still.getWidth(), still.getHeight()));
    image = still;
  }

  private VideoView(Size natural) {
    Size size = natural.fitInside(Size.of(1280, 720));
    setPreferredSize(new Dimension(size.width(), size.height()));
    setOpaque(true);
  }

  private static Size videoSize(MediaInfo info) {
    return info.video()
        .or(() -> info.coverArt().flatMap(StreamInfo::video))
        .map(VideoInfo::displaySize)
        .orElse(Size.of(480, 120));
  }

  /** Converts on the player's thread, so that painting only copies. */
  private void accept(VideoFrame frame) {
    boolean small =
        getWidth() > 0 && getHeight() > 0 && frame.displaySize().width() > 3 * getWidth();
    image = small ? scaled(frame, Size.of(2 * getWidth(), 2 * getHeight())) : frame.toImage();
    repaint();
  }

  @Override
  protected void paintComponent(Graphics graphics) {
    paintFitted(graphics, image, getWidth(), getHeight());
  }

  static BufferedImage scaled(VideoFrame frame, Size box) {
    Size size = frame.displaySize().fitInside(box);
    return frame.toImage(
        new BufferedImage(size.width(), size.height(), BufferedImage.TYPE_3BYTE_BGR));
  }

  static void paintFitted(
      Graphics graphics, @Nullable BufferedImage picture, int width, int height) {
    graphics.setColor(Color.BLACK);
    graphics.fillRect(0, 0, width, height);
    if (picture != null) {
      double factor =
          Math.min((double) width / picture.getWidth(), (double) height / picture.getHeight());
      int across = (int) Math.round(picture.getWidth() * factor);
      int down = (int) Math.round(picture.getHeight() * factor);
      ((Graphics2D) graphics)
          .setRenderingHint(
              RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
      graphics.drawImage(picture, (width - across) / 2, (height - down) / 2, across, down, null);
    }
  }
}
