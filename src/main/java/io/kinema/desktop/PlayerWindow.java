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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    JRootPane root = window.getRootPane();
    for (Map.Entry<String, Runnable> key : keys(player, window).entrySet()) {
      KeyStroke stroke = KeyStroke.getKeyStroke(key.getKey());
      root.registerKeyboardAction(
          event -> key.getValue().run(), stroke, JComponent.WHEN_IN_FOCUSED_WINDOW);
    }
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

  private static Map<String, Runnable> keys(Player player, JFrame window) {
    Map<String, Runnable> keys = new HashMap<>();
    keys.put("SPACE", () -> toggle(player));
    keys.put("RIGHT", () -> player.seek(player.position().plus(JUMP)));
    keys.put(
        "LEFT",
        () -> player.seek(Collections.max(List.of(Duration.ZERO, player.position().minus(JUMP)))));
    keys.put("HOME", () -> player.seek(Duration.ZERO));
    keys.put("PERIOD", () -> player.step(1));
    keys.put("COMMA", () -> player.step(-1));
    keys.put("UP", () -> player.setVolume(Math.min(1, player.volume() + 0.1)));
    keys.put("DOWN", () -> player.setVolume(Math.max(0, player.volume() - 0.1)));
    keys.put("M", () -> player.setVolume(player.volume() == 0 ? 1 : 0));
    keys.put("CLOSE_BRACKET", () -> player.setSpeed(Math.min(4, player.speed() + 0.25)));
    keys.put("OPEN_BRACKET", () -> player.setSpeed(Math.max(0.25, player.speed() - 0.25)));
    keys.put("L", () -> player.setLoop(!player.isLooping()));
    keys.put("F", () -> toggleFullScreen(window));
    keys.put("Q", window::dispose);
    keys.put("ESCAPE", window::dispose);
    return keys;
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
