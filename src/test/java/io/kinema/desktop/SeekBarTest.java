package io.kinema.desktop;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.io.Input;
import io.kinema.testing.Clips;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SeekBarTest {
  @Test
  void theLongestLabelFitsASmallWindow(@TempDir Path dir) {
    try (Player player =
        Player.open(Input.of(Clips.numbered(dir.resolve("a.mp4"), 10, "1/400", "")))) {
      player.setSpeed(1.25);
      player.setVolume(0.9);
      player.setLoop(true);
      SeekBar bar = new SeekBar(player, (x, time) -> {});
      bar.setSize(480, 36);
      BufferedImage image = new BufferedImage(480, 36, BufferedImage.TYPE_INT_RGB);
      bar.paintComponent(image.createGraphics());
      int lastInk =
          IntStream.range(0, 480)
              .filter(x -> IntStream.range(0, 36).anyMatch(y -> (image.getRGB(x, y) & 0xff) > 128))
              .max()
              .orElseThrow();
      assertThat(lastInk).isBetween(455, 470);
    }
  }
}
