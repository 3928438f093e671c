package io.kinema.desktop;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaException;
import io.kinema.core.Size;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Daemons;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.track.VideoReader;
import java.awt.Color;
import java.awt.Graphics;
import java.awt.image.BufferedImage;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import javax.swing.JComponent;
import org.jspecify.annotations.Nullable;

/**
 * The small picture above the seek bar. It has a reader and a thread of its own, and decodes only
 * the latest request.
 */
final class HoverPreview extends JComponent implements AutoCloseable {
  private static final long serialVersionUID = 1;
  private static final Size BOX = Size.of(192, 108);

  private final transient Input input;
  private final transient ExecutorService decoding =
      Executors.newSingleThreadExecutor(work -> Daemons.create("kinema-hover", work));
  private final AtomicReference<@Nullable Duration> wanted = new AtomicReference<>();
  private transient @Nullable VideoReader reader;
  private transient volatile @Nullable BufferedImage image;
  private String caption = "";

  HoverPreview(Input input) {
    this.input = input;
    setSize(BOX.width(), BOX.height() + 18);
    setVisible(false);
  }

  void showAt(int x, int bottom, Optional<Duration> time) {
    setVisible(time.isPresent());
    int left = Math.min(getParent().getWidth() - getWidth(), x - getWidth() / 2);
    setLocation(Math.max(0, left), bottom - getHeight());
    caption = time.map(SeekBar::clock).orElse("");
    if (time.isPresent() && wanted.getAndSet(time.get()) == null && !decoding.isShutdown()) {
      decoding.execute(this::decode);
    }
    repaint();
  }

  private void decode() {
    Duration time = wanted.getAndSet(null);
    try {
      if (reader == null) {
        reader = VideoReader.open(IoAccess.input(IoAccess.spec(input).withSkims(true)));
      }
      try (VideoFrame frame = reader.keyFrameAt(requireNonNull(time))) {
        image = VideoView.scaled(frame, BOX);
      }
    } catch (MediaException noPicture) {
      image = null;
    }
    repaint();
  }

  @Override
  protected void paintComponent(Graphics graphics) {
    graphics.setColor(Color.BLACK);
    graphics.fillRect(0, 0, getWidth(), getHeight());
    VideoView.paintFitted(graphics, image, BOX.width(), BOX.height());
    graphics.setColor(Color.WHITE);
    graphics.drawRect(0, 0, getWidth() - 1, getHeight() - 1);
    int left = (getWidth() - graphics.getFontMetrics().stringWidth(caption)) / 2;
    graphics.drawString(caption, left, getHeight() - 5);
  }

  @Override
  public void close() {
    decoding.execute(() -> Optional.ofNullable(reader).ifPresent(VideoReader::close));
    decoding.shutdown();
  }
}
