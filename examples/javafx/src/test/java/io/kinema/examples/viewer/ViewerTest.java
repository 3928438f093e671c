package io.kinema.examples.viewer;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.track.VideoReader;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javafx.application.Platform;
import javafx.scene.Node;
import javafx.scene.Scene;
import javafx.scene.image.Image;
import javafx.stage.Stage;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Needs a display, such as {@code xvfb-run} gives. */
class ViewerTest {
  @TempDir Path dir;

  private static <R> R onFx(Supplier<R> action) {
    return CompletableFuture.supplyAsync(action, Platform::runLater).join();
  }

  private static void await(BooleanSupplier condition) throws InterruptedException {
    for (int tries = 0; !onFx(condition::getAsBoolean); tries++) {
      assertThat(tries).isLessThan(600);
      Thread.sleep(50);
    }
  }

  /** The clip's red rises by 60 each second. */
  private static int second(int rgb) {
    return Math.round((rgb >> 16 & 0xff) / 60f);
  }

  private static int second(Node node) {
    Image shown = node.snapshot(null, null);
    return second(
        shown.getPixelReader().getArgb((int) shown.getWidth() / 2, (int) shown.getHeight() / 2));
  }

  @Test
  void showsSeeksAndExports() throws InterruptedException, IOException {
    Path clip = dir.resolve("clip.mp4");
    Path trimmed = dir.resolve("trimmed.mp4");
    Media.ffmpeg(
            "-f",
            "lavfi",
            "-i",
            "color=s=640x360:r=5:d=4,format=gbrp,geq=r=60*floor(T):g=X/3:b=Y/2",
            "-pix_fmt",
            "yuv420p",
            "-c:v",
            "h264",
            clip.toString())
        .run();
    Platform.startup(() -> {});
    try (Viewer viewer = onFx(() -> new Viewer(clip, () -> Optional.of(trimmed)))) {
      Platform.runLater(
          () -> {
            Stage window = new Stage();
            window.setScene(new Scene(viewer.root));
            window.show();
          });
      await(() -> !viewer.export.isDisabled());
      assertThat(
              onFx(() -> viewer.filmstrip.getChildren().stream().map(ViewerTest::second).toList()))
          .containsExactly(0, 0, 1, 1, 2, 2, 3, 3);

      Platform.runLater(
          () -> {
            viewer.position.setValue(1000);
            viewer.markStart.fire();
            viewer.position.setValue(3000);
            viewer.markEnd.fire();
            viewer.export.fire();
          });
      await(() -> second(viewer.picture) == 3 && viewer.status.getText().startsWith("Saved"));
      try (VideoReader video = Media.video(trimmed)) {
        assertThat(video.stream().map(frame -> second(frame.toImage().getRGB(320, 180))).toList())
            .isEqualTo(List.of(1, 1, 1, 1, 1, 2, 2, 2, 2, 2));
      }
      save(onFx(() -> viewer.root.snapshot(null, null)));
    }
  }

  private static void save(Image window) throws IOException {
    BufferedImage copy =
        new BufferedImage(
            (int) window.getWidth(), (int) window.getHeight(), BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < copy.getHeight(); y++) {
      for (int x = 0; x < copy.getWidth(); x++) {
        copy.setRGB(x, y, window.getPixelReader().getArgb(x, y));
      }
    }
    ImageIO.write(copy, "png", Path.of("target/window.png").toFile());
  }
}
