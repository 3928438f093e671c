package io.kinema.transcode.input;

import io.kinema.codec.AudioInfo;
import io.kinema.codec.VideoInfo;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.track.source.MediaSource;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Opens a live source again, with pauses that double. */
final class Reconnection {
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 5000;

  private Reconnection() {}

  /** Returns null once the input's patience has run out. */
  static @Nullable MediaSource open(InputSpec input, MediaInfo before) {
    long deadline = System.nanoTime() + Times.nanos(input.reconnectFor());
    for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(LONGEST_PAUSE_MILLIS, 2 * pause)) {
      long left = deadline - System.nanoTime();
      if (left <= 0) {
        return null;
      }
      try {
        Thread.sleep(Math.min(pause, left / 1_000_000));
        MediaSource opened = MediaSource.asStored(input.withReconnectFor(Duration.ZERO));
        if (codecs(opened.info()).equals(codecs(before))) {
          return opened;
        }
        opened.close();
      } catch (MediaIOException | MediaTimeoutException | InvalidMediaException stillAway) {
        // The next turn tries again.
      } catch (InterruptedException e) {
        throw Errors.interrupted("reconnect to " + input.name(), e);
      }
    }
  }

  /** Throws if copied packets would no longer match the header that was written for them. */
  static void requireAlike(MediaInfo before, MediaInfo now, Set<Integer> copied) {
    for (int index : copied) {
      StreamInfo old = before.streams().get(index);
      StreamInfo fresh = now.streams().get(index);
      if (differ(old.audio().map(AudioInfo::toString), fresh.audio().map(AudioInfo::toString))
          || differ(old.video().map(VideoInfo::size), fresh.video().map(VideoInfo::size))) {
        throw new MediaIOException(
            "Cannot go on copying %s: it came back with %s for %s, which only encoding can follow"
                .formatted(before.name(), fresh.parameters(), old.parameters()));
      }
    }
  }

  private static <T> boolean differ(Optional<T> old, Optional<T> fresh) {
    return old.isPresent() && fresh.isPresent() && !old.equals(fresh);
  }

  private static List<String> codecs(MediaInfo info) {
    return info.streams().stream().map(StreamInfo::codec).toList();
  }
}
