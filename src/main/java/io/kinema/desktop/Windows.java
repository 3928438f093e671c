package io.kinema.desktop;

import io.kinema.core.MediaException;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.thumbnail.Thumbnail;
import java.awt.GraphicsEnvironment;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import javax.swing.JFrame;
import javax.swing.SwingUtilities;
import javax.swing.WindowConstants;

/**
 * Puts a picture or a clip on the screen, for JShell and quick tools. Each call opens a window and
 * returns. Safe from any thread.
 */
public final class Windows {
  private Windows() {}

  /** Plays a file, or shows it if it is a picture; see {@link #show(Input)}. */
  public static Player show(String file) {
    return show(Input.of(file));
  }

  /** Plays a file, or shows it if it is a picture; see {@link #show(Input)}. */
  public static Player show(Path file) {
    return show(Input.of(file));
  }

  /**
   * Plays an input in a window with a seek bar, and returns its player. Closing the window closes
   * the player. Keys: space, arrows, Home, {@code , .} (step), {@code [ ]} (speed), M (mute), L
   * (loop), F (full screen), Q.
   *
   * @throws UnsupportedMediaException if there is no display
   * @throws MediaException if the input cannot be opened; see {@link Player#open(Input)}
   */
  public static Player show(Input input) {
    requireDisplay();
    Player player = Player.open(input);
    SwingUtilities.invokeLater(() -> PlayerWindow.open(player, input));
    return player;
  }

  /**
   * Makes a thumbnail and shows it.
   *
   * @throws UnsupportedMediaException if there is no display
   * @throws MediaException if the input fails; see {@link Thumbnail#asBytes}
   */
  public static void show(Thumbnail job) {
    show(job.asImage());
  }

  /**
   * Shows a copy of a frame, which the caller still owns.
   *
   * @throws UnsupportedMediaException if there is no display
   */
  public static void show(VideoFrame frame) {
    show(frame.toImage());
  }

  /**
   * Shows an image.
   *
   * @throws UnsupportedMediaException if there is no display
   */
  public static void show(BufferedImage image) {
    requireDisplay();
    Size size = Size.of(image.getWidth(), image.getHeight());
    SwingUtilities.invokeLater(
        () -> {
          JFrame window = new JFrame(size.toString());
          window.add(new VideoView(image));
          display(window);
        });
  }

  static void display(JFrame window) {
    window.setDefaultCloseOperation(WindowConstants.DISPOSE_ON_CLOSE);
    window.pack();
    window.setLocationByPlatform(true);
    window.setVisible(true);
  }

  private static void requireDisplay() {
    if (GraphicsEnvironment.isHeadless()) {
      throw new UnsupportedMediaException(
          "Cannot open a window: there is no display, or this JDK is a headless one");
    }
  }
}
