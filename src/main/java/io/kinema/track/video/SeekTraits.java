package io.kinema.track.video;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.SeekPolicy;

/**
 * What seeking must know about a video stream and its container. Times are the stream's own ticks.
 *
 * @param origin the time at which a player shows zero
 * @param second the ticks in a second
 * @param listsKeyFrames whether the container lists all its key frames from the start
 * @param storesTimes whether a frame's time is its packet's, rather than worked out while decoding
 * @param doubtsKeyTimes whether a key frame may be stamped with its neighbour's time, as in a
 *     program stream, which only decoding through it corrects
 */
record SeekTraits(
    long origin, long second, boolean listsKeyFrames, boolean storesTimes, boolean doubtsKeyTimes) {
  static SeekTraits of(MediaSource input, VideoPackets packets, long origin, Rational timeBase) {
    boolean listsKeyFrames =
        input.has(ContainerTrait.SAMPLE_TABLE)
            && input.info().best(MediaType.VIDEO).stream()
                .anyMatch(video -> video.frameCount().isPresent());
    return new SeekTraits(
        origin,
        Math.max(1, Times.rescale(1, Rational.ONE, timeBase)),
        listsKeyFrames,
        packets.seeksByTime() || input.has(ContainerTrait.TIMED_PACKETS),
        packets.isSeekable() && input.has(ContainerTrait.DOUBTFUL_KEY_TIMES));
  }

  /** Tells whether reading through so many ticks is cheaper than a seek. */
  boolean isShort(long distance) {
    return distance < SeekPolicy.SECONDS_WORTH_A_SEEK * second;
  }

  /**
   * Returns the latest time of a key frame that decoding may skip ahead to, given the latest that
   * is wanted.
   */
  long latestKey(long wanted) {
    return doubtsKeyTimes ? Long.MIN_VALUE : wanted;
  }
}
