package io.kinema.internal.container;

import io.kinema.internal.io.InputSpec;

/** An input to open, and how much to find out about its streams. */
public record DemuxRequest(InputSpec input, Depth depth) {
  public enum Depth {
    /** Enough to seek and decode; the frames tell the rest. */
    TIMES,
    /** FFmpeg's own analysis, and nothing more. */
    STORED,
    /** Also a length that FFmpeg would only guess. */
    STREAMS,
    /** Also what only a decoded picture tells. */
    PROBE
  }
}
