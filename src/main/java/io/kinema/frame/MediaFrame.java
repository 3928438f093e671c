package io.kinema.frame;

import java.time.Duration;
import java.util.Map;

/**
 * A decoded picture or run of samples in native memory. Frames are immutable and safe to share
 * between threads. Close one that a method returned; one that a loop or callback gives you is
 * borrowed, and {@link #retain()} keeps it. After {@code close()}, its methods throw {@link
 * IllegalStateException}.
 */
public sealed interface MediaFrame extends AutoCloseable permits VideoFrame, AudioFrame {
  /**
   * Returns when the frame starts: counted from the start of playback if it came from a reader, and
   * its packet's timestamp if it came from a decoder.
   */
  Duration time();

  /** Returns how long the frame lasts, or zero if nothing says so. */
  Duration duration();

  /** Returns what decoders and filters noted on the frame, such as {@code lavfi.scene_score}. */
  Map<String, String> metadata();

  /** Returns a second reference, which the caller closes. No pixels or samples are copied. */
  MediaFrame retain();

  /** Returns a second reference with another time, which the caller closes. */
  MediaFrame withTime(Duration time);

  /** Releases this reference. Closing again does nothing. */
  @Override
  void close();
}
