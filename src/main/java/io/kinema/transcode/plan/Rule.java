package io.kinema.transcode.plan;

/**
 * A way in which Kinema's typed jobs, which go by what a player shows, differ from the ffmpeg
 * program. A typed job follows all of them, and a command line none.
 */
public enum Rule {
  /** Tiles are put together, a separate alpha plane is decoded, and no picture is stretched. */
  WHOLE_PICTURES,
  /** Untagged video gets the matrix that its size implies, before a filter changes the size. */
  ASSUME_COLOUR,
  /** Time starts with the first picture or sound, not with the container's first timestamp. */
  PLAYER_CLOCK,
  /** A seek that lands too late is repeated, rather than trusted. */
  VERIFY_SEEKS,
  /**
   * A cut keeps the frame that is on screen at its start, counts its length from that start, and
   * drops what falls before zero.
   */
  EXACT_CUTS,
  /** Samples follow each other exactly, even where their timestamps drift by half a tick. */
  SEAMLESS_AUDIO,
  /**
   * Each tick of a frame rate gets the picture of its time, the length is kept, and only a standard
   * rate is chosen.
   */
  NEAREST_FRAMES,
  /** An output without a frame is an error, as is a shortest stream that is empty. */
  REFUSE_EMPTY,
  /** What is written is compared with what the sources had. */
  REPORT_LOSSES
}
