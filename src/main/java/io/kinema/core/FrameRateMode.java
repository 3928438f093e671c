package io.kinema.core;

/** What happens to the times of video frames on their way to an encoder. */
public enum FrameRateMode {
  /** Frames are repeated or dropped so that one comes at every tick. */
  CONSTANT,
  /** Frames keep their times; one that would not come after the last is dropped. */
  VARIABLE,
  /** Every frame is passed on as it is. */
  PASSTHROUGH
}
