package io.kinema.desktop;

import io.kinema.internal.Closing;
import io.kinema.internal.Escape;
import io.kinema.io.Input;
import java.awt.BorderLayout;
import java.awt.GraphicsDevice;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import javax.swing.JComponent;
import javax.swing.JFrame;
import javax.swing.JLayeredPane;
import javax.swing.JRootPane;
import javax.swing.KeyStroke;
import javax.swing.SwingUtilities;
import javax.swing.Timer;

/**
 * A window with a video view, a seek bar and the usual keys. Closing it closes its player. Runs on
 * Swing's thread.
 */
final class PlayerWindow {
  private static final Duration JUMP = Duration.ofSeconds(5);

  private PlayerWindow() {}

  static void open(Player player, Input input) {
    JFrame window = new JFrame(Escape.line(player.info().name()));
    VideoView view = new VideoView(player);
    HoverPreview preview = new HoverPreview(input);
    SeekBar bar = new SeekBar(player, (x, time) -> preview.showAt(x, view.getHeight(), time));
    window.add(view, BorderLayout.CENTER);
    window.add(bar, BorderLayout.SOUTH);
    window.getLayeredPane().add(preview, JLayeredPane.POPUP_LAYER);
    bindKeys(player, window);
    Timer clock = new Timer(100, event -> bar.repaint());
    window.addWindowListener(
        new WindowAdapter() {
          @Override
          public void windowClosed(WindowEvent event) {
            if (clock.isRunning()) {
              Closing.all(clock::stop, player, preview);
            }
          }
        });
    player.onError(failure -> SwingUtilities.invokeLater(window::dispose));
    clock.start();
    Windows.display(window);
    player.play();
  }

  private static void bindKeys(Player player, JFrame window) {
    JRootPane root = window.getRootPane();
    bind(root, "SPACE", () -> toggle(player));
    bind(root, "RIGHT", () -> player.seek(player.position().plus(JUMP)));
    bind(
        root,
        "LEFT",
        () -> player.seek(Collections.max(List.of(Duration.ZERO, player.position().minus(JUMP)))));
    bind(root, "HOME", () -> player.seek(Duration.ZERO));
    bind(root, "PERIOD", () -> player.step(1));
    bind(root, "COMMA", () -> player.step(-1));
    bind(root, "UP", () -> player.setVolume(Math.min(1, player.volume() + 0.1)));
    bind(root, "DOWN", () -> player.setVolume(Math.max(0, player.volume() - 0.1)));
    bind(root, "M", () -> player.setVolume(player.volume() == 0 ? 1 : 0));
    bind(root, "CLOSE_BRACKET", () -> player.setSpeed(Math.min(4, player.speed() + 0.25)));
    bind(root, "OPEN_BRACKET", () -> player.setSpeed(Math.max(0.25, player.speed() - 0.25)));
    bind(root, "L", () -> player.setLoop(!player.isLooping()));
    bind(root, "F", () -> toggleFullScreen(window));
    bind(root, "Q", window::dispose);
    bind(root, "ESCAPE", window::dispose);
  }

  private static void bind(JRootPane root, String key, Runnable action) {
    KeyStroke stroke = KeyStroke.getKeyStroke(key);
    root.registerKeyboardAction(event -> action.run(), stroke, JComponent.WHEN_IN_FOCUSED_WINDOW);
  }

  private static void toggleFullScreen(JFrame window) {
    GraphicsDevice screen = window.getGraphicsConfiguration().getDevice();
    screen.setFullScreenWindow(screen.getFullScreenWindow() == null ? window : null);
  }

  static void toggle(Player player) {
    if (player.isPlaying()) {
      player.pause();
    } else {
      player.play();
    }
  }
}
