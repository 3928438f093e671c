package io.kinema.desktop;

import io.kinema.internal.Times;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.event.MouseAdapter;
import java.awt.event.MouseEvent;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiConsumer;
import javax.swing.JComponent;

/** A play button, the position and a bar to click or drag. */
final class SeekBar extends JComponent {
  private static final long serialVersionUID = 1;
  private static final int LEFT = 40;
  private static final int LABEL_MARGIN = 14;

  /** Room for most labels, so that the bar seldom changes its length. */
  private static final int LEAST_RIGHT = 190;

  private final transient Player player;

  /** {@code hover} gets the pointer's x and the time there, or no time when it leaves the bar. */
  SeekBar(Player player, BiConsumer<Integer, Optional<Duration>> hover) {
    this.player = player;
    setPreferredSize(new Dimension(420, 36));
    setFont(new Font(Font.DIALOG, Font.PLAIN, 12));
    MouseAdapter mouse =
        new MouseAdapter() {
          @Override
          public void mousePressed(MouseEvent event) {
            if (event.getX() < LEFT) {
              PlayerWindow.toggle(player);
            } else {
              mouseDragged(event);
            }
          }

          @Override
          public void mouseDragged(MouseEvent event) {
            timeAt(event.getX()).ifPresent(player::seek);
            mouseMoved(event);
          }

          @Override
          public void mouseMoved(MouseEvent event) {
            hover.accept(event.getX(), timeAt(event.getX()));
          }

          @Override
          public void mouseExited(MouseEvent event) {
            hover.accept(0, Optional.empty());
          }
        };
    addMouseListener(mouse);
    addMouseMotionListener(mouse);
  }

  private Optional<Duration> timeAt(int x) {
    double fraction = (double) (x - LEFT) / barWidth();
    Optional<Duration> whole =
        fraction >= 0 && fraction <= 1 ? player.duration() : Optional.empty();
    return whole.map(length -> Times.fraction(length, fraction));
  }

  static String clock(Duration time) {
    return Times.clock(time).replaceFirst("^00:", "").replaceFirst("\\.\\d+$", "");
  }

  @Override
  protected void paintComponent(Graphics graphics) {
    ((Graphics2D) graphics)
        .setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    int width = barWidth();
    double position = Times.seconds(player.position());
    int done =
        player.duration().map(length -> (int) (width * position / Times.seconds(length))).orElse(0);
    graphics.setColor(new Color(0x202020));
    graphics.fillRect(0, 0, getWidth(), getHeight());
    graphics.setColor(Color.GRAY);
    graphics.fillRect(LEFT, 16, width, 4);
    graphics.setColor(new Color(0x2f7ed8));
    graphics.fillRect(LEFT, 16, done, 4);
    graphics.fillOval(LEFT + done - 6, 12, 12, 12);
    graphics.setColor(Color.WHITE);
    if (player.isPlaying()) {
      graphics.fillRect(13, 11, 4, 14);
      graphics.fillRect(21, 11, 4, 14);
    } else {
      graphics.fillPolygon(new int[] {13, 13, 26}, new int[] {10, 26, 18}, 3);
    }
    graphics.setFont(getFont());
    graphics.drawString(label(), LEFT + width + LABEL_MARGIN, 22);
  }

  /** The bar gets what the label leaves. */
  private int barWidth() {
    int needed =
        2 * LABEL_MARGIN + getFontMetrics(getFont()).stringWidth(label().replaceAll("\\d", "0"));
    return Math.max(1, getWidth() - LEFT - Math.max(LEAST_RIGHT, needed));
  }

  private String label() {
    return clock(player.position())
        + player.duration().map(length -> " / " + clock(length)).orElse("")
        + (player.speed() == 1 ? "" : "  " + player.speed() + "x")
        + (player.volume() == 1 ? "" : "  " + Math.round(100 * player.volume()) + "%")
        + (player.isLooping() ? "  loop" : "");
  }
}
