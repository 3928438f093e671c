package io.kinema.transcode.step;

import io.kinema.transcode.draw.Sprite;
import io.kinema.transcode.timing.Span;
import java.util.List;

/** Pictures that come and go over a video. It is asked about rising times, in microseconds. */
public interface Layer extends AutoCloseable {
  /** Returns what is shown at a time, bottom first. The sprites are lent until the next call. */
  List<Sprite> at(long time);

  /** Returns the next time at which something else is shown, or {@link Span#OPEN}. */
  long nextChange(long time);

  /** Ends the video. */
  default void finish() {}

  @Override
  void close();
}
