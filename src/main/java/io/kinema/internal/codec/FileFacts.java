package io.kinema.internal.codec;

/**
 * What is known about the whole file that a stream comes from.
 *
 * @param stillImage whether the container is one for images, whose untagged YUV is BT.601 at any
 *     size
 * @param lengthEstimated whether its duration is only an estimate
 * @param probeScore how sure the recognition of its format was, up to 100
 */
public record FileFacts(boolean stillImage, boolean lengthEstimated, int probeScore) {
  static final FileFacts NONE = new FileFacts(false, false, 0);
}
