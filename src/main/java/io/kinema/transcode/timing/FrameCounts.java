package io.kinema.transcode.timing;

import java.util.concurrent.atomic.AtomicLong;

/** The frames that were repeated or dropped to keep a frame rate. Any thread may read them. */
public record FrameCounts(AtomicLong duplicated, AtomicLong dropped) {
  public FrameCounts() {
    this(new AtomicLong(), new AtomicLong());
  }
}
