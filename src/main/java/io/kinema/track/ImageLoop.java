package io.kinema.track;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Size;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Daemons;
import io.kinema.internal.Errors;
import java.awt.image.BufferedImage;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns a reader's frames into images on a thread of its own, so that the next is ready while the
 * caller uses this one.
 */
final class ImageLoop implements Iterator<BufferedImage> {
  private final Supplier<Optional<VideoFrame>> frames;
  private final boolean reuses;

  /** Its thread ends by itself soon after a loop that is left early. */
  private final ThreadPoolExecutor converter =
      new ThreadPoolExecutor(
          0,
          1,
          200,
          TimeUnit.MILLISECONDS,
          new LinkedBlockingQueue<>(),
          work -> Daemons.create("kinema-images", work));

  private final Deque<Future<BufferedImage>> ahead = new ArrayDeque<>();
  private final Deque<BufferedImage> spare = new ArrayDeque<>();
  private @Nullable BufferedImage lent;
  private boolean ended;

  ImageLoop(Supplier<Optional<VideoFrame>> frames, boolean reuses) {
    this.reuses = reuses;
    this.frames = frames;
  }

  @Override
  public boolean hasNext() {
    while (!ended && ahead.size() < 2) {
      Optional<VideoFrame> next = frames.get();
      ended = next.isEmpty();
      BufferedImage old = spare.poll();
      next.ifPresent(frame -> ahead.add(converter.submit(() -> convert(frame, old))));
    }
    if (ended) {
      converter.shutdown();
    }
    return !ahead.isEmpty();
  }

  private static BufferedImage convert(VideoFrame frame, @Nullable BufferedImage old) {
    try (frame) {
      boolean fits =
          old != null
              && Size.of(old.getWidth(), old.getHeight()).equals(frame.displaySize())
              && old.getColorModel().hasAlpha() == frame.pixelFormat().hasAlpha();
      return fits ? frame.toImage(requireNonNull(old)) : frame.toImage();
    }
  }

  @Override
  public BufferedImage next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    if (lent != null && reuses) {
      spare.add(lent);
    }
    try {
      lent = ahead.remove().get();
      return lent;
    } catch (ExecutionException e) {
      throw Errors.unchecked(requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      throw Errors.interrupted("convert a frame", e);
    }
  }
}
