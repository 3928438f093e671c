package io.kinema.internal.media;

/**
 * A fact about a stream that its container states or that Kinema has found, and that {@code
 * AVCodecParameters} has no field for.
 */
public enum StreamFlag {
  /** The container carries a VP8 or VP9 alpha plane beside each packet. */
  SIDE_ALPHA,
  /** This picture may be another stream's alpha plane, as in AVIF. */
  ALPHA_PLANE,
  /** It is listed as a small copy of the file's main picture. */
  PREVIEW,
  /** An edit list hides frames, which other containers would show. */
  HIDES_FRAMES,
  /** The packets are frames that Kinema packed. */
  SYNTHETIC,
  /** The codec tag is binding, so that no muxer may replace it. */
  TAG_CHOSEN,
  ENCRYPTED,
  /** The frame rate is only FFmpeg's default. */
  RATE_GUESSED
}
