package io.kinema.examples.viewer;

import io.kinema.core.Size;
import io.kinema.track.VideoReader;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import javafx.application.Platform;
import javafx.scene.image.ImageView;
import javafx.scene.image.PixelBuffer;
import javafx.scene.image.PixelFormat;
import javafx.scene.image.WritableImage;

/** Shows frames in an image view, from two buffers that are allocated once. */
final class Screen {
  private final Size size;
  private final ByteBuffer decoded;
  private final PixelBuffer<ByteBuffer> shown;

  Screen(Size size, ImageView view) {
    this.size = size;
    decoded = ByteBuffer.allocateDirect(4 * size.width() * size.height());
    shown =
        new PixelBuffer<>(
            size.width(),
            size.height(),
            ByteBuffer.allocateDirect(decoded.capacity()),
            PixelFormat.getByteBgraPreInstance());
    Platform.runLater(() -> view.setImage(new WritableImage(shown)));
  }

  /** Decodes on the calling thread, and waits until JavaFX has taken the picture. */
  void show(VideoReader video, Duration time) {
    video.seek(time);
    if (video.pixels(size).readBgra(decoded)) {
      // A pixel buffer may be changed only on JavaFX's thread.
      CompletableFuture.runAsync(
              () ->
                  shown.updateBuffer(
                      pixels -> {
                        pixels.getBuffer().put(0, decoded, 0, decoded.capacity());
                        return null;
                      }),
              Platform::runLater)
          .join();
    }
  }
}
