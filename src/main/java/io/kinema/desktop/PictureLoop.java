package io.kinema.desktop;

import static java.util.Objects.requireNonNull;

import io.kinema.frame.VideoFrame;
import io.kinema.internal.Closing;
import io.kinema.track.VideoReader;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Shows each frame when the clock reaches it, drops those that are late, and notices the end. It
 * runs without video too.
 */
final class PictureLoop {
  private static final long POLL = 10_000_000;

  /** A slow machine still shows a frame this often. */
  private static final long LONGEST_FREEZE = 250_000_000;

  /** Further behind than this, seeking is quicker than dropping frames. */
  private static final long MOST_LAG = 2_000_000_000;

  final AtomicLong dropped = new AtomicLong();
  volatile boolean ended;
  private final @Nullable VideoReader reader;
  private final Transport transport;
  private final long length;
  private final Consumer<VideoFrame> show;
  private final Runnable onEnd;
  private @Nullable VideoFrame next;
  private long shownTime;
  private long shownEnd;
  private long shownAt;

  /**
   * {@code length} counts only where there is neither a picture nor a sound device to say when the
   * media ends.
   */
  PictureLoop(
      @Nullable VideoReader reader,
      Transport transport,
      long length,
      Consumer<VideoFrame> show,
      Runnable onEnd) {
    this.reader = reader;
    this.transport = transport;
    this.length = length;
    this.show = show;
    this.onEnd = onEnd;
  }

  void run() throws InterruptedException {
    try {
      while (!transport.isClosed()) {
        turn();
      }
    } finally {
      Closing.all(next);
    }
  }

  private void turn() throws InterruptedException {
    long target = transport.takeSeek();
    int step = target < 0 ? transport.takeStep() : 0;
    if (target >= 0 || step < 0) {
      jump(target >= 0 ? target : Math.max(0, shownTime - 1));
    } else if (step > 0 && next != null) {
      advance(true);
    } else if (!transport.isPlaying()) {
      transport.awaitChange(5 * POLL);
    } else {
      follow(transport.position());
    }
    if (step != 0 && reader != null) {
      transport.settleAt(shownTime);
    }
  }

  private void follow(long now) throws InterruptedException {
    VideoFrame due = next;
    if (due == null && now >= Math.max(shownEnd, length) && transport.hasSoundEnded()) {
      if (transport.loop) {
        transport.seek(0);
      } else {
        end();
      }
    } else if (due == null) {
      transport.awaitChange(POLL);
    } else if (now < due.time().toNanos()) {
      long early = (long) ((due.time().toNanos() - now) / transport.speed());
      transport.awaitChange(Math.min(POLL, early + 1));
    } else {
      long lag = now - due.time().plus(due.duration()).toNanos();
      if (lag > MOST_LAG) {
        jump(now);
      } else {
        advance(lag < 0 || System.nanoTime() - shownAt > LONGEST_FREEZE);
      }
    }
  }

  private void end() {
    transport.setPlaying(false);
    ended = true;
    onEnd.run();
  }

  private void jump(long time) {
    if (reader != null) {
      Closing.all(next);
      next = reader.frameAt(Duration.ofNanos(time));
      advance(true);
    }
  }

  private void advance(boolean inTime) {
    try (VideoFrame frame = requireNonNull(next)) {
      if (inTime) {
        present(frame);
      }
      next = requireNonNull(reader).read().orElse(null);
      // The last frame stays on screen, so it is never dropped.
      if (!inTime && next == null) {
        present(frame);
      } else if (!inTime) {
        dropped.incrementAndGet();
      }
    }
  }

  private void present(VideoFrame frame) {
    shownTime = Math.max(0, frame.time().toNanos());
    shownEnd = shownTime + frame.duration().toNanos();
    shownAt = System.nanoTime();
    show.accept(frame);
  }
}
