package io.kinema.transcode.step;

import io.kinema.core.Size;
import io.kinema.internal.media.Subtitle;
import org.jspecify.annotations.Nullable;

/** The cues of one stream, in the order of their starts. */
public interface CueFeed extends AutoCloseable {
  /** Returns null at the end. */
  @Nullable Subtitle next();

  /** Returns the ASS header with the styles. */
  String header();

  /** Returns what the bitmaps so far are placed on. */
  Size screen();

  @Override
  void close();
}
